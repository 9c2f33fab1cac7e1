package columnar

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// Day is the unit of dates.
const Day = 24 * time.Hour

// spelt returns the Setter that writes an integer out as text.
func spelt(spell func(dst []byte, count int64) []byte) Setter {
	var text []byte
	return func(rec *record.Record, j int, raw []byte) {
		text = spell(text[:0], Int(raw))
		rec.SetText(j, text)
	}
}

func split(count int64, unit time.Duration) (seconds, nanoseconds int64) {
	if unit >= time.Second {
		return count * int64(unit/time.Second), 0
	}
	perSecond := int64(time.Second / unit)
	return count / perSecond, count % perSecond * int64(unit)
}

// Instant returns the Setter of a count of units since 1970. With a zone, a name
// or an offset, it is shown there; in UTC if this system does not know the name.
func Instant(unit time.Duration, zone string) Setter {
	if zone == "" {
		return spelt(func(dst []byte, count int64) []byte { return stamp.Append(dst, time.Unix(split(count, unit)).UTC()) })
	}
	place := time.UTC
	if fixed, err := time.Parse("-07:00", zone); err == nil {
		_, offset := fixed.Zone()
		place = time.FixedZone(zone, offset)
	} else if named, err := time.LoadLocation(zone); err == nil && named != time.Local {
		place = named
	}
	return spelt(func(dst []byte, count int64) []byte {
		return time.Unix(split(count, unit)).In(place).AppendFormat(dst, "2006-01-02 15:04:05.999999999-07:00")
	})
}

// Clock returns the Setter of a time of day.
func Clock(unit time.Duration) Setter {
	return spelt(func(dst []byte, count int64) []byte {
		seconds, nanoseconds := split(count, unit)
		return stamp.AppendElapsed(dst, seconds, nanoseconds)
	})
}

// Duration returns the Setter of a length of time, which it writes as pandas does.
func Duration(unit time.Duration) Setter {
	return spelt(func(dst []byte, count int64) []byte {
		seconds, nanoseconds := split(count, unit)
		if count < 0 {
			return stamp.AppendElapsed(dst, seconds, nanoseconds)
		}
		dst = append(strconv.AppendInt(dst, seconds/stamp.Day, 10), " days "...)
		return stamp.AppendElapsed(dst, seconds%stamp.Day, nanoseconds)
	})
}

// Period returns the Setter of pandas' periods of a frequency such as M or W-SUN,
// or nil if that is not known. They are numbered from the one at the start of 1970.
func Period(frequency string) Setter {
	name, anchor, _ := strings.Cut(strings.TrimLeft(frequency, "0123456789"), "-")
	units := map[string]time.Duration{
		"D": Day, "h": time.Hour, "H": time.Hour, "min": time.Minute, "T": time.Minute, "s": time.Second, "S": time.Second,
		"ms": time.Millisecond, "L": time.Millisecond, "us": time.Microsecond, "U": time.Microsecond, "ns": 1, "N": 1,
	}
	date := func(months, days int64) time.Time {
		return time.Date(1970, time.Month(1+months), int(1+days), 0, 0, 0, 0, time.UTC)
	}
	interval := func(dst []byte, first, last time.Time, layout string) []byte {
		return last.AppendFormat(append(first.AppendFormat(dst, layout), '/'), layout)
	}
	const month, monday = "2006-01", -3 // the Monday before 1970, in days
	switch name {
	case "B":
		return spelt(func(dst []byte, count int64) []byte {
			weekday := ((count-monday)%5 + 5) % 5
			return stamp.Append(dst, date(0, monday+(count-monday-weekday)/5*7+weekday))
		})
	case "W":
		last := max(0, slices.Index(strings.Fields("SUN MON TUE WED THU FRI SAT"), anchor))
		return spelt(func(dst []byte, count int64) []byte {
			end := monday - 1 + 7*count + int64(last)
			return interval(dst, date(0, end-6), date(0, end), time.DateOnly)
		})
	case "M", "ME":
		return spelt(func(dst []byte, count int64) []byte { return date(count, 0).AppendFormat(dst, month) })
	case "Q", "QE":
		return spelt(func(dst []byte, count int64) []byte { return fmt.Appendf(dst, "%dQ%d", 1970+count>>2, 1+count&3) })
	case "Y", "YE", "A":
		early := max(0, slices.Index(strings.Fields("DEC NOV OCT SEP AUG JUL JUN MAY APR MAR FEB JAN"), anchor))
		return spelt(func(dst []byte, count int64) []byte {
			first := 12*count - int64(early)
			return interval(dst, date(first, 0), date(first+11, 0), month)
		})
	}
	if unit, ok := units[name]; ok {
		return Instant(unit, "")
	}
	return nil
}
