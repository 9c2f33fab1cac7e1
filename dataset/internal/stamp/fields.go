package stamp

import (
	"bytes"
	"strings"
)

// fields are the parts of a stamp, in the order written.
type fields struct {
	numbers, lengths [3]int // of the date
	count            int
	joined           bool // by - or /, so that two numbers are a year and a month
	month            int  // if given by name
	period           int  // day of the year on which a quarter or week starts, roughly
	hasClock         bool
	clock            clock
	elapsed          bool // its number counts days, as in pandas' "2 days 07:30:00"

	hasOffset, vague bool
	zone             uint16
	zoneOffset       float64 // from the name, which an offset overrules
}

func (f *fields) scan(text []byte) bool {
	for i := 0; i < len(text); {
		ok := true
		switch c := text[i]; {
		case isDigit(c):
			i, ok = f.scanNumber(text, i)
		case wideSpace(text[i:]) > 0:
			i += wideSpace(text[i:])
		case isLetter(c):
			i, ok = f.scanWord(text, i)
		case f.hasClock && (c == '+' || c == '-' && (f.count > 0 || f.month > 0)) && i+1 < len(text) && isDigit(text[i+1]):
			i, ok = f.scanOffset(text, i)
		case c == '-' || c == '/':
			f.joined, ok = true, i > 0
			i++
		default:
			ok = strings.IndexByte(" .,:_[]()", c) >= 0
			i++
		}
		if !ok {
			return false
		}
	}
	return true
}

func (f *fields) scanNumber(text []byte, start int) (int, bool) {
	n, i := digits(text, start)
	length := i - start
	compactDate := f.count == 1 && f.lengths[0] == 8
	switch {
	case f.hasClock:
	case (length <= 3 || start == 0 && length <= 7 && bytes.Count(text, []byte{':'}) == 2) && i < len(text) && text[i] == ':':
		return f.scanClock(text, n, i)
	case f.count == 3 && length <= 2 && i < len(text) && (text[i] == '.' || text[i] == '-'):
		return f.scanClock(text, n, i)
	case length == 6 && (compactDate || f.count == 3):
		f.hasClock = true
		f.clock.set(n/10000, n/100%100, n%100)
		return f.scanFraction(text, i), true
	case f.count == 3 && length <= 2 && (i == len(text) || i+len(" PM") >= len(text) && text[len(text)-1]|0x20 == 'm'): // the hour alone
		f.hasClock = true
		f.clock.set(n, 0, 0)
		return i, n <= 24
	}
	if f.count == len(f.numbers) || length > 8 {
		return i, false
	}
	f.numbers[f.count], f.lengths[f.count] = n, length
	f.count++
	return i, true
}

// scanClock reads the minutes, seconds and fraction that follow the hour.
func (f *fields) scanClock(text []byte, hour, i int) (int, bool) {
	separator := text[i]
	var parts [2]int
	for k := 0; k < len(parts) && i < len(text) && text[i] == separator; k++ {
		n, end := digits(text, i+1)
		if length := end - i - 1; length < 1 || length > 2 || n > 60 {
			return i, false
		}
		parts[k], i = n, end
	}
	f.hasClock = true
	f.clock.set(hour, parts[0], parts[1])
	return f.scanFraction(text, i), true
}

func (f *fields) scanFraction(text []byte, i int) int {
	if i+1 >= len(text) || text[i] != '.' && text[i] != ',' && text[i] != ':' || !isDigit(text[i+1]) {
		return i
	}
	fraction, end := fractionAt(text, i+1)
	f.clock.rest += fraction
	return end
}

// scanOffset reads a zone such as +01, +0100 or +01:00.
func (f *fields) scanOffset(text []byte, start int) (int, bool) {
	hours, i := digits(text, start+1)
	minutes := 0
	if i-start-1 == 4 {
		hours, minutes = hours/100, hours%100
	} else if i < len(text) && text[i] == ':' {
		minutes, i = digits(text, i+1)
	}
	offset := float64(3600*hours + 60*minutes)
	if text[start] == '-' {
		offset = -offset
	}
	f.clock.seconds, f.hasOffset = f.clock.seconds-offset, true
	return i, hours <= 14 && minutes < 60
}

func (f *fields) scanWord(text []byte, start int) (int, bool) {
	var lower [16]byte
	i := start
	for ; i < len(text) && isLetter(text[i]) && wideSpace(text[i:]) == 0 && i-start < len(lower); i++ {
		lower[i-start] = text[i]
		if text[i] < 0x80 {
			lower[i-start] |= 0x20
		}
	}
	word := lower[:i-start]
	switch string(word) {
	case "t", "st", "nd", "rd", "th", "of", "at", "de", "年", "月", "日":
		f.joined = f.joined || word[0] >= 0x80
		return i, true
	case "am", "pm":
		if f.clock.seconds >= 12*3600 && f.clock.seconds < 13*3600 {
			f.clock.seconds -= 12 * 3600
		}
		if word[0] == 'p' && f.clock.seconds < 12*3600 {
			f.clock.seconds += 12 * 3600
		}
		return i, f.hasClock
	case "day", "days":
		f.elapsed = true
		return i, f.count == 1 && !f.hasClock && bytes.IndexByte(text[i:], ':') > 0
	case "q", "w", "m":
		n, end := digits(text, i)
		length, most := 7, 53
		if word[0] == 'q' {
			length, most = 91, 4
		} else if word[0] == 'm' {
			length, most = 30, 12
		}
		f.period = min((n-1)*length+1, 365)
		return end, n >= 1 && n <= most
	}
	if isWeekday(word) {
		return i, true
	}
	if month := monthOf(word); month > 0 && f.month == 0 {
		f.month = month
		return i, true
	}
	hours, known := zoneHours(word)
	f.zoneOffset, f.vague = 3600*hours, !known
	for _, c := range word {
		f.zone = 27*f.zone + uint16(c&31)
	}
	return i, f.hasClock && (known || len(word) <= 4 && text[start] <= 'Z')
}

// wideSpace returns the length of a leading space that is not ASCII's, or 0.
func wideSpace(text []byte) int {
	if text[0] < 0x80 {
		return 0
	}
	for _, space := range [...]string{"\u00a0", "\u2009", "\u202f"} {
		if len(text) >= len(space) && string(text[:len(space)]) == space {
			return len(space)
		}
	}
	return 0
}

// digits reads the run of digits at text[i:]; the value holds for up to nine.
func digits(text []byte, i int) (n, end int) {
	for ; i < len(text) && isDigit(text[i]); i++ {
		n = min(n, 1e8)*10 + int(text[i]-'0')
	}
	return n, i
}

func isDigit(c byte) bool  { return c-'0' <= 9 }
func isLetter(c byte) bool { return c|0x20-'a' < 26 || c >= 0x80 }
