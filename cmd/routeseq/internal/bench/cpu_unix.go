//go:build unix

package bench

import (
	"syscall"
	"time"
)

// processCPU returns the user and system time of all threads, so the garbage collector's too.
func processCPU() time.Duration {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
