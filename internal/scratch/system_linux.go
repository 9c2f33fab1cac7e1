package scratch

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// defaultDir avoids a temporary folder whose files would take the very memory
// that they are meant to spare.
func defaultDir() string {
	const onDisk = "/var/tmp"
	if inMemory(os.TempDir()) && !inMemory(onDisk) && unix.Access(onDisk, unix.W_OK) == nil {
		return onDisk
	}
	return os.TempDir()
}

func inMemory(dir string) bool {
	var system unix.Statfs_t
	return unix.Statfs(dir, &system) == nil && (system.Type == unix.TMPFS_MAGIC || uint32(system.Type) == unix.RAMFS_MAGIC)
}

func openUnnamed(dir string) (*os.File, error) {
	if file, err := os.OpenFile(dir, os.O_RDWR|os.O_EXCL|unix.O_TMPFILE, 0o600); err == nil {
		return file, nil
	}
	return createAndUnlink(dir) // not every file system has O_TMPFILE
}

func reserve(file *os.File, bytes int64) error {
	if bytes == 0 {
		return nil
	}
	// Asking for too much would fill the disk, for a moment, before it failed.
	var system unix.Statfs_t
	if unix.Fstatfs(int(file.Fd()), &system) == nil && system.Blocks > 0 && float64(bytes) > float64(system.Bavail)*float64(system.Bsize) {
		return unix.ENOSPC
	}
	for {
		switch err := unix.Fallocate(int(file.Fd()), 0, 0, bytes); {
		case errors.Is(err, errors.ErrUnsupported):
			return nil
		case err != unix.EINTR:
			return err
		}
	}
}
