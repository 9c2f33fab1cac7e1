package text

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
)

// FuzzReader checks that fields written by encoding/csv come back, however the
// bytes arrive.
func FuzzReader(f *testing.F) {
	f.Add("1.5", `say "x"`, "two\nlines, one comma", true)
	f.Add("-", "", `""`, false)
	f.Fuzz(func(t *testing.T, a, b, c string, crlf bool) {
		want := []string{"7", a, b, c, "1e3"}
		for _, field := range want {
			if strings.ContainsAny(field, "\r") || crlf && strings.Contains(field, "\n") ||
				strings.Trim(field, " \t\x00\x1a") != field || strings.Count(field, "\n") > 1000 {
				t.Skip("line ends are translated and padding is trimmed")
			}
		}
		var file strings.Builder
		w := csv.NewWriter(&file)
		w.UseCRLF = crlf
		_ = w.WriteAll([][]string{want, want})
		r := NewReader(NewBuffer(iotest.OneByteReader(strings.NewReader(file.String())), false), ',')
		for range 2 {
			rec, err := r.Next()
			if err != nil {
				t.Fatal(err)
			}
			var got []string
			for j := range rec.Len() {
				got = append(got, string(rec.Text(j)))
			}
			if !slices.Equal(got, want) || rec.Values[4] != 1000 {
				t.Fatalf("got %q, want %q", got, want)
			}
		}
	})
}

// transcript describes every record of input. A cell that only the kernels read
// as a number is given the value that the slow path would find for it.
func transcript(input string, delimiter byte, threads int) []string {
	r := NewReader(NewBuffer(strings.NewReader(input), false), delimiter)
	var lines []string
	for {
		switch len(lines) {
		case 2:
			defer r.ReadAhead(threads)()
		case 9000:
			r.SetMark(',')
		}
		rec, err := r.Next()
		if err == io.EOF {
			return lines
		} else if err != nil {
			lines = append(lines, err.Error())
			continue
		}
		line := fmt.Appendln(nil, rec.Line, rec.Comment)
		for j, v := range rec.Values {
			if math.IsNaN(v) && j < rec.Len()-rec.Finite {
				if parsed, ok := number.Parse(rec.Text(j), r.mark); ok {
					v = parsed
				}
			}
			line = strconv.AppendUint(append(append(line, rec.Text(j)...), '='), math.Float64bits(v), 16)
		}
		lines = append(lines, string(line))
	}
}

func checkBatchesAgainstSplit(t *testing.T, input string, delimiter byte) {
	var want []string
	kerneltest.EachSet(t, func(t *testing.T) {
		for _, threads := range []int{1, 3} {
			got := transcript(input, delimiter, threads)
			if want == nil { // the Go set comes first, and has no batches
				want = got
			}
			if len(got) != len(want) {
				t.Fatalf("%d records, not %d", len(got), len(want))
			}
			for i := range got {
				if got[i] != want[i] {
					t.Fatalf("on %d threads:\n got %.300q\nwant %.300q", threads, got[i], want[i])
				}
			}
		}
	})
}

func TestBatchesAgreeWithSplit(t *testing.T) {
	odd := []string{"", "NA", " 1.5", "2 ", `"3"`, "\"a\nb\"", `"x""y"`, `"a;b c"`, `"open`, "# no", "1e-30", "1e5", "1,5", "2024-01-31", "\t", "\x00", "\r"}
	for i, delimiter := range []byte{';', Spaces, '\t', OneColumn} {
		if testing.Short() && i > 0 {
			break
		}
		random := rand.New(rand.NewPCG(uint64(i), 1))
		var input []byte
		for line := 0; len(input) < 4*chunkSize; line++ {
			cells := 1 + random.IntN(12)
			if line == 4000 {
				cells = chunkSize / 8 // longer than a chunk
			}
			for range cells {
				if random.IntN(40) == 0 && cells < 100 {
					input = append(input, odd[random.IntN(len(odd))]...)
				} else {
					input = strconv.AppendFloat(input, random.NormFloat64(), 'f', random.IntN(18), 64)
				}
				input = append(input, delimiter)
			}
			input = append(input[:len(input)-1], []string{"\n", "\r\n", "\r", "\n\n"}[i]...)
		}
		checkBatchesAgainstSplit(t, string(input[:len(input)-2]), delimiter)
	}
}

func FuzzBatches(f *testing.F) {
	f.Add("1.5;-2e-03;x\r\n\"a\nb\";;7\n", uint8(0))
	f.Add("1  2\t3\n4 5 6\n", uint8(1))
	f.Fuzz(func(t *testing.T, input string, which uint8) {
		checkBatchesAgainstSplit(t, strings.Repeat(input, 3), []byte{';', Spaces, ',', OneColumn}[which%4])
	})
}
