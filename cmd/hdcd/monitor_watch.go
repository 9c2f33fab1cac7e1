package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/engine"
)

// longRun is the number of skipped or empty rows in succession that is said once.
const longRun = 10

// watch feeds the detector until the input ends, a signal comes or --once is met.
// After a signal, it still takes the rows that a pipe has delivered.
func (m *monitor) watch(ctx context.Context) error {
	if err := m.guarded(m.flush); err != nil {
		return err
	}
	for !(m.Once && m.alarms > 0) && (m.stream.Live || ctx.Err() == nil) {
		row, err := m.stream.Next()
		if err == nil {
			err = m.guarded(func() error { return m.take(ctx, row) })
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
		m.watching.Lock()
		m.skipped++
		m.watching.Unlock()
		m.skippedRun++
		switch {
		case m.skippedRun < longRun:
			m.env.Warn(err.Error() + "; the row was skipped")
		case m.skippedRun == longRun:
			m.env.Warn(fmt.Sprintf("%v; that is %d rows skipped in succession, and no more are reported until one can be read", err, longRun))
		}
	}
	return nil
}

func (m *monitor) take(ctx context.Context, values []float64) error {
	d, r := m.detector, &m.roster
	if m.stream.Renamed() {
		r.follow(m.stream.Names())
	}
	if m.isSeen(values) {
		return nil
	}
	observed, unplaced := r.arrange(values, d.Rows())
	if unplaced != nil {
		if err := m.admit(ctx, unplaced); err != nil {
			return err
		}
		observed, _ = r.arrange(values, d.Rows())
	}
	waiting := d.Waiting()
	alarm, err := d.Update(r.row)
	if bad, ok := errors.AsType[*engine.DataError](err); ok {
		return m.stream.Fault(slices.Index(r.places, bad.Series), fmt.Errorf("%v: %w", bad.Value, bad.Err))
	}
	if err != nil {
		return err
	}
	m.accepted++
	if m.Listen != "" {
		m.noteRow()
	}
	m.countRuns(observed)
	if m.State != "" {
		m.note.advance(m.stream.Time())
	}
	if m.stream.Live && time.Since(m.notedAt) > noteInterval {
		m.printNotes()
	}
	if !waiting && (alarm != nil || d.Waiting()) {
		m.note.DeclaredTime = m.stream.Time()
	}
	if err := m.announce(alarm); err != nil {
		return err
	}
	// A server would give the same rows again after a crash, and so the same alarm.
	if m.SaveEvery > 0 && d.Rows()%m.SaveEvery == 0 || alarm != nil && m.source != nil {
		// A full disk should not end the watch. The last save still decides the exit code.
		if err := m.save(); err != nil {
			m.env.Warn(err.Error())
		}
	}
	return nil
}

// countRuns follows a row that was accepted with so many values.
func (m *monitor) countRuns(observed int) {
	if m.skippedRun >= longRun {
		m.env.Note(fmt.Sprintf("rows can be read again, after %d were skipped", m.skippedRun))
	}
	m.skippedRun = 0
	m.emptyRun++
	if observed > 0 {
		m.emptyRun = 0
	}
	if m.emptyRun == longRun {
		m.env.Warn(fmt.Sprintf("the %d rows up to row %d had no values; nothing is being watched until some come", longRun, m.detector.Rows()))
	}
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
