package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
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
func (m *monitor) warn(d ocd.Diagnostic) {
	m.eraseProgress()
	switch {
	case d.Code == "slow-simulation":
		m.env.Note(d.Message + "; --thresholds theory starts at once")
	case d.Code == "short-training":
		m.env.Warn(fmt.Sprintf("%s; use --train %d or more", d.Message, m.options.AdvisedTraining(len(m.roster.names))))
	case d.Code == "still-moving":
		if !m.saidMoving {
			m.env.Note(d.Message + ": " + report.FewNames(report.NamesOf(d.Columns, m.roster.names)))
		}
		m.saidMoving = true
	case d.Columns != nil:
		if names := slices.DeleteFunc(report.NamesOf(d.Columns, m.roster.names), func(name string) bool { return name == "" }); len(names) > 0 {
			m.env.Warn(d.Message + ": " + report.FewNames(names))
		}
	default:
		m.env.Warn(d.Message)
	}
}

func (m *monitor) announce(alarm *ocd.Alarm) error {
	if alarm == nil {
		return nil
	}
	var text, json strings.Builder
	labelled := report.NewAlarm(alarm, m.note.DeclaredTime, m.roster.names)
	if err := cmp.Or(labelled.WriteText(&text), labelled.WriteJSON(&json)); err != nil {
		return err
	}
	m.saidMoving, m.note.Unwritten = false, lines{text.String(), json.String()}
	return m.flush()
}

// lines are an alarm in both of its forms.
type lines struct {
	Text string `json:"text"`
	JSON string `json:"json"`
}

// flush writes the alarm that is due, if any. One that cannot be written stays in
// the note, and so is the first thing that the next run says.
func (m *monitor) flush() error {
	line := m.note.Unwritten.Text
	if m.JSON {
		line = m.note.Unwritten.JSON
	}
	if line == "" {
		return nil
	}
	if _, err := io.WriteString(m.env.Stdout, line); err != nil {
		return fmt.Errorf("an alarm could not be written: %w", err)
	}
	m.alarms++
	m.note.Unwritten = lines{}
	return nil
}

// finish says what the alarms alone would leave unsaid.
func (m *monitor) finish() error {
	d := m.detector
	m.printNotes()
	m.endReplay()
	if m.skipped > 0 && m.accepted+m.replay.rows == 0 {
		return fmt.Errorf("all %d rows were malformed, so nothing was monitored", m.skipped)
	}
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
