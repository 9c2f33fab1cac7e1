package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/hdcd-go/hdcd/internal/report"
	"github.com/hdcd-go/hdcd/ocd"
)

// noteInterval is how often a pipe, which may never end, is asked for new notes.
const noteInterval = 100 * time.Millisecond

// printNotes prints what the reader has guessed or dropped since the last call.
func (m *monitor) printNotes() {
	m.notedAt = time.Now()
	for _, note := range m.stream.Notes() {
		if !slices.Contains(m.noted, note) {
			m.noted = append(m.noted, note)
			m.env.Note(note)
		}
	}
}

// warn prints a warning of the library's, with the flags and names that it lacks.
func (m *monitor) warn(d ocd.Diagnostic, opts ocd.Options) {
	switch {
	case d.Code == "slow-simulation":
		m.env.Note(d.Message + "; --thresholds theory starts at once")
	case d.Code == "short-training":
		m.env.Warn(fmt.Sprintf("%s; use --train %d or more", d.Message, opts.AdvisedTraining(len(m.names))))
	case d.Columns != nil:
		m.env.Warn(d.Message + ": " + report.FewNames(report.NamesOf(d.Columns, m.names)))
	default:
		m.env.Warn(d.Message)
	}
}

func (m *monitor) announce(alarm *ocd.Alarm) error {
	if alarm == nil {
		return nil
	}
	m.alarms++
	labelled := report.NewAlarm(alarm, m.declaredTime, m.names)
	if m.JSON {
		return labelled.WriteJSON(m.env.Stdout)
	}
	return labelled.WriteText(m.env.Stdout)
}

// finish says what the alarms alone would leave unsaid.
func (m *monitor) finish() error {
	d := m.detector
	m.printNotes()
	if m.skipped > 0 {
		m.env.Warn(fmt.Sprintf("malformed rows skipped: %d", m.skipped))
	}
	switch {
	case d.Waiting():
		m.env.Note("a change has been declared, and its alarm waits in the state for its extra rows")
	case m.alarms > 0:
	case d.TrainingLeft() > 0 || d.Rows() == int64(m.Detector.Train):
		m.env.Warn(fmt.Sprintf("the input ended at row %d, in the training of %d rows, so nothing was monitored; see --train", d.Rows(), m.Detector.Train))
	case !m.JSON:
		_, err := fmt.Fprintf(m.env.Stdout, "no change declared; %d rows so far\n", d.Rows())
		return err
	}
	return nil
}
