package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/engine"
)

// watch feeds the detector until the input ends, a signal comes or --once is met.
// After a signal, it still takes the rows that a pipe has delivered.
func (m *monitor) watch(ctx context.Context) error {
	for !(m.Once && m.alarms > 0) && (m.stream.Live || ctx.Err() == nil) {
		row, err := m.stream.Next()
		if err == nil {
			err = m.take(row)
		}
		if err == nil {
			continue
		}
		_, malformed := errors.AsType[*dataset.RowError](err)
		switch {
		case err == io.EOF, !malformed && ctx.Err() != nil && errors.Is(err, ctx.Err()):
			return nil
		case !malformed || m.Strict:
			return err
		}
		m.skipped++
		m.env.Warn(err.Error() + "; the row was skipped")
	}
	return nil
}

func (m *monitor) take(row []float64) error {
	d := m.detector
	waiting := d.Waiting()
	alarm, err := d.Update(row)
	if err != nil {
		if bad, ok := errors.AsType[*engine.DataError](err); ok {
			return m.stream.Fault(bad.Series, fmt.Errorf("%v: %w", bad.Value, bad.Err))
		}
		return err
	}
	if m.stream.Live && time.Since(m.notedAt) > noteInterval {
		m.printNotes()
	}
	if !waiting && (alarm != nil || d.Waiting()) {
		m.declaredTime = m.stream.Time()
	}
	if err := m.announce(alarm); err != nil {
		return err
	}
	if m.SaveEvery > 0 && d.Rows()%m.SaveEvery == 0 {
		// A full disk should not end the watch. The last save still decides the exit code.
		if err := m.save(); err != nil {
			m.env.Warn(err.Error())
		}
	}
	return nil
}

// stop keeps what has been learnt or declared, even if the watch failed.
func (m *monitor) stop(failure error) error {
	var err error
	if m.State == "" {
		err = m.announce(m.detector.Flush())
	} else {
		err = m.save()
	}
	if failure != nil && err != nil {
		m.env.Warn(err.Error())
	}
	return cmp.Or(failure, err)
}
