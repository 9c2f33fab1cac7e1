package stamp

import (
	"bytes"
	"math"
)

// An isoReader reads the forms of ISO 8601, and so of RFC 3339.
type isoReader struct {
	text []byte
	at   int
}

// parseISO reads a date, a time, both, a duration, or an interval, which counts
// as the first time that it names.
func parseISO(text []byte) (Stamp, bool) {
	r := isoReader{text: text}
	first, ok := r.point()
	if !ok || r.ended() {
		return first, ok && r.at > len("2006")
	}
	startsWithDuration, yearOnly := text[0] == 'P', r.at == len("2006")
	if !r.accept("/") && !r.accept("--") {
		return Stamp{}, false
	}
	rest := text[r.at:]
	second, ok := r.point()
	if startsWithDuration {
		return second, ok && r.ended() && second.HasDate
	}
	if ok && r.ended() {
		return first, first.HasDate && (!yearOnly || second.HasDate && second.Seconds[0] >= first.Seconds[0])
	}
	// The end may leave out what it shares with the start, as in 2024-01-01/07.
	shortened := len(rest) > 0 && len(bytes.Trim(rest, "0123456789-:T.Z")) == 0
	return first, shortened && first.HasDate && len(text)-len(rest) > len("2006-01/")
}

func (r *isoReader) ended() bool { return r.at == len(r.text) }

func (r *isoReader) accept(s string) bool {
	if len(r.text)-r.at < len(s) || string(r.text[r.at:r.at+len(s)]) != s {
		return false
	}
	r.at += len(s)
	return true
}

// run returns how many digits come next.
func (r *isoReader) run() int {
	n := 0
	for r.at+n < len(r.text) && isDigit(r.text[r.at+n]) {
		n++
	}
	return n
}

// take reads so many digits, which run has counted.
func (r *isoReader) take(length int) (n int) {
	for _, c := range r.text[r.at : r.at+length] {
		n = 10*n + int(c-'0')
	}
	r.at += length
	return n
}

// fraction reads a decimal mark and its digits, if they come next.
func (r *isoReader) fraction() float64 {
	if r.at+1 >= len(r.text) || r.text[r.at] != '.' && r.text[r.at] != ',' || !isDigit(r.text[r.at+1]) {
		return 0
	}
	f, end := fractionAt(r.text, r.at+1)
	r.at = end
	return f
}

func (r *isoReader) point() (Stamp, bool) {
	if r.accept("P") {
		return r.duration()
	}
	if r.accept("T") { // such as T073000; T07 or T0730 is more likely a name
		start := r.at
		c, ok := r.clock()
		return c.alone(), ok && r.at-start > len("0730")
	}
	days := r.date()
	if math.IsNaN(days) {
		return Stamp{}, false
	}
	if !r.accept("T") && !r.accept("t") && !r.accept(" ") {
		return At(86400*days, 0), true
	}
	c, ok := r.clock()
	s := At(86400*days+c.seconds, c.rest)
	s.HasClock = true
	return s, ok
}

// date returns the days since 1970, or NaN.
func (r *isoReader) date() float64 {
	const longestYear = 6
	sign, length := 1, 4
	if r.accept("-") {
		sign, length = -1, r.run()
	} else if r.accept("+") {
		length = r.run()
	}
	signed := r.at > 0 && !isDigit(r.text[r.at-1]) && r.text[r.at-1] != '/'
	if length < 4 || length > longestYear || r.run() < length {
		return math.NaN()
	}
	year := sign * r.take(length)
	if !signed && (r.ended() || r.text[r.at] == '/') {
		return civil(year, 1, 1)
	}
	extended := r.accept("-")
	if r.accept("W") {
		return r.weekDate(year, extended)
	}
	switch run := r.run(); {
	case !extended && (signed || r.at+run == len(r.text) && r.at == length): // a plain number
	case run == 3:
		if day := civil(year, 1, 1) + float64(r.take(3)-1); day >= civil(year, 1, 1) && day < civil(year+1, 1, 1) {
			return day
		}
	case run == 4 && !extended:
		return civil(year, r.take(2), r.take(2))
	case run == 2 && extended:
		month, day := r.take(2), 1
		if r.at+1 < len(r.text) && isDigit(r.text[r.at+1]) && r.accept("-") {
			if r.run() != 2 {
				return math.NaN()
			}
			day = r.take(2)
		}
		return civil(year, month, day)
	}
	return math.NaN()
}

// weekDate reads what follows the W. The first week is the one with 4 January in it.
func (r *isoReader) weekDate(year int, extended bool) float64 {
	if r.run() < 2 {
		return math.NaN()
	}
	week, day := r.take(2), 1
	if (!extended || r.accept("-")) && r.run() == 1 {
		day = r.take(1)
	}
	const thursday = 3 // days after Monday, of 1 January 1970
	fourth := civil(year, 1, 4)
	monday := fourth - float64(((int(fourth)+thursday)%7+7)%7)
	if week < 1 || week > 53 || day < 1 || day > 7 {
		return math.NaN()
	}
	return monday + float64(7*(week-1)+day-1)
}

// clock reads a time of day and its offset. Its last part may have a fraction.
func (r *isoReader) clock() (c clock, ok bool) {
	var parts [3]int
	count := 0
	for count < len(parts) && r.run() >= 2 {
		parts[count], count = r.take(2), count+1
		if count < len(parts) && r.at+1 < len(r.text) && isDigit(r.text[r.at+1]) {
			r.accept(":")
		}
	}
	if count == 0 || parts[0] > 24 || parts[1] > 59 || parts[2] > 60 {
		return c, false
	}
	whole, rest := math.Modf(r.fraction() * [...]float64{3600, 60, 1}[count-1])
	c.set(parts[0], parts[1], parts[2])
	c.seconds, c.rest = c.seconds+whole, c.rest+rest
	if count == 1 && r.text[r.at-3] == ' ' && !r.ended() { // in 2024-01-31 07-30 the hyphen is no offset
		return c, false
	}
	offset, ok := r.offset()
	c.seconds -= offset
	return c, ok
}

func (r *isoReader) offset() (seconds float64, ok bool) {
	sign := 1.0
	switch {
	case r.accept("Z") || r.accept("z") || bytes.HasPrefix(r.text[r.at:], []byte("--")):
		return 0, true
	case r.accept("-") || r.accept("−"):
		sign = -1
	case !r.accept("+"):
		return 0, true
	}
	for unit := 3600; unit >= 1 && r.run() >= 2; unit /= 60 { // zones before 1900 or so have seconds
		seconds += float64(unit * r.take(2))
		r.accept(":")
	}
	return sign * seconds, isDigit(r.text[r.at-1]) && seconds < 86400
}

// duration reads what follows the P, with months and years of average length.
func (r *isoReader) duration() (Stamp, bool) {
	const year = 365.2425 * 86400
	designators, units := []byte("YMWD"), []float64{year, year / 12, 7 * 86400, 86400}
	total, parts := 0.0, 0
	for !r.ended() && r.text[r.at] != '/' {
		if r.accept("T") {
			designators, units = []byte("HMS"), []float64{3600, 60, 1}
		}
		run := r.run()
		if run == 0 || run > 9 {
			return Stamp{}, false
		}
		count := float64(r.take(run)) + r.fraction()
		if r.ended() || bytes.IndexByte(designators, r.text[r.at]) < 0 {
			return Stamp{}, false
		}
		total += count * units[bytes.IndexByte(designators, r.text[r.at])]
		r.at, parts = r.at+1, parts+1
	}
	return elapsed(math.Modf(total)), parts > 0
}
