package wide

import (
	"cmp"
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"os"

	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/engine"
)

func init() { gob.Register(array{}) }

// An array is a .npy file of which each worker reads its own series in place.
type array struct {
	Path     string
	Input    dataset.Options
	N, P     int
	Modified int64 // when, in Unix seconds
}

// InPlace returns the file as a source, or nil unless it is a plain .npy file
// with no series to choose or drop.
func InPlace(ctx context.Context, path string, input dataset.Options) Source {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || !isNpy(path) {
		return nil
	}
	// With no memory and nowhere to copy to, only reading in place can succeed.
	input.MaxMemory, input.ScratchDir = 1, os.DevNull
	table, err := dataset.ReadFile(ctx, path, input)
	if err != nil {
		return nil
	}
	defer table.Close()
	n, p := table.Matrix.Dims()
	return array{path, input, n, p, info.ModTime().Unix()}
}

func isNpy(path string) bool {
	const magic = "\x93NUMPY"
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, int64(len(magic))))
	return string(start) == magic
}

func (a array) Dims() (n, p int) { return a.N, a.P }

func (a array) Read(ctx context.Context, first, end, blank int) (engine.Matrix, error) {
	table, err := dataset.ReadFile(ctx, a.Path, a.Input)
	if err != nil {
		return engine.Matrix{}, err
	}
	defer table.Close()
	changed := fmt.Errorf("%s is not the file that the launcher saw", a.Path)
	if n, p := table.Matrix.Dims(); n != a.N || p != a.P {
		return engine.Matrix{}, changed
	}
	values, own := newSeries(a.N, end-first, blank)
	table.Matrix.CopySeries(own, first, end-first)
	info, err := os.Stat(a.Path)
	if err == nil && info.ModTime().Unix() != a.Modified {
		err = changed
	}
	return values, cmp.Or(table.Err(), err)
}
