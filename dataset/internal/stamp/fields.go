package stamp

import "strings"

// fields are the parts of a stamp, in the order written.
type fields struct {
	numbers, lengths [3]int // of the date
	count            int
	joined           bool // by - or /, so that two numbers are a year and a month
	month            int  // if given by name
	period           int  // day of the year on which a quarter or week starts, roughly
	hasClock         bool
	clock            float64 // seconds from midnight in UTC
}

func (f *fields) scan(text []byte) bool {
	for i := 0; i < len(text); {
		ok := true
		switch c := text[i]; {
		case isDigit(c):
			i, ok = f.scanNumber(text, i)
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
	case length <= 3 && i < len(text) && text[i] == ':':
		return f.scanClock(text, n, i)
	case f.count == 3 && length <= 2 && i < len(text) && (text[i] == '.' || text[i] == '-'):
		return f.scanClock(text, n, i)
	case length == 6 && (compactDate || f.count == 3):
		f.hasClock, f.clock = true, float64(n/10000*3600+n/100%100*60+n%100)
		return i, true
	case f.count == 3 && length <= 2 && i == len(text): // the hour alone
		f.hasClock, f.clock = true, float64(3600*n)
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
	f.hasClock, f.clock = true, float64(3600*hour)
	for _, unit := range [...]int{60, 1} {
		if i == len(text) || text[i] != separator {
			break
		}
		n, end := digits(text, i+1)
		if length := end - i - 1; length < 1 || length > 2 || n > 60 {
			return i, false
		}
		f.clock, i = f.clock+float64(unit*n), end
	}
	if i+1 < len(text) && (text[i] == '.' || text[i] == ',' || text[i] == ':') && isDigit(text[i+1]) {
		unit := 0.1
		for i++; i < len(text) && isDigit(text[i]); i++ {
			f.clock += unit * float64(text[i]-'0')
			unit /= 10
		}
	}
	return i, true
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
	f.clock -= offset
	return i, hours <= 14 && minutes < 60
}

func (f *fields) scanWord(text []byte, start int) (int, bool) {
	var lower [16]byte
	i := start
	for ; i < len(text) && isLetter(text[i]) && i-start < len(lower); i++ {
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
		if f.clock >= 12*3600 && f.clock < 13*3600 {
			f.clock -= 12 * 3600
		}
		if word[0] == 'p' && f.clock < 12*3600 {
			f.clock += 12 * 3600
		}
		return i, f.hasClock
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
	if weekdays[string(word)] {
		return i, true
	}
	if month := months[string(word)]; month > 0 && f.month == 0 {
		f.month = month
		return i, true
	}
	return i, f.hasClock && len(word) <= 4 && text[start] <= 'Z' // a zone, such as Z or CEST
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

// months has the English, German, French and Spanish names.
var months = func() map[string]int {
	names := map[string]int{}
	for i, spellings := range []string{
		"jan january januar janv janvier ene enero",
		"feb february februar févr février febrero",
		"mar march mär mrz märz m\xe4r m\xe4rz mars marzo",
		"apr april avr avril abr abril",
		"may mai mayo",
		"jun june juni juin junio",
		"jul july juli juil juillet julio",
		"aug august août ago agosto",
		"sep sept september septembre septiembre",
		"oct october okt oktober octobre octubre",
		"nov november novembre noviembre",
		"dec december dez dezember déc décembre dic diciembre",
	} {
		for name := range strings.FieldsSeq(spellings) {
			names[name] = i + 1
		}
	}
	return names
}()

var weekdays = map[string]bool{
	"mon": true, "tue": true, "tues": true, "wed": true, "thu": true, "thur": true, "thurs": true, "fri": true, "sat": true, "sun": true,
	"monday": true, "tuesday": true, "wednesday": true, "thursday": true, "friday": true, "saturday": true, "sunday": true,
}
