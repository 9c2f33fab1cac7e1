package dataset

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"
)

// A paced reader gives one line for each call, and counts them.
type paced struct {
	lines []string
	given int
}

func (p *paced) Read(b []byte) (int, error) {
	if p.given == len(p.lines) {
		return 0, io.EOF
	}
	p.given++
	return copy(b, p.lines[p.given-1]), nil
}

func TestStreamDoesNotReadAhead(t *testing.T) {
	for name, c := range map[string]struct{ header, row string }{
		"bare":           {"", "0.5,1.5\n"},
		"bare integers":  {"", "1,2,3\n"},
		"one column":     {"", "5\n"},
		"header":         {"a,b\n", "0.5,1.5\n"},
		"dated":          {"# log\ndate;a\n", "2024-01-01;1,5\r\n"},
		"timed":          {"t,a\n", "0,1.5\n"},
		"indexed":        {",a,b\n", "0,1.5,2\n"},
		"CR":             {"a b\r", "0.5 1.5\r"},
		"arrays":         {"", "[0.5,1.5]\n"},
		"objects":        {"", "{\"time\":\"10:00\",\"a\":1}\n"},
		"blank after it": {"", "{\"a\":1}\n\n"},
	} {
		t.Run(name, func(t *testing.T) {
			in := &paced{lines: []string{c.header + c.row, c.row, c.row, c.row}}
			s, err := NewStream(t.Context(), in, "in", Options{})
			for row := 1; row <= 3; row++ {
				if err == nil {
					_, err = s.Next()
				}
				if err != nil || in.given != row {
					t.Fatalf("row %d took %d lines: %v", row, in.given, err)
				}
			}
		})
	}
}

// Rows that arrive one by one must be read as the whole file is.
func TestLiveLayouts(t *testing.T) {
	for name, c := range map[string]struct{ input, want string }{
		"title and units":  {"Run 7\ndate,a,b\nMultiplier:,1,1\n" + datedCSV[9:], dated},
		"bare counter":     {numbered(9, "@,0.5\n"), "col1" + numbered(9, " | @: 0.5")},
		"starts at zero":   {"0,0.5\n7,0.5\n", "col0,col1 | 0 0.5 | 7 0.5"},
		"a time's name":    {"wait_time,a\n5,1\n7,1\n6,1\n", "wait_time,a | 5 1 | 7 1 | 6 1"},
		"text column":      {"a,host\n1,x\n2,x\n3,x\n", "a | 1 | 2 | 3"},
		"late decimals":    {"a;b\n1;2\n1,5;2\n", "a,b | 1 2 | 1.5 2"},
		"first value gone": {"a,b\n1,\n2,3\n,\n4,5\n", "a,b | 1 NaN | 2 3 | NaN NaN | 4 5"},

		"bad rows":        {"a,b\n1,2\n3\n4,x\n5,inf\n6,\"7\nnews\n8,9\n", "a,b | 1 2 | !3 | !4 | !5 | !6 | !7 | 8 9"},
		"bad first value": {"a,b\n1,x\n2,3\n", "a,b | !2 | 2 3"},
		"short first row": {"a,b,c\n1,2\n3,4,5\n", "a,b,c | !2 | 3 4 5"},
		"long first row":  {"a,b\n1,2,3\n4,5\n6,7\n", "a,b | !2 | 4 5 | 6 7"},
		"bad arrays":      {"[1,2\n[3,4]\n[5]\n{\"a\":1}\noops\n[6,7]\n", "col0,col1 | !1 | 3 4 | !3 | !4 | !5 | 6 7"},
		"bad objects":     {"{\"a\":\n{\"a\":1}\n{\"ping\":1}\n{\"a\":\"x\"}\n{\"a\":2,\"b\":3}\n", "a | !1 | 1 | !3 | !4 | 2"},
		"banner":          {"starting up\n{\"a\":1}\n", "a | !1 | 1"},
	} {
		t.Run(name, func(t *testing.T) {
			if got, err := describeStream(trickle(c.input), Options{}); got != c.want {
				t.Errorf("got %s, %v\nwant %s", got, err, c.want)
			}
		})
	}
}

func TestStreamSkipsAnOverlongLine(t *testing.T) {
	const length = 16 << 20
	in := io.MultiReader(strings.NewReader("a,b\n1,2\n"), io.LimitReader(&repeating{body: strings.Repeat("9", 4096)}, length), strings.NewReader("\r\n3,4\n5,x\n"))
	var got string
	if bytes := allocated(func() { got, _ = describeStream(in, Options{}) }); bytes > length/2 {
		t.Errorf("allocated %d bytes", bytes)
	}
	if want := "a,b | 1 2 | !3 | 3 4 | !5"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestStreamDoesNotAllocate(t *testing.T) {
	for name, in := range map[string]*repeating{
		"CSV":     {head: "time,a,b,c\n", body: "30 Jan 2024 10:00,1.5,NA,\"1,234.5\"\n"},
		"arrays":  {body: "[1.5,2,null]\n"},
		"objects": {body: `{"time":"2024-01-30T10:00:00.5Z","a":1.5,"v":[2,null]}` + "\n"},
	} {
		s, err := NewStream(t.Context(), in, "in", Options{})
		if err != nil {
			t.Fatal(err)
		}
		perThousand := testing.AllocsPerRun(2, func() {
			for range sampleRows + 1 {
				if _, err := s.Next(); err != nil {
					t.Fatal(err)
				}
			}
		})
		// simdjson.Parse puts its own error result on the heap, once a call.
		if perThousand > 0 && (name == "CSV" || perThousand > sampleRows+1) {
			t.Errorf("%s: %v allocations in a thousand rows", name, perThousand)
		}
	}
}

func TestStreamNotesWhatItIgnores(t *testing.T) {
	s, err := NewStream(t.Context(), trickle("{\"t\":2,\"a\":1}\n{\"t\":1,\"a\":1,\"b\":2}\n"), "in", Options{})
	for err == nil {
		_, err = s.Next()
	}
	if notes := strings.Join(s.Notes(), "\n"); !strings.Contains(notes, `such as "b"`) || !strings.Contains(notes, "time goes back at line 2") {
		t.Errorf("notes are %q", notes)
	}
}

func TestStreamStopsAtAFailure(t *testing.T) {
	failure := errors.New("cable pulled")
	r, w := io.Pipe()
	go func() {
		_, _ = io.WriteString(w, "a,b\n1,2\n3,4")
		w.CloseWithError(failure)
	}()
	if got, err := describeStream(r, Options{}); !errors.Is(err, failure) {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestStreamPlacesTheCallersFault(t *testing.T) {
	for want, c := range map[string]struct {
		input string
		opts  Options
	}{
		`in: line 3, column "b": too large`:       {"title\na,b\n1,2\n", Options{}},
		`in: row 1, column "col1": too large`:     {npyFile("<f8", false, "(1, 2)", []float64{1, 2}), Options{}},
		`in: time point 1, column "b": too large`: {"a,1,5\nb,2,7\n", Options{SeriesInRows: true}},
	} {
		s, err := NewStream(t.Context(), strings.NewReader(c.input), "in", c.opts)
		if err == nil {
			_, err = s.Next()
		}
		if err == nil {
			err = s.Fault(1, errors.New("too large"))
		}
		if err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestStreamThatIsReadWholeCanBeCancelledAndClosed(t *testing.T) {
	const input = "a,1,5\nb,2,7\n"
	opts := Options{SeriesInRows: true, MaxMemory: 1}
	if got, err := describeStream(trickle(input), opts); got != "a,b | 1 2 | 5 7" {
		t.Errorf("from disk: %s, %v", got, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, err := NewStream(ctx, trickle(input), "in", opts)
	if err != nil || s.Close() != nil || s.Close() != nil {
		t.Fatal("it cannot be opened and closed", err)
	}
	if _, err := s.Next(); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("after Close: %v", err)
	}
	cancel()
	if _, err := NewStream(ctx, trickle(input), "in", opts); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestStreamKeepsTheRowThatProvesALateSeries(t *testing.T) {
	input := "a,b\n" + strings.Repeat("1.5,\n", sampleRows) + "2.5,offline\n3.5,4\n"
	s, err := NewStream(t.Context(), strings.NewReader(input), "in", Options{})
	var row []float64
	for i := 0; i < sampleRows+2 && err == nil; i++ {
		row, err = s.Next()
	}
	if err != nil || !slices.Equal(row, []float64{3.5, 4}) || !slices.Equal(s.Notes(), []string{`took the text in column "b" as missing values (first at line 1002)`}) {
		t.Errorf("got %v, %v and %q", row, err, s.Notes())
	}
}

func TestStreamNotesRepeatedTimes(t *testing.T) {
	s, err := NewStream(t.Context(), strings.NewReader("date,value\n"+numbered(9, "2024-01-1@,1\n2024-01-1@,5\n")), "in", Options{})
	for err == nil {
		_, err = s.Next()
	}
	if notes := strings.Join(s.Notes(), "\n"); !strings.Contains(notes, "give --long") {
		t.Errorf("notes are %q", notes)
	}
}
