package dataset

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

// followed describes each row by the names of its values, and a skipped one by its line.
func followed(t *testing.T, r io.Reader, opts Options) string {
	t.Helper()
	s, err := FollowStream(t.Context(), r, "in", opts)
	if err != nil {
		return err.Error()
	}
	defer s.Close()
	var rows []string
	for names := slices.Clone(s.Names()); ; {
		row, err := s.Next()
		if fault, skipped := errors.AsType[*RowError](err); skipped {
			rows = append(rows, fmt.Sprint("!", fault.Line))
			continue
		}
		if err == io.EOF {
			return strings.Join(rows, " | ")
		}
		if err != nil {
			t.Fatal(err)
		}
		if s.Renamed() {
			names = slices.Clone(s.Names())
		}
		var values []string
		for j, x := range row {
			if !math.IsNaN(x) {
				values = append(values, fmt.Sprint(names[j], "=", x))
			}
		}
		slices.Sort(values)
		rows = append(rows, strings.TrimSpace(s.Time()+" "+strings.Join(values, " ")))
	}
}

func TestFollowStream(t *testing.T) {
	const first = "t,a,b\n1,1.5,2.5\n2,3.5,4.5\n"
	const firstRows = "1 a=1.5 b=2.5 | 2 a=3.5 b=4.5"
	long := Options{Long: Long{"t", "name", "v"}}
	for name, c := range map[string]struct {
		input string
		opts  Options
		want  string
	}{
		"the same header":    {first + "t,a,b\n3,5.5,6.5\n", Options{}, firstRows + " | 3 a=5.5 b=6.5"},
		"reordered":          {first + "b,t,a\n6,3,5\n8,4,7\n", Options{}, firstRows + " | 3 a=5 b=6 | 4 a=7 b=8"},
		"added":              {first + "t,c,a,b\n3,9.5,5.5,6.5\n", Options{}, firstRows + " | 3 a=5.5 b=6.5 c=9.5"},
		"removed, and back":  {first + "t,b\n3,6.5\nt,a,b\n4,7.5,8.5\n", Options{}, firstRows + " | 3 b=6.5 | 4 a=7.5 b=8.5"},
		"two headers":        {first + "t,b,a\nt,b,a\n3,6.5,5.5\n", Options{}, firstRows + " | 3 a=5.5 b=6.5"},
		"a header, and ends": {first + "t,b,a\n", Options{}, firstRows},
		"a byte-order mark":  {first + "\ufefft,b,a\n3,6.5,5.5\n", Options{}, firstRows + " | 3 a=5.5 b=6.5"},
		"other words":        {first + "x,y,z\n3,5.5,6.5\n", Options{}, firstRows + " | !4 | 3 a=5.5 b=6.5"},
		"no times":           {"a,b\n1.5,2.5\nb,a\n4.5,3.5\n", Options{}, "a=1.5 b=2.5 | a=3.5 b=4.5"},
		"decimal commas":     {"a;b\n1,5;2,5\nb;a\n4,5;3,5\n", Options{}, "a=1.5 b=2.5 | a=3.5 b=4.5"},
		"excluded by place":  {first + "t,b,a,c\n3,6.5,5.5,9.5\n", Options{Exclude: []string{"1"}}, "1 b=2.5 | 2 b=4.5 | 3 b=6.5 c=9.5"},
		"chosen":             {first + "t,c,b,a\n3,9.5,6.5,5.5\n", Options{Columns: []string{"a"}}, "1 a=1.5 | 2 a=3.5 | 3 a=5.5"},

		"keys come and go": {`{"t":1,"a":1.5}` + "\n" + `{"t":2,"b":2.5,"a":3.5}` + "\n" + `{"t":3,"c":4.5}` + "\n", Options{}, "1 a=1.5 | 2 a=3.5 b=2.5 | 3 c=4.5"},
		"chosen keys":      {`{"a":1.5,"b":1}` + "\n" + `{"c":2.5,"a":3.5}` + "\n", Options{Columns: []string{"a"}}, "a=1.5 | a=3.5"},

		"long":           {"t,name,v\n1,a,1.5\n1,b,2.5\n2,b,4.5\n2,c,9.5\n3,a,5.5\n", long, "1 a=1.5 b=2.5 | 2 b=4.5 c=9.5 | 3 a=5.5"},
		"long, excluded": {"t,name,v\n1,a,1.5\n1,b,2.5\n2,b,4.5\n2,a,3.5\n", Options{Long: long.Long, Exclude: []string{"b"}}, "1 a=1.5 | 2 a=3.5"},
		"long, repeats":  {"t,name,k,v\n1,a,x,1\n1,b,x,2\n1,a,x,4\n2,a,x,3\n2,a,x,5\n", Options{Long: Long{"t", "name+k", "v"}, Repeats: RepeatsMean}, "1 a/x=2.5 b/x=2 | 2 a/x=4"},
		"long JSON":      {`{"t":1,"name":"a","v":1.5}` + "\n" + `{"v":2.5,"t":2,"name":"b"}` + "\n", long, "1 a=1.5 | 2 b=2.5"},
	} {
		t.Run(name, func(t *testing.T) {
			if got := followed(t, trickle(c.input), c.opts); got != c.want {
				t.Errorf("line by line: got %s\nwant %s", got, c.want)
			}
			if got := followed(t, strings.NewReader(c.input), c.opts); got != c.want {
				t.Errorf("all at once: got %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestLongFormatStreams(t *testing.T) {
	opts := Options{Long: Long{"t", "name", "v"}}
	in := &paced{lines: []string{"t,name,v\n1,a,1.5\n", "1,b,2.5\n", "2,a,3.5\n", "2,b,4.5\n", "3,a,5.5\n", "3,b,6.5\n"}}
	s, err := FollowStream(t.Context(), in, "in", opts)
	for row := 1; row <= 2; row++ {
		if err == nil {
			_, err = s.Next()
		}
		if err != nil || in.given != 2*row+1 {
			t.Fatalf("row %d took %d lines: %v", row, in.given, err)
		}
	}
	faults := "t,name,v\n1,a,1.5\n1,a,7.5\n1,a,1.5\n2,a,3.5\n1,b,2.5\n2,,2.5\n,b,2.5\n2.0,b,4.5\n"
	if got, want := followed(t, &paced{lines: slices.Collect(strings.Lines(faults))}, opts), "!3 | 1 a=1.5 | !6 | !7 | !8 | 2 a=3.5 b=4.5"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, want := followed(t, trickle("t,name,v\n1,a,1.5\nv,name,t\n2.5,b,1\n3.5,a,2\n"), opts), "1 a=1.5 b=2.5 | 2 a=3.5"; got != want {
		t.Errorf("a reordered header gave %s, want %s", got, want)
	}
	opts.Columns = []string{"b"}
	for input, want := range map[string]string{"1,a,1.5\n2,b,2.5\n": "2 b=2.5", "1,a,1.5\n": "in: --columns and --exclude leave no series"} {
		if got := followed(t, trickle("t,name,v\n"+input), opts); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	opts.Columns = nil
	bySeries := "t,name,v\n" + numbered(10, "@,a,1.5\n") + numbered(10, "@,b,2.5\n")
	if got, want := followed(t, &paced{lines: []string{bySeries}}, opts), numbered(10, " | @ a=1.5 b=2.5")[3:]; got != want {
		t.Errorf("one series after another gave %s, want %s", got, want)
	}
}

// Each series lasts two rows.
func TestNamesStayBounded(t *testing.T) {
	const rows = 9000
	for format, opts := range map[string]Options{
		`{"t":%[1]d,"s%[1]d":0.5,"s%[2]d":1.5}`: {},
		"%[1]d,s%[1]d,0.5\n%[1]d,s%[2]d,1.5":    {Long: Long{"0", "1", "2"}, Header: NoHeader},
	} {
		in := new(paced)
		for i := range rows {
			in.lines = append(in.lines, fmt.Sprintf(format+"\n", i, i+1))
		}
		s, err := FollowStream(t.Context(), in, "in", opts)
		for i := 0; i < rows && err == nil; i++ {
			var row []float64
			row, err = s.Next()
			if j := slices.Index(s.Names(), fmt.Sprint("s", i)); err != nil || j < 0 || row[j] != 0.5 || s.Time() != fmt.Sprint(i) || len(row) > 3*censusRows {
				t.Fatalf("%s, row %d at %s: %d series, of which its own is %d; %v", format, i, s.Time(), len(row), j, err)
			}
		}
		if err != nil {
			t.Error(err)
		}
	}
}

func TestCompareTime(t *testing.T) {
	for _, c := range []struct {
		row, label string
		order      int
		ordered    bool
	}{
		{"2024-03-01", "2024-02-29T23:00:00Z", 1, true}, {"9", "10", -1, true}, {"13/01/2024", "02/02/2024", -1, true},
		{"06/01/2024", "05/03/2024", 0, false}, {"10:00", "09:00", 0, false}, {"2024-03-01", "", 0, false},
	} {
		s, err := FollowStream(t.Context(), strings.NewReader("time,a\n"+c.row+",1.5\n"), "in", Options{})
		if err == nil {
			_, err = s.Next()
		}
		if err != nil {
			t.Fatal(err)
		}
		if order, ordered := s.CompareTime(c.label); order != c.order || ordered != c.ordered {
			t.Errorf("%+v: got %d, %v", c, order, ordered)
		}
	}
}
