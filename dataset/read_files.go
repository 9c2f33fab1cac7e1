package dataset

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/engine"
)

// ReadFiles reads one file as [ReadFile] does. Several must hold the results of
// Go benchmarks, oldest first. Results with no "commit:" line above them are
// labelled by their file.
func ReadFiles(ctx context.Context, paths []string, opts Options) (*Table, error) {
	switch len(paths) {
	case 0:
		return nil, record.Errorf(engine.ErrOption, "there is no file to read")
	case 1:
		return ReadFile(ctx, paths[0], opts)
	}
	h, err := newHistory(&opts)
	if err != nil {
		return nil, err
	}
	defer h.close()
	for i, label := range fileLabels(paths) {
		if err := h.readFile(ctx, paths[i], label, opts); err != nil {
			return nil, err
		}
	}
	return h.table(ctx)
}

func (h *history) readFile(ctx context.Context, path, label string, opts Options) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	in, err := open(ctx, f, &opts, false)
	defer in.close()
	switch {
	case err != nil:
	case !in.benchmarks:
		err = record.Errorf(ErrFormat, "it holds no results of Go benchmarks, and only those are read from several files")
	default:
		err = h.read(in.lines, label)
	}
	if err != nil {
		return inFile(path, err)
	}
	return nil
}

// fileLabels leaves out the folders and the endings, if the files still differ.
func fileLabels(paths []string) []string {
	labels := make([]string, len(paths))
	for i, path := range paths {
		labels[i] = filepath.Base(path)
		if ending := filepath.Ext(paths[0]); strings.HasSuffix(paths[len(paths)-1], ending) {
			labels[i] = strings.TrimSuffix(labels[i], ending)
		}
	}
	if distinct(labels) < len(paths) {
		return paths
	}
	return labels
}
