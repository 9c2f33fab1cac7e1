// Package stamp recognises dates and times, so that rows can be put in order.
package stamp

import (
	"bytes"
	"cmp"
	"math"
	"strconv"
	"time"
)

// The readings of a date such as 01/02/24.
const (
	DayFirst = iota
	MonthFirst
	YearFirst
	Readings
)

// The times after which a stamp comes round again, in seconds.
const (
	Day     = 86400       // for a time of day
	Year    = 366 * Day   // for a date without a year
	Century = 36525 * Day // for a year of two digits
)

// A Stamp is a date, a time of day or a duration, or a date and a time.
type Stamp struct {
	// Seconds since 1970 under each reading, or NaN if the date does not exist
	// under it. Without a date they count from midnight.
	Seconds [Readings]float64
	// Rest tells apart stamps with the same Seconds. It is the fraction of a
	// second, and 1 more in a leap second.
	Rest float64
	// Cycle is Day, Year, Century or 0.
	Cycle             float64
	HasDate, HasClock bool
	// Zone is the same for the same name of a zone, and 0 if there is none.
	Zone uint16
	// Vague says that the name does not give an offset, which was taken to be 0.
	Vague bool
}

// At returns a date that has only one reading.
func At(seconds, rest float64) Stamp {
	return Stamp{Seconds: [Readings]float64{seconds, seconds, seconds}, Rest: rest, HasDate: true}
}

// OfNumber returns a stamp that sorts as a number does. Where float64 rounds the
// number, as it does nanoseconds since 1970, the rest comes from its text.
func OfNumber(v float64, text []byte) Stamp {
	const exactDigits = 15
	if len(text) <= exactDigits || !(v >= 0 && v < math.MaxInt64) {
		return At(v, 0)
	}
	var whole int64
	i := 0
	for ; i < len(text) && isDigit(text[i]); i++ {
		whole = 10*whole + int64(text[i]-'0')
	}
	fraction, end := fractionAt(text, min(i+1, len(text)))
	if end < len(text) || math.Abs(float64(whole)-v) > 1 { // not a plain decimal
		return At(v, 0)
	}
	floor := math.Floor(v)
	return At(v, float64(whole-int64(floor))+(fraction-(v-floor)))
}

// Compare orders two stamps under a reading.
func Compare(a, b *Stamp, reading int) int {
	return cmp.Or(cmp.Compare(a.Seconds[reading], b.Seconds[reading]), cmp.Compare(a.Rest, b.Rest))
}

// Ambiguous reports whether the readings differ.
func (s *Stamp) Ambiguous() bool {
	return s.Seconds[DayFirst] != s.Seconds[MonthFirst] || s.Seconds[DayFirst] != s.Seconds[YearFirst]
}

// Parse reads text as a stamp. It does not allocate.
func Parse(text []byte) (Stamp, bool) {
	if s, ok := parseUsual(text); ok {
		return s, true
	}
	// RFC 9557 adds suffixes such as [Europe/Paris] to a time that is complete without them.
	if i := bytes.IndexByte(text, '['); i > len(time.DateOnly) && text[len(text)-1] == ']' && text[i-1] != ' ' {
		text = text[:i]
	}
	const longest = 80
	if len(text) > longest {
		return Stamp{}, false
	}
	if s, ok := parseISO(text); ok {
		return s, true
	}
	var f fields
	if !f.scan(text) {
		return Stamp{}, false
	}
	return f.stamp()
}

// parseUsual is the short cut for 2006-01-02 and 2006-01-02 15:04:05.
func parseUsual(t []byte) (Stamp, bool) {
	timed := len(t) == 19 || len(t) == 20 && t[19] == 'Z'
	if len(t) != 10 && !timed || t[4] != '-' || t[7] != '-' {
		return Stamp{}, false
	}
	pair := func(i int) int {
		if t[i]-'0' > 9 || t[i+1]-'0' > 9 {
			return 1e7 // out of range for every field
		}
		return int(t[i]-'0')*10 + int(t[i+1]-'0')
	}
	seconds := Day * civil(100*pair(0)+pair(2), pair(5), pair(8))
	if timed {
		h, m, s := pair(11), pair(14), pair(17)
		if t[10] != ' ' && t[10] != 'T' || t[13] != ':' || t[16] != ':' || h > 23 || m > 59 || s > 59 {
			return Stamp{}, false
		}
		seconds += float64(3600*h + 60*m + s)
	}
	s := At(seconds, 0)
	s.HasClock = timed
	return s, !math.IsNaN(seconds)
}

// A clock is the time from midnight in UTC, split as in a Stamp.
type clock struct{ seconds, rest float64 }

func (c *clock) set(hour, minute, second int) {
	c.seconds, c.rest = 3600*float64(hour)+float64(60*minute+min(second, 59)), float64(max(second-59, 0))
}

// alone returns the stamp of a clock with no date. Past 24 hours it is a duration.
func (c clock) alone() Stamp {
	s := elapsed(c.seconds, c.rest)
	if c.seconds <= Day {
		s.Cycle = Day
	}
	return s
}

func elapsed(seconds, rest float64) Stamp {
	s := At(seconds, rest)
	s.HasDate, s.HasClock = false, true
	return s
}

// fractionAt reads the digits at text[i:] as those after a decimal mark.
func fractionAt(text []byte, i int) (fraction float64, end int) {
	scale := 1.0
	for ; i < len(text) && isDigit(text[i]); i++ {
		if scale < 1e15 { // so both stay exact
			fraction, scale = 10*fraction+float64(text[i]-'0'), 10*scale
		}
	}
	return fraction / scale, i
}

// IsEpoch reports whether v could be a recent time in seconds since 1970, or in
// thousandths, millionths or billionths of them, or a date such as 20240131.
func IsEpoch(v float64) bool {
	if v == math.Trunc(v) && v > 19000000 && v < 21000000 {
		return !math.IsNaN(compact(int(v)))
	}
	for range 4 {
		if v >= 1.1e9 && v < 2.2e9 {
			return true
		}
		v /= 1000
	}
	return false
}

// compact returns the days since 1970 of a date such as 20240131, or NaN.
func compact(date int) float64 { return civil(date/10000, date/100%100, date%100) }

// civil returns the days since 1970 of a date, or NaN if there is no such date.
func civil(year, month, day int) float64 {
	const maxYear = 999999
	if year < -maxYear || year > maxYear || month < 1 || month > 12 || day < 1 || day > 31 {
		return math.NaN()
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if day > 28 && t.Day() != day {
		return math.NaN()
	}
	return float64(t.Unix() / Day)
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
