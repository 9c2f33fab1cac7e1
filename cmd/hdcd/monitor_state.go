package main

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/hdcd-go/hdcd/ocd"
)

// monitorNote is what the command keeps in a state beside the detector.
type monitorNote struct {
	Series       []string
	DeclaredTime string // of an alarm that waits for its extra rows
}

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
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(n); err != nil || len(n.Series) != len(names) {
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
	var note bytes.Buffer
	if err := gob.NewEncoder(&note).Encode(monitorNote{m.names, m.declaredTime}); err != nil {
		return err
	}
	return m.env.WriteFile(m.State, func(w io.Writer) error {
		if err := m.detector.Save(w, note.Bytes()); err != nil {
			return err
		}
		if file, ok := w.(*os.File); ok {
			return file.Sync() // or a power cut could leave the new name on an empty file
		}
		return nil
	})
}
