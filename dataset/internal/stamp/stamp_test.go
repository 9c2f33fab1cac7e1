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
			if err != nil || !ok || !(math.Abs(got.Seconds[DayFirst]+got.Rest-want) < 1e-4 || math.Abs(got.Seconds[MonthFirst]+got.Rest-want) < 1e-4) {
				t.Errorf("Parse(%q) = %v, %v; want %v, %v", text, got, ok, want, err)
			}
		}
	}
}

func TestFormsOfOneTime(t *testing.T) {
	for want, forms := range map[string][]string{
		"2023-12-02T00:00:00Z": {"2023-336", "2023-W48-6", "2023W486", "+002023-12-02", "2023-12-01T24:00", "2023336T00", "2023-12-02T01+01",
			"2023-12-02/2023-12-08", "2023-12-02/08", "2023-12-02--2023-12-08", "20231202/20231208", "2023-12-02/P1W", "P1W/2023-12-02", "12/02/2023 12 AM"},
		"2020-12-28T00:00:00Z": {"2020-W53", "2020W53"},
		"2023-12-29T07:30:00Z": {"2023-12-29T07.5Z", "20231229T0730z", "2023-12-29t07:30:00z", "2023-W52-5T07:30", "2023-363T02:30−05:00",
			"2023-12-29T08:30:00+01:00[Europe/Paris]", "2023-12-29T07:30:00Z[!America/Argentina/ComodRivadavia][u-ca=islamic-civil][_x=y]",
			"12/29/2023, 7:30:00\u202fAM", "2023-12-29 08:30:00 +0100 CET", "Fri Dec 29 02:30:00 EST 2023", "2023-12-29 07-30", "2023-12-29T07:30/09:00"},
		"2023-12-29T07:30:30.25Z": {"20231229T073030.25Z", "2023-12-29T07:30:30,250", "20231229_073030.25"},
	} {
		when, _ := time.Parse(time.RFC3339, want)
		for _, text := range forms {
			s, ok := Parse([]byte(text))
			if !ok || s.Seconds[MonthFirst] != float64(when.Unix()) || s.Rest != float64(when.Nanosecond())/1e9 {
				t.Errorf("Parse(%q) = %v, %v; want %s", text, s, ok, want)
			}
			if raw := []byte(text); testing.AllocsPerRun(1, func() { Parse(raw) }) > 0 {
				t.Errorf("Parse(%q) allocates", text)
			}
		}
	}
}

func TestOrder(t *testing.T) {
	for _, pair := range [][2]string{{"2023Q4", "2024-Q1"}, {"2024-W09", "2024-W10"}, {"9:59", "10:00:00.5"}, {"31. Mär 2024", "1 Mai 2024"},
		{"2016-12-31T23:59:59.9Z", "2016-12-31T23:59:60Z"}, {"2016-12-31 23:59:60.5 UTC", "2017-01-01"},
		{"2024-01-01T00:00:00.0000001", "2024-01-01T00:00:00.0000002"}, {"2024-11-03 01:40 EDT", "2024-11-03 01:00 EST"},
		{"23:00:00", "1000:00:00"}, {"0 days 23:00:00", "1 days 01:00:00"}, {"PT59M", "P0DT1H0M0S"}, {"T073000", "T07:30:01Z"},
		{"-0044-03-15", "0000-01-01"}, {"2022/2023", "2023/2024"},
	} {
		earlier, ok1 := Parse([]byte(pair[0]))
		later, ok2 := Parse([]byte(pair[1]))
		if !ok1 || !ok2 || Compare(&earlier, &later, DayFirst) >= 0 {
			t.Errorf("%q: %v, %v", pair, earlier, later)
		}
	}
}

func TestNotStamps(t *testing.T) {
	for _, text := range []string{"", "May", "Q1", "T1", "s12", "2024", "1.5", "1 2 3", "10.0.0.1", "2023-02-29", "2024-13-01", "1-2", "pump 2024-01-01",
		"20240131", "2024031", "-2024", "2023-366", "2024-W54", "T07", "P", "P1", "PT", "1000/20", "2024/1000", "3 days"} {
		if s, ok := Parse([]byte(text)); ok {
			t.Errorf("Parse(%q) = %v", text, s)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, layout := range layouts {
		f.Add(time.Unix(1.7e9, 0).UTC().Format(layout))
	}
	for _, text := range []string{"2023-W48-6T07.5+01/P1D", "P1Y2MT3.5S", "-0044-075[x]", "2 days 01:00:00"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, ok := Parse([]byte(text))
		if ok && math.IsNaN(s.Seconds[DayFirst]) && math.IsNaN(s.Seconds[MonthFirst]) && math.IsNaN(s.Seconds[YearFirst]) {
			t.Errorf("%q has no reading", text)
		}
		// A trailing space rules out the short cut.
		if _, iso := parseUsual([]byte(text)); iso {
			general, _ := Parse([]byte(text + "  "))
			general.Zone = 0
			if general != s {
				t.Errorf("%q is %v by the short cut and %v otherwise", text, s, general)
			}
		}
	})
}
