package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/hdcd-go/hdcd/internal/snapshot"
	"github.com/hdcd-go/hdcd/ocd"
)

// monitorNote is what the command keeps in a state beside the detector, as JSON.
// A field may be added within a version, if its zero value suits earlier files.
type monitorNote struct {
	Version      int           `json:"version"`
	Series       []string      `json:"series"`
	LastSeen     []int64       `json:"last_seen,omitempty"`
	Joined       bool          `json:"joined,omitempty"`        // series have come since the start
	DeclaredTime string        `json:"declared_time,omitempty"` // of an alarm that waits for its extra rows
	Unwritten    lines         `json:"unwritten,omitzero"`      // an alarm that the output did not take
	Step         time.Duration `json:"step,omitempty"`          // between the rows from Prometheus
	bookmark
}

const noteVersion = 1

// resume loads the state file into m. It leaves m.detector nil if there is none.
func (m *monitor) resume() error {
	file, err := os.Open(m.State)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer file.Close()
	err = m.load(file)
	if errors.Is(err, ocd.ErrState) {
		return fmt.Errorf("%s: %w; the file was left as it is", m.State, err)
	}
	if err != nil {
		return err
	}
	text := fmt.Sprintf("resuming %s, which has seen %d rows", m.State, m.detector.Rows())
	if m.note.LastTime != "" {
		text += ", the last at " + m.note.LastTime
	}
	m.env.Note(text)
	return nil
}

func (m *monitor) load(file io.ReadSeeker) error {
	saved, err := ocd.Peek(file)
	if err != nil {
		return err
	}
	if err := m.note.decode(saved.Note, saved.Series); err != nil {
		return err
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	m.options = m.Detector.resumed(m.options, saved)
	m.detector, _, err = ocd.Resume(file, saved.Series, m.options)
	if err != nil {
		return err
	}
	if len(m.note.LastSeen) != saved.Series {
		m.note.LastSeen = slices.Repeat([]int64{m.detector.Rows()}, saved.Series)
	}
	m.roster = newRoster(m.note.Series, m.note.LastSeen)
	return m.checkSeries()
}

// decode reads the note of a state for p series.
func (n *monitorNote) decode(encoded []byte, p int) error {
	err := json.Unmarshal(encoded, n)
	if n.Version > noteVersion {
		return fmt.Errorf("%w: it was saved by a later release of hdcd monitor", ocd.ErrState)
	}
	if err != nil || n.Version < 1 || len(n.Series) != p {
		return fmt.Errorf("%w: it was not saved by hdcd monitor", ocd.ErrState)
	}
	return nil
}

// checkSeries refuses the state of another stream. A table must have all of the
// state's series, and input whose series come and go must have one.
func (m *monitor) checkSeries() error {
	columns, r := m.stream.Names(), &m.roster
	r.follow(columns)
	present := make([]bool, len(r.names))
	for _, place := range r.places {
		if place >= 0 {
			present[place] = true
		}
	}
	absent := slices.Index(present, false)
	switch {
	case absent < 0, (m.stream.Keyed() || m.note.Joined) && slices.Contains(present, true):
		return nil
	case m.stream.Keyed() && m.stream.Live && m.note.Joined: // its first row says little
		return nil
	}
	return fmt.Errorf("%w: it is for other series: it was saved with %d, and its series %d, %q, is not among the input's %d",
		ocd.ErrState, len(r.names), absent, r.names[absent], len(columns))
}

// save replaces the state file, if there is one, in a single step.
func (m *monitor) save() error {
	if m.State == "" {
		return nil
	}
	m.note.Version, m.note.Series, m.note.LastSeen = noteVersion, m.roster.names, m.roster.lastSeen
	m.note.Step = cmp.Or(m.step, m.note.Step)
	note, err := json.Marshal(m.note)
	if err != nil {
		return err
	}
	return snapshot.Replace(m.State, func(w io.Writer) error { return m.detector.Save(w, note) })
}
