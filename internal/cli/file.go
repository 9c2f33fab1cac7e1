package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// WriteFile gives write the file at path, or standard output if path is "-".
// A file is replaced only once write has succeeded, so a failure or a Ctrl-C
// leaves what was there.
func (e *Env) WriteFile(path string, write func(io.Writer) error) error {
	if path == "-" {
		return write(e.Stdout)
	}
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	var err error
	if isStream(path) {
		err = writeTo(path, os.O_WRONLY|os.O_APPEND, write)
	} else {
		err = replace(target, write)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s: %w", path, pathErr.Err)
	}
	return err
}

// isStream reports a pipe, a device or a name for an open file, such as
// /dev/stdout. None of them may be replaced.
func isStream(path string) bool {
	if strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/") {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

func replace(path string, write func(io.Writer) error) error {
	partial := fmt.Sprintf("%s.%08x.partial", path, rand.Uint32())
	err := writeTo(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, write)
	if err == nil {
		if old, err := os.Stat(path); err == nil {
			os.Chmod(partial, old.Mode().Perm())
		}
		err = os.Rename(partial, path)
	}
	if err != nil {
		os.Remove(partial)
	}
	return err
}

func writeTo(path string, flag int, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, flag, 0o666)
	if err != nil {
		return err
	}
	if err := write(file); err != nil {
		file.Close()
		return err
	}
	return file.Close()
}
