package report

import (
	"io"

	"github.com/hdcd-go/hdcd/sim"
)

// Truth writes planted changes as JSON, with the field names of a detection.
func Truth(w io.Writer, n, p int, changes []sim.Change) error {
	type series struct {
		Column int     `json:"column"`
		Shift  float64 `json:"shift"`
	}
	type change struct {
		Index  int            `json:"index"`
		Kind   sim.ChangeKind `json:"kind,omitempty"`
		Series []series       `json:"series"`
	}
	list := make([]change, len(changes))
	for i, c := range changes {
		list[i].Index, list[i].Kind = c.Index, c.Kind
		for k, j := range c.Series {
			list[i].Series = append(list[i].Series, series{j, c.Shifts[k]})
		}
	}
	return JSON(w, struct {
		Version int      `json:"version"`
		N       int      `json:"n"`
		P       int      `json:"p"`
		Changes []change `json:"changepoints"`
	}{1, n, p, list})
}
