package number

import (
	"bytes"
	"math"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// Parse reads text as one number with the given decimal mark, '.' or ','. It
// takes groups of thousands, currency and percent signs, an accountant's
// brackets, a trailing minus, full-width digits, Fortran's D exponent, true and
// false, and infinities.
func Parse(text []byte, mark byte) (float64, bool) {
	var buffer [64]byte
	s, negative := cutSign(toASCII(buffer[:0], text))
	if len(s) == 0 {
		return 0, false
	}
	v, ok := parseWord(s)
	if !ok {
		s, ok = plain(s, mark)
		if !ok {
			return 0, false
		}
		// The syntax is sound, so the only error is overflow, which gives an infinity.
		v, _ = strconv.ParseFloat(string(s), 64)
	}
	if negative {
		v = -v
	}
	return v, true
}

// Marks reports under which decimal marks text is a number. Both hold for 12,
// and also for 1,234, whose value depends on the mark.
func Marks(text []byte) (point, comma bool) {
	_, point = Parse(text, '.')
	_, comma = Parse(text, ',')
	return point, comma
}

// toASCII appends text with look-alikes replaced and currency signs left out.
func toASCII(dst, text []byte) []byte {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			r = rune(text[0]) // Windows-1252
		}
		text = text[size:]
		switch {
		case r == '$':
		case r < utf8.RuneSelf:
			dst = append(dst, byte(r))
		case r == '−' || r == '–' || r == 0x96:
			dst = append(dst, '-')
		case r == '’' || r == 0x92:
			dst = append(dst, '\'')
		case r == '∞':
			dst = append(dst, "inf"...)
		case '！' <= r && r <= '～':
			dst = append(dst, byte(r-'！'+'!'))
		case unicode.IsSpace(r):
			dst = append(dst, ' ')
		case r != 0x80 && !unicode.Is(unicode.Sc, r):
			dst = append(dst, '?')
		}
	}
	return dst
}

func cutSign(s []byte) (rest []byte, negative bool) {
	s = bytes.Trim(s, " \t\x00")
	s = bytes.TrimSuffix(s, []byte("%"))
	switch last := len(s) - 1; {
	case last < 1:
	case s[0] == '-' || s[0] == '+':
		s, negative = s[1:], s[0] == '-'
	case s[0] == '(' && s[last] == ')':
		s, negative = bytes.TrimSuffix(s[1:last], []byte("%")), true
	case s[last] == '-':
		s, negative = s[:last], true
	}
	return bytes.Trim(s, " "), negative
}

func parseWord(s []byte) (float64, bool) {
	switch {
	case s[0] < 'A':
	case isWord(s, "inf") || isWord(s, "infinity"):
		return math.Inf(1), true
	case isWord(s, "true"):
		return 1, true
	case isWord(s, "false"):
		return 0, true
	}
	return 0, false
}

func isWord(s []byte, word string) bool {
	return len(s) == len(word) && bytes.EqualFold(s, []byte(word))
}

// plain rewrites the unsigned number s, in place, in the syntax of strconv.
func plain(s []byte, mark byte) ([]byte, bool) {
	whole, i, ok := ungroup(s, mark)
	if !ok {
		return nil, false
	}
	out, digits := s[:whole], whole
	if i < len(s) && s[i] == mark {
		n := countDigits(s[i+1:])
		if n == 0 && mark == ',' { // more likely a field and its separator
			return nil, false
		}
		out = append(append(out, '.'), s[i+1:i+1+n]...)
		i, digits = i+1+n, digits+n
	}
	if i < len(s) && (s[i]|0x20 == 'e' || s[i]|0x20 == 'd') {
		end := i + 1
		if end < len(s) && (s[end] == '+' || s[end] == '-') {
			end++
		}
		n := countDigits(s[end:])
		if n == 0 {
			return nil, false
		}
		out = append(append(out, 'e'), s[i+1:end+n]...)
		i = end + n
	}
	return out, digits > 0 && i == len(s)
}

// ungroup moves the digits of the whole part of s to its front, and returns
// their count and where that part ended. Groups have three digits, except that
// in India all but the last have two.
func ungroup(s []byte, mark byte) (digits, end int, ok bool) {
	digits = countDigits(s)
	end = digits
	if end == len(s) || s[end] == mark || bytes.IndexByte([]byte(".,' "), s[end]) < 0 {
		return digits, end, true
	}
	if digits == 0 || digits > 3 || s[0] == '0' {
		return 0, 0, false
	}
	group := 0
	for separator := s[end]; end < len(s) && s[end] == separator; end += 1 + group {
		group = countDigits(s[end+1:])
		if group != 3 && (group != 2 || separator != ',') {
			return 0, 0, false
		}
		digits += copy(s[digits:], s[end+1:end+1+group])
	}
	return digits, end, group == 3
}

func countDigits(s []byte) int {
	n := 0
	for n < len(s) && s[n]-'0' <= 9 {
		n++
	}
	return n
}
