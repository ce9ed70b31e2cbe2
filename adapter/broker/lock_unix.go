//go:build linux || darwin || freebsd || netbsd || openbsd

package broker

import (
	"errors"
	"io"
	"os"
	"syscall"
)

// lockDir keeps a second broker, which would corrupt the streams, out of dir.
// The lock ends with the process, however that ends.
func lockDir(dir string) (io.Closer, error) {
	folder, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	// Any other failure is a file system without locks, where going on unguarded is all that is left.
	if err := syscall.Flock(int(folder.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		return nil, errors.Join(ErrInUse, folder.Close())
	}
	return folder, nil
}
