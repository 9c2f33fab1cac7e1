package prometheus

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// A Grid is evenly spaced times, in milliseconds since 1970.
type Grid struct {
	Start, Step int64
	Points      int
}

// Between returns the grid from start to at most end.
func Between(start, end time.Time, step time.Duration) Grid {
	g := Grid{Start: start.UnixMilli(), Step: step.Milliseconds()}
	if span := end.UnixMilli() - g.Start; span >= 0 {
		g.Points = int(min(span/g.Step+1, math.MaxInt32))
	}
	return g
}

// At returns the i-th time.
func (g Grid) At(i int) int64 { return g.Start + int64(i)*g.Step }

// after returns the grid without its first points.
func (g Grid) after(points int) Grid { return Grid{g.At(points), g.Step, g.Points - points} }

// ParseDuration reads a positive one as Prometheus writes it, such as 1h30m or 7d, or
// else a number of seconds.
func ParseDuration(text string) (time.Duration, error) {
	const day = 24 * time.Hour
	units := map[string]time.Duration{"ms": time.Millisecond, "s": time.Second, "m": time.Minute, "h": time.Hour, "d": day, "w": 7 * day, "y": 365 * day, "": time.Second}
	total := 0.0
	for rest := text; rest != ""; {
		afterNumber := strings.TrimLeft(rest, "0123456789.")
		afterUnit := strings.TrimLeft(afterNumber, "mshdwy")
		count, err := strconv.ParseFloat(rest[:len(rest)-len(afterNumber)], 64)
		unit, known := units[afterNumber[:len(afterNumber)-len(afterUnit)]]
		if err != nil || !known {
			total = 0
			break
		}
		total, rest = total+count*float64(unit), afterUnit
	}
	if total < float64(time.Millisecond) || total > float64(100*365*day) {
		return 0, fmt.Errorf("%q is not a duration such as 30s, 5m or 7d", text)
	}
	return time.Duration(total).Round(time.Millisecond), nil
}

// ParseTime reads RFC 3339, a date in UTC, seconds since 1970, now, or a duration ago,
// as in now-6h or just 6h.
func ParseTime(text string, now time.Time) (time.Time, error) {
	for _, layout := range []string{time.RFC3339Nano, time.DateOnly} {
		if t, err := time.Parse(layout, text); err == nil {
			return t, nil
		}
	}
	const lastSecond = 1e11
	if seconds, err := strconv.ParseFloat(text, 64); err == nil && seconds >= 0 && seconds < lastSecond {
		return time.UnixMilli(int64(math.Round(1000 * seconds))), nil
	}
	if text == "now" {
		return now, nil
	}
	if ago, err := ParseDuration(strings.TrimPrefix(strings.TrimPrefix(text, "now"), "-")); err == nil {
		return now.Add(-ago), nil
	}
	return time.Time{}, fmt.Errorf("%q is not a time such as 2026-01-02T15:04:05Z, 2026-01-02, 1767366245 or now-6h", text)
}
