//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package broker

import (
	"io"
	"os"
)

// lockDir only opens dir: this system has no flock.
func lockDir(dir string) (io.Closer, error) {
	return os.Open(dir)
}
