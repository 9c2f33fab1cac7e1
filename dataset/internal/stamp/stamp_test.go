package stamp

import (
	"math"
	"testing"
	"time"
)

var layouts = []string{
	time.DateOnly, time.DateTime, time.RFC3339, time.RFC3339Nano, time.RFC1123Z, time.RFC822Z, time.ANSIC, time.RubyDate,
	"2006/01/02 15:04", "02.01.2006 15:04:05,000", "2/1/06", "1/2/2006 3:04 PM", "2 Jan 2006", "January 2, 2006", "02-Jan-06",
	"20060102T150405", "2006-01-02_15-04-05", "[02/Jan/2006:15:04:05 -0700]", "2006-01", "01/2006", "Jan 2006", "2006年1月2日",
}

func TestParseAgreesWithPackageTime(t *testing.T) {
	zone := time.FixedZone("", -(3*3600 + 1800))
	for _, when := range []time.Time{time.Date(2024, 2, 29, 0, 5, 9, 25e7, zone), time.Date(1999, 12, 31, 12, 59, 0, 0, time.UTC), time.Date(2031, 7, 13, 23, 0, 1, 0, zone)} {
		for _, layout := range layouts {
			text := when.Format(layout)
			parsed, err := time.Parse(layout, text)
			want := float64(parsed.UnixMilli()) / 1e3
			got, ok := Parse([]byte(text))
			if err != nil || !ok || !(math.Abs(got.Seconds[DayFirst]-want) < 1e-4 || math.Abs(got.Seconds[MonthFirst]-want) < 1e-4) {
				t.Errorf("Parse(%q) = %v, %v; want %v, %v", text, got, ok, want, err)
			}
		}
	}
}

func TestOrder(t *testing.T) {
	for _, pair := range [][2]string{{"2023Q4", "2024-Q1"}, {"2024-W09", "2024-W10"}, {"9:59", "10:00:00.5"}, {"31. Mär 2024", "1 Mai 2024"}} {
		earlier, ok1 := Parse([]byte(pair[0]))
		later, ok2 := Parse([]byte(pair[1]))
		if !ok1 || !ok2 || !(earlier.Seconds[0] < later.Seconds[0]) {
			t.Errorf("%q: %v, %v", pair, earlier, later)
		}
	}
}

func TestNotStamps(t *testing.T) {
	for _, text := range []string{"", "May", "Q1", "T1", "s12", "2024", "1.5", "1 2 3", "10.0.0.1", "2023-02-29", "2024-13-01", "1-2", "pump 2024-01-01"} {
		if s, ok := Parse([]byte(text)); ok {
			t.Errorf("Parse(%q) = %v", text, s)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, layout := range layouts {
		f.Add(time.Unix(1.7e9, 0).UTC().Format(layout))
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, ok := Parse([]byte(text))
		if ok && math.IsNaN(s.Seconds[DayFirst]) && math.IsNaN(s.Seconds[MonthFirst]) {
			t.Errorf("%q has no reading", text)
		}
		// A trailing space rules out the short cut.
		if _, iso := parseISO([]byte(text)); iso {
			if general, _ := Parse([]byte(text + "  ")); general != s {
				t.Errorf("%q is %v by the short cut and %v otherwise", text, s, general)
			}
		}
	})
}
