package job

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/gcs"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"
)

// IsLocal reports whether a path is an ordinary one, and not a URL such as gs://….
func IsLocal(path string) bool { return strings.Index(path, "://") <= 0 }

// Absolute returns a path that means the same in a worker's current folder.
func Absolute(path string) (string, error) {
	if !IsLocal(path) {
		return path, nil
	}
	return filepath.Abs(path)
}

func onFileSystem(ctx context.Context, path string, do func(filesystem.Interface) error) error {
	fs, err := filesystem.New(ctx, path)
	if err != nil {
		return errors.New(path + ": only ordinary paths and gs:// are supported")
	}
	defer fs.Close()
	return do(fs)
}

// List returns the paths that match a pattern.
func List(ctx context.Context, pattern string) (paths []string, err error) {
	err = onFileSystem(ctx, pattern, func(fs filesystem.Interface) (err error) {
		paths, err = fs.List(ctx, pattern)
		return err
	})
	return paths, err
}

// ReadFile gives read the file at path, on any of Beam's file systems.
func ReadFile(ctx context.Context, path string, read func(io.Reader) error) error {
	return onFileSystem(ctx, path, func(fs filesystem.Interface) error {
		file, err := fs.OpenRead(ctx, path)
		if err != nil {
			return err
		}
		defer file.Close()
		return read(file)
	})
}

// WriteFile creates the file at path whole or not at all, even if two attempts
// at a bundle write it at once.
func WriteFile(ctx context.Context, path string, write func(io.Writer) error) error {
	return onFileSystem(ctx, path, func(fs filesystem.Interface) error {
		if err := shareFolder(path); err != nil {
			return err
		}
		partial := path + "." + rand.Text()
		file, err := fs.OpenWrite(ctx, partial)
		if err != nil {
			return err
		}
		buffered := bufio.NewWriter(file)
		if err := cmp.Or(write(buffered), buffered.Flush(), file.Close()); err != nil {
			return err
		}
		shareFile(partial)
		return filesystem.Rename(ctx, fs, partial, path)
	})
}

// shareFolder makes the folder of a local path with the permissions of the work folder
// that holds it, whatever the umask. The workers may run as another user.
func shareFolder(path string) error {
	folder := filepath.Dir(path)
	if _, err := os.Stat(folder); err == nil || !IsLocal(path) {
		return nil
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	work, err := os.Stat(filepath.Dir(folder))
	if err == nil {
		_ = os.Chmod(folder, work.Mode()) // not every file system has modes
	}
	return err
}

// shareFile lets those read a local file who can read its folder.
func shareFile(path string) {
	if folder, err := os.Stat(filepath.Dir(path)); err == nil && IsLocal(path) {
		_ = os.Chmod(path, 0o600|folder.Mode()&0o044)
	}
}

func removeFile(ctx context.Context, path string) {
	_ = onFileSystem(ctx, path, func(fs filesystem.Interface) error {
		if remover, ok := fs.(filesystem.Remover); ok {
			return remover.Remove(ctx, path)
		}
		return nil
	})
}

func removeFolder(ctx context.Context, folder string) error {
	if IsLocal(folder) {
		return os.RemoveAll(folder)
	}
	return onFileSystem(ctx, folder, func(fs filesystem.Interface) error {
		paths, err := fs.List(ctx, folder+"/*")
		if remover, ok := fs.(filesystem.Remover); ok {
			for _, path := range paths {
				err = cmp.Or(err, remover.Remove(ctx, path))
			}
		}
		return err
	})
}
