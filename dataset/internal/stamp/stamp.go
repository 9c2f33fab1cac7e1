// Package stamp recognises dates and times, so that rows can be put in order.
package stamp

import (
	"math"
	"strconv"
	"time"
)

// The two readings of a date such as 01/02/2024.
const (
	DayFirst = iota
	MonthFirst
)

// A Stamp is a date, a time of day or both.
type Stamp struct {
	// Seconds since 1970 under each reading, or NaN if the date does not exist
	// under it. Without a date they count from midnight.
	Seconds           [2]float64
	HasDate, HasClock bool
}

// Parse reads text as a stamp. It does not allocate.
func Parse(text []byte) (Stamp, bool) {
	if s, ok := parseISO(text); ok {
		return s, true
	}
	var f fields
	if len(text) > 64 || !f.scan(text) {
		return Stamp{}, false
	}
	s := Stamp{HasDate: f.count > 0 || f.month > 0, HasClock: f.hasClock}
	var days [2]float64
	if s.HasDate {
		days = f.days()
	}
	for reading, day := range days {
		s.Seconds[reading] = day*86400 + f.clock
	}
	exists := !math.IsNaN(days[DayFirst]) || !math.IsNaN(days[MonthFirst])
	return s, exists && (s.HasDate || s.HasClock)
}

// parseISO is the short cut for 2006-01-02 and 2006-01-02 15:04:05.
func parseISO(t []byte) (Stamp, bool) {
	timed := len(t) == 19 || len(t) == 20 && t[19] == 'Z'
	if len(t) != 10 && !timed || t[4] != '-' || t[7] != '-' {
		return Stamp{}, false
	}
	pair := func(i int) int {
		if t[i]-'0' > 9 || t[i+1]-'0' > 9 {
			return 1e4 // out of range for every field
		}
		return int(t[i]-'0')*10 + int(t[i+1]-'0')
	}
	seconds := 86400 * civil(100*pair(0)+pair(2), pair(5), pair(8))
	if timed {
		h, m, s := pair(11), pair(14), pair(17)
		if t[10] != ' ' && t[10] != 'T' || t[13] != ':' || t[16] != ':' || h > 23 || m > 59 || s > 59 {
			return Stamp{}, false
		}
		seconds += float64(3600*h + 60*m + s)
	}
	return Stamp{[2]float64{seconds, seconds}, true, timed}, !math.IsNaN(seconds)
}

// days arranges the numbers of a date under each reading.
func (f *fields) days() [2]float64 {
	n, long := f.numbers, func(i int) bool { return f.lengths[i] == 4 }
	both := func(day float64) [2]float64 { return [2]float64{day, day} }
	const leapYear = 2000 // stands in where there is no year
	switch {
	case f.period != 0 && f.count == 1 && long(0):
		return both(civil(n[0], 1, 1) + float64(f.period-1))
	case f.period != 0:
	case f.month > 0 && f.count == 2 && long(0):
		return both(civil(n[0], f.month, n[1]))
	case f.month > 0 && f.count == 2:
		return both(civil(f.year(1), f.month, n[0]))
	case f.month > 0 && f.count == 1 && long(0):
		return both(civil(n[0], f.month, 1))
	case f.month > 0 && f.count == 1: // Jan-24 is a day or a year
		return [2]float64{civil(leapYear, f.month, n[0]), civil(f.year(0), f.month, 1)}
	case f.month > 0:
	case f.count == 3 && long(0):
		return both(civil(n[0], n[1], n[2]))
	case f.count == 3:
		return [2]float64{civil(f.year(2), n[1], n[0]), civil(f.year(2), n[0], n[1])}
	case f.count == 2 && f.joined && long(0):
		return both(civil(n[0], n[1], 1))
	case f.count == 2 && f.joined && long(1):
		return both(civil(n[1], n[0], 1))
	case f.count == 2 && f.hasClock:
		return [2]float64{civil(leapYear, n[1], n[0]), civil(leapYear, n[0], n[1])}
	case f.count == 1 && f.lengths[0] == 8 && f.hasClock:
		return both(Compact(n[0]))
	}
	return both(math.NaN())
}

// year returns number i as a year, placing two digits in 1969 to 2068 as POSIX does.
func (f *fields) year(i int) int {
	switch y := f.numbers[i]; {
	case f.lengths[i] == 4:
		return y
	case f.lengths[i] != 2:
		return -1
	case y < 69:
		return 2000 + y
	default:
		return 1900 + y
	}
}

// Compact returns the days since 1970 of a date such as 20240131, or NaN.
func Compact(date int) float64 { return civil(date/10000, date/100%100, date%100) }

// civil returns the days since 1970 of a date, or NaN if there is no such date.
func civil(year, month, day int) float64 {
	if year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31 {
		return math.NaN()
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if day > 28 && t.Day() != day {
		return math.NaN()
	}
	return float64(t.Unix() / 86400)
}

// Append appends t in ISO 8601, without the time of day if that is midnight.
func Append(dst []byte, t time.Time) []byte {
	if h, m, s := t.Clock(); h+m+s+t.Nanosecond() == 0 {
		return t.AppendFormat(dst, time.DateOnly)
	}
	return t.AppendFormat(dst, "2006-01-02 15:04:05.999999999")
}

// AppendElapsed appends a time of day or a duration, such as 07:30:00 or 31:00:00.25.
// The two parts must not differ in sign.
func AppendElapsed(dst []byte, seconds, nanoseconds int64) []byte {
	if seconds < 0 || nanoseconds < 0 {
		dst, seconds, nanoseconds = append(dst, '-'), -seconds, -nanoseconds
	}
	if seconds < 10*3600 {
		dst = append(dst, '0')
	}
	dst = strconv.AppendInt(dst, seconds/3600, 10)
	return time.Unix(seconds%3600, nanoseconds).UTC().AppendFormat(dst, ":04:05.999999999")
}
