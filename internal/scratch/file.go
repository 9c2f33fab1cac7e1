// Package scratch keeps float64 values in files that have no name, so that the
// system reclaims them however the process ends.
package scratch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"unsafe"

	"github.com/hdcd-go/hdcd/internal/memory"
)

// A File is an array of values on disk. Several goroutines may read it and write
// different parts of it at once. It never outlives the process, so it has no
// header and takes the machine's byte order.
type File struct {
	file *os.File
	dir  string
}

// Create makes a file in dir, and reserves room for so many values where the
// system can, so that a disk that is too small fails at once. The file can grow
// beyond that. An empty dir means the temporary folder, unless that is in memory.
func Create(dir string, values int64) (*File, error) {
	if dir == "" {
		dir = defaultDir()
	}
	file, err := openUnnamed(dir)
	if err != nil {
		return nil, failure("make a scratch file", dir, err)
	}
	if err := reserve(file, 8*values); err != nil {
		file.Close()
		return nil, failure("reserve "+memory.Size(8*values).String()+" of scratch space", dir, err)
	}
	return &File{file, dir}, nil
}

// An Error is a failure of the scratch folder, such as a full disk.
type Error struct {
	Action, Dir string
	Err         error
}

func (e *Error) Error() string { return fmt.Sprintf("cannot %s in %s: %v", e.Action, e.Dir, e.Err) }

func (e *Error) Unwrap() error { return e.Err }

func failure(action, dir string, err error) error {
	if err == nil {
		return nil
	}
	if named, ok := errors.AsType[*fs.PathError](err); ok {
		err = named.Err // the name no longer exists
	}
	return &Error{action, dir, err}
}

// ReadAt is that of io.ReaderAt, but the end of the file is a failure.
func (f *File) ReadAt(dst []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(dst, offset)
	return n, failure("read a scratch file", f.dir, err)
}

// WriteAt is that of io.WriterAt.
func (f *File) WriteAt(src []byte, offset int64) (int, error) {
	n, err := f.file.WriteAt(src, offset)
	return n, failure("write a scratch file", f.dir, err)
}

// ReadValues fills dst with the values from offset on.
func (f *File) ReadValues(dst []float64, offset int64) error {
	_, err := f.ReadAt(Bytes(dst), 8*offset)
	return err
}

// WriteValues stores src from offset on.
func (f *File) WriteValues(src []float64, offset int64) error {
	_, err := f.WriteAt(Bytes(src), 8*offset)
	return err
}

// Close gives the space back.
func (f *File) Close() error { return f.file.Close() }

// Bytes returns the memory of values.
func Bytes(values []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
}
