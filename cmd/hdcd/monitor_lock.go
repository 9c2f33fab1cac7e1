package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/gofrs/flock"

	"github.com/hdcd-go/hdcd/internal/snapshot"
)

// lockState keeps other monitors off a state file. The lock is on a file beside it,
// since the state is replaced at each save, and the system lifts it if we crash.
func lockState(path string) (unlock func(), err error) {
	for {
		lock := flock.New(snapshot.Target(path)+".lock", flock.SetPermissions(0o666))
		locked, err := lock.TryLock()
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		if err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", path, err)
		}
		if !locked {
			return nil, fmt.Errorf("%s is in use by another monitor", path)
		}
		// The last holder may have removed the file between our opening and locking it.
		held, err := lock.Stat()
		named, _ := os.Stat(lock.Path())
		if err != nil || os.SameFile(held, named) {
			return func() {
				os.Remove(lock.Path())
				lock.Close()
			}, nil
		}
		lock.Close()
	}
}
