package jsonrows

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/internal/prometheus/metric"
)

// openReply reads the answer to a range query of Prometheus, or its "data" alone.
func (d *document) openReply(members []member) (isReply bool, err error) {
	var status, message, kind string
	if decode(d, members, &status, "status") && status == "error" && decode(d, members, &message, "error") {
		return true, record.Errorf(record.ErrFormat, "it is an error from the server: %.300q", message)
	}
	inner := members
	if data, ok := find(members, "data"); ok && data.opener == '{' && status != "" {
		inner, err = d.members(data)
		if err != nil {
			return true, err
		}
	}
	result, ok := find(inner, "result")
	if !ok || result.opener != '[' || !decode(d, inner, &kind, "resultType") {
		return false, nil
	}
	if kind != "matrix" {
		return true, record.Errorf(record.ErrFormat, "it is a %.20q from Prometheus, which has one time; save the reply to a query_range", kind)
	}
	for _, key := range []string{"warnings", "infos"} {
		var remarks []string
		decode(d, members, &remarks, key)
		for _, remark := range remarks {
			d.notef("Prometheus said: %.300q", remark)
		}
	}
	return true, d.openMetrics(result)
}

func isMetric(members []member) bool {
	labels, _ := find(members, "metric")
	samples, _ := find(members, "values", "histograms")
	return labels.opener == '{' && samples.isRows()
}

// openMetrics reads [{"metric": {…}, "values": [[time, "value"], …]}, …]. It has a
// row for each time that any series has.
func (d *document) openMetrics(result member) error {
	const sampleBytes, timeBytes = 64, 64
	items, err := d.members(result)
	if err != nil {
		return err
	}
	names, arrays, seen := []string{"time"}, []member{{}}, map[float64]bool{}
	parser, group := &row{maxCells: math.MaxInt32}, columnar.Group{}
	for _, item := range items {
		name, values, err := d.readMetric(item)
		if err != nil {
			return err
		}
		if values.items == 0 {
			continue
		}
		if err := d.parseSamples(values, parser); err != nil {
			return err
		}
		for i := 0; i < parser.rec.Len(); i += 2 {
			seen[parser.rec.Values[i]] = true
		}
		names, arrays, group.Bytes = append(names, name), append(arrays, values), group.Bytes+sampleBytes*values.items
		if err := d.budget.Check("the list of its times", timeBytes*int64(len(seen))); err != nil {
			return err
		}
	}
	if len(seen) == 0 {
		return record.Errorf(record.ErrFormat, "the reply from Prometheus has no series of numbers%s", strings.Join(append([]string{""}, d.Notes...), "; "))
	}
	if int64(len(seen))*int64(len(names)) > 1<<24+16*result.size() {
		return record.Errorf(record.ErrLimit, "the series share too few times to be a table")
	}
	times := slices.Sorted(maps.Keys(seen))
	group.Rows, group.Open = int64(len(times)), func(j int) (columnar.Cursor, error) {
		if j == 0 {
			return timeCursor(times), nil
		}
		err := d.parseSamples(arrays[j], parser)
		return sampleCursor(times, parser.rec.Clone()), err
	}
	return d.useColumns(names, group)
}

func (d *document) readMetric(item member) (name string, values member, err error) {
	var members []member
	if item.opener == '{' {
		members, err = d.members(item)
	}
	var labels map[string]string
	if err != nil || !decode(d, members, &labels, "metric") {
		return "", member{}, cmp.Or(err, record.Final(item.line, record.Errorf(record.ErrFormat, `a series from Prometheus has no "metric"`)))
	}
	name = metric.Name(labels)
	if histograms, _ := find(members, "histograms"); histograms.items > 0 {
		d.notef("left out the native histograms of %.100q; query histogram_quantile or histogram_count of them", name)
	}
	values, _ = find(members, "values")
	return name, values, nil
}

// parseSamples leaves each time and its value in turn in the cells of r.
func (d *document) parseSamples(values member, r *row) error {
	if err := d.parse(values, r); err != nil {
		return final(err)
	}
	sound := values.isRows() && int64(r.rec.Len()) == 2*values.items
	for i, last := 0, math.Inf(-1); sound && i < r.rec.Len(); i += 2 {
		sound, last = r.rec.Values[i] > last, r.rec.Values[i]
	}
	if !sound {
		return record.Final(values.line, record.Errorf(record.ErrFormat, "the values of a series from Prometheus are not pairs in order of time"))
	}
	return nil
}

func timeCursor(times []float64) columnar.Cursor {
	return func(rec *record.Record, j int) error {
		when := time.UnixMilli(int64(math.Round(1000 * times[0]))).UTC()
		rec.SetText(j, []byte(when.Format(time.RFC3339Nano)))
		times = times[1:]
		return nil
	}
}

func sampleCursor(times []float64, samples *record.Record) columnar.Cursor {
	i := 0
	return func(rec *record.Record, j int) error {
		if i < samples.Len() && samples.Values[i] == times[0] {
			rec.SetCell(j, samples, i+1)
			if v, err := strconv.ParseFloat(string(rec.Text(j)), 64); err == nil {
				rec.Values[j] = v
			}
			i += 2
		}
		times = times[1:]
		return nil
	}
}
