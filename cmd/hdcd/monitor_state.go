package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/hdcd-go/hdcd/internal/snapshot"
	"github.com/hdcd-go/hdcd/ocd"
)

// monitorNote is what the command keeps in a state beside the detector, as JSON.
// A field may be added within a version, if its zero value suits earlier files.
type monitorNote struct {
	Version      int      `json:"version"`
	Series       []string `json:"series"`
	DeclaredTime string   `json:"declared_time,omitempty"` // of an alarm that waits for its extra rows
}

const noteVersion = 1

// resume loads the state file into m. It leaves m.detector nil if there is none.
func (m *monitor) resume(opts ocd.Options) error {
	file, err := os.Open(m.State)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer file.Close()
	detector, encoded, err := ocd.Resume(file, len(m.names), opts)
	var note monitorNote
	if err == nil {
		err = note.decode(encoded, m.names)
	}
	if errors.Is(err, ocd.ErrState) {
		return fmt.Errorf("%s: %w; the file was left as it is", m.State, err)
	}
	m.detector, m.declaredTime = detector, note.DeclaredTime
	return err
}

// decode reads a note, and checks that it is for these series.
func (n *monitorNote) decode(encoded []byte, names []string) error {
	err := json.Unmarshal(encoded, n)
	if n.Version > noteVersion {
		return fmt.Errorf("%w: it was saved by a later release of hdcd monitor", ocd.ErrState)
	}
	if err != nil || n.Version < 1 || len(n.Series) != len(names) {
		return fmt.Errorf("%w: it was not saved by hdcd monitor", ocd.ErrState)
	}
	for j, name := range names {
		if n.Series[j] != name {
			return fmt.Errorf("%w: it is for other series: its series %d is %q, not %q", ocd.ErrState, j, n.Series[j], name)
		}
	}
	return nil
}

// save replaces the state file, if there is one, in a single step.
func (m *monitor) save() error {
	if m.State == "" {
		return nil
	}
	note, err := json.Marshal(monitorNote{noteVersion, m.names, m.declaredTime})
	if err != nil {
		return err
	}
	return snapshot.Replace(m.State, func(w io.Writer) error { return m.detector.Save(w, note) })
}
