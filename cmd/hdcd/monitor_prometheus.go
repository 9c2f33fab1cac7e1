package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/prometheus"
	"github.com/hdcd-go/hdcd/ocd"
)

// mostDelay is enough for a scrape to arrive.
const mostDelay = time.Minute

// poll has the server's rows supply an input, from the last one that the state has seen,
// or else from as far back as the training needs.
func (m *monitor) poll(ctx context.Context, input *dataset.Options) (name string, stop func(), err error) {
	saved, err := m.savedNote()
	if err != nil {
		return "", nil, err
	}
	step := cmp.Or(time.Duration(m.Server.Step), saved.Step, usualStep)
	if saved.Step != 0 && step != saved.Step {
		return "", nil, cli.Usagef("%s has rows %v apart, and --step is %v", m.State, saved.Step, step)
	}
	delay := cmp.Or(time.Duration(m.Delay), min(step, mostDelay))
	start := time.Now().Add(-delay - time.Duration(m.Detector.Train)*step).Truncate(step)
	switch {
	case saved.LastTime != "": // that row is skipped as seen
		start, err = time.Parse(time.RFC3339Nano, saved.LastTime)
		if err != nil {
			return "", nil, fmt.Errorf("%s was not fed by Prometheus: its last row is at %.40q", m.State, saved.LastTime)
		}
		m.Seen = "skip"
	case m.Server.Start != "":
		start, err = prometheus.ParseTime(m.Server.Start, time.Now())
		if err != nil {
			return "", nil, cli.Usagef("--start: %w", err)
		}
	}
	m.step, m.source.Patient = step, saved.LastTime != ""
	name, stop = feed(ctx, m.env, m.source, input, func(ctx context.Context, w io.Writer) error { return m.source.Follow(ctx, w, start, step, delay) })
	return name, stop, nil
}

// savedNote returns that of the state, or a blank one if there is none.
func (m *monitor) savedNote() (note monitorNote, err error) {
	file, err := os.Open(m.State)
	if m.State == "" || errors.Is(err, fs.ErrNotExist) {
		return note, nil
	}
	if err != nil {
		return note, err
	}
	defer file.Close()
	saved, err := ocd.Peek(file)
	if err == nil {
		err = note.decode(saved.Note, saved.Series)
	}
	if err != nil {
		return note, fmt.Errorf("%s: %w; the file was left as it is", m.State, err)
	}
	return note, nil
}
