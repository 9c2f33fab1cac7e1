package report

import (
	"encoding/csv"
	"io"
	"strconv"
	"time"

	"github.com/hdcd-go/hdcd/sim"
)

// Truth writes planted changes as JSON, with the field names of a detection.
func Truth(w io.Writer, n, p int, changes []sim.Change) error {
	type series struct {
		Column int     `json:"column"`
		Shift  float64 `json:"shift"`
	}
	type change struct {
		Index  int      `json:"index"`
		Series []series `json:"series"`
	}
	list := make([]change, len(changes))
	for i, c := range changes {
		list[i].Index = c.Index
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

// A DailyWriter writes CSV whose first column holds successive dates.
type DailyWriter struct {
	out    *csv.Writer
	day    time.Time
	record []string
}

// NewDailyWriter writes the header. Its failure shows in a later call.
func NewDailyWriter(w io.Writer, names []string, start time.Time) *DailyWriter {
	d := &DailyWriter{out: csv.NewWriter(w), day: start, record: []string{"date"}}
	for _, name := range names {
		d.record = append(d.record, spreadsheetText(name))
	}
	d.out.Write(d.record)
	return d
}

// WriteRow writes the next day's values.
func (d *DailyWriter) WriteRow(row []float64) error {
	d.record[0] = d.day.Format(time.DateOnly)
	d.day = d.day.AddDate(0, 0, 1)
	for j, v := range row {
		d.record[1+j] = strconv.FormatFloat(v, 'g', -1, 64)
	}
	return d.out.Write(d.record)
}

// Close writes what is buffered.
func (d *DailyWriter) Close() error {
	d.out.Flush()
	return d.out.Error()
}
