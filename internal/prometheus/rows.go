package prometheus

import (
	"bufio"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/hdcd-go/hdcd/internal/prometheus/metric"
)

// TimeKey is the key of each row's time. No series can have it for a name.
const TimeKey = "time (UTC)"

// A block is the answers to all the queries on one grid. NaN marks a gap.
type block struct {
	Grid
	series map[string][]float64
}

// add enters the reply to the query with this number.
func (s *Source) add(b *block, number int, answer *reply) error {
	for _, remark := range slices.Concat(answer.Warnings, answer.Infos) {
		s.noteOnce("Prometheus said: " + remark)
	}
	for _, result := range answer.Data.Result {
		name := s.nameOf(result.Metric, number)
		if len(result.Histograms) > 0 {
			s.noteOnce(fmt.Sprintf("left out the native histograms of %.100q; query histogram_quantile or histogram_count of them", s.Queries[number]))
		}
		if len(result.Values) == 0 {
			continue
		}
		if b.series[name] != nil {
			return fmt.Errorf("its reply has the series %.100q twice", name)
		}
		values := slices.Repeat([]float64{math.NaN()}, b.Points)
		for _, sample := range result.Values {
			// A caching proxy may move the grid to a multiple of the step, and so add a point.
			row := int(math.Ceil(float64(sample.time-b.Start) / float64(b.Step)))
			switch {
			case row < -1 || row > b.Points:
				return fmt.Errorf("its reply has a sample of %.100q at %s, which was not asked for", name, label(sample.time))
			case row < 0 || row == b.Points:
			case math.IsInf(sample.value, 0):
				s.noteOnce(fmt.Sprintf("took the infinite values of %.100q as missing", s.Queries[number]))
			default:
				values[row] = sample.value
			}
		}
		b.series[name] = values
	}
	return nil
}

// nameOf puts the query before a name that another query could give too.
func (s *Source) nameOf(labels map[string]string, number int) string {
	name := metric.Name(labels)
	if len(s.Queries) == 1 {
		return name
	}
	own := labels[metric.NameLabel]
	if _, taken := s.owners[own]; !taken {
		s.owners[own] = number
	}
	if own == "" || s.owners[own] != number {
		return s.Queries[number] + " " + name
	}
	return name
}

func label(milliseconds int64) string {
	return time.UnixMilli(milliseconds).UTC().Format(time.RFC3339Nano)
}

// write gives each time a line. The rows before the first value ever are left out.
func (s *Source) write(w *bufio.Writer, b *block) error {
	names := slices.Sorted(maps.Keys(b.series))
	keys, columns := make([][]byte, len(names)), make([][]float64, len(names))
	for j, name := range names {
		keys[j], _ = json.Marshal(name)
		columns[j] = b.series[name]
	}
	var line []byte
	for row := range b.Points {
		line = fmt.Appendf(line[:0], `{%q:%q`, TimeKey, label(b.At(row)))
		for j, column := range columns {
			if x := column[row]; !math.IsNaN(x) {
				line = append(append(append(line, ','), keys[j]...), ':')
				line, s.begun = strconv.AppendFloat(line, x, 'e', -1, 64), true
			}
		}
		if s.begun {
			w.Write(append(line, "}\n"...))
		}
	}
	return w.Flush()
}
