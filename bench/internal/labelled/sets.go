// Package labelled scores a detector on public data sets whose changes or incidents
// people have labelled. docs/commands.md gives their sources and their layout.
package labelled

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// A Set is a folder of files, with the measure that suits its labels.
type Set struct {
	Name    string
	measure func([]outcome) []Measure
}

// Sets lists every set that can be scored.
var Sets = []Set{
	{"smd", incidents{margin: 5, blames: true}.measure},
	{"asd", incidents{margin: 5, blames: true}.measure},
	{"nezha", incidents{margin: 2, blames: true}.measure},
	{"tcpd", annotated},
	{"skab", meanF1},
	{"tep", incidents{margin: 5, late: 120}.measure},
}

// A Measure is one named figure of a score.
type Measure struct {
	Name  string
	Value float64
}

// A Report is a change's index or a burst's start, with the column most to blame, or −1.
type Report struct {
	Index  int `json:"index"`
	Blamed int `json:"blamed"`
}

// A Detector returns its reports on a .npy file.
type Detector func(ctx context.Context, path string) ([]Report, error)

// labels are what labels.json says of one file.
type labels struct {
	N int `json:"n"`
	// Owners names each column's service, or else the column itself.
	Owners []string `json:"owners"`
	// Changes has a list of rows from each annotator.
	Changes [][]int `json:"labels"`
	Events  []event `json:"events"`
}

// An event is an incident from row start to row end. One with no causes need not be
// found, but a report inside it is not false.
type event struct {
	start, end int
	causes     []string
}

// UnmarshalJSON reads [start, end, causes].
func (e *event) UnmarshalJSON(text []byte) error {
	return json.Unmarshal(text, &[3]any{&e.start, &e.end, &e.causes})
}

// An outcome is a detector's reports on one file.
type outcome struct {
	labels
	reports []Report
}

// Score runs a detector on every file of the set, whose folder is in root.
func (s Set) Score(ctx context.Context, root string, detect Detector) ([]Measure, error) {
	folder := filepath.Join(root, s.Name)
	path := filepath.Join(folder, "labels.json")
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var files map[string]labels
	if err := json.Unmarshal(text, &files); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s names no file", path)
	}
	var outcomes []outcome
	for _, name := range slices.Sorted(maps.Keys(files)) {
		reports, err := detect(ctx, filepath.Join(folder, name+".npy"))
		if err != nil {
			return nil, fmt.Errorf("%s/%s: %w", s.Name, name, err)
		}
		outcomes = append(outcomes, outcome{files[name], reports})
	}
	return s.measure(outcomes), nil
}
