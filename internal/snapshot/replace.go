package snapshot

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// Replace writes a file beside path and then renames it, so that a failure or a
// crash leaves what was there. It follows a symbolic link, and keeps permissions.
func Replace(path string, write func(io.Writer) error) error {
	err := replace(Target(path), write)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s: %w", path, pathErr.Err)
	}
	return err
}

// Target returns the file that Replace would replace.
func Target(path string) string {
	resolved, _ := filepath.EvalSymlinks(path)
	return cmp.Or(resolved, path)
}

func replace(path string, write func(io.Writer) error) error {
	partial := fmt.Sprintf("%s.%08x.partial", path, rand.Uint32())
	file, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(partial)
	if old, err := os.Stat(path); err == nil {
		_ = file.Chmod(old.Mode().Perm()) // not every file system has them
	}
	// Without the sync, a power cut could leave the new name on an empty file.
	if err := cmp.Or(write(file), file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(partial, path); err != nil {
		return err
	}
	// The new name is safe only once its folder is synced. Not every system can.
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync()
		folder.Close()
	}
	return nil
}

// RemovePartials removes what a crash in Replace has left beside path. No other
// process may be replacing it.
func RemovePartials(path string) {
	path = Target(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	for _, entry := range entries {
		rest, ours := strings.CutPrefix(entry.Name(), filepath.Base(path)+".")
		tag, partial := strings.CutSuffix(rest, ".partial")
		if _, err := strconv.ParseUint(tag, 16, 32); ours && partial && len(tag) == 8 && err == nil {
			os.Remove(filepath.Join(filepath.Dir(path), entry.Name()))
		}
	}
}
