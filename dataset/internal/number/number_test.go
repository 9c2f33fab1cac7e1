package number

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

// checkScan compares Scan with strconv, and reports whether it gave a value.
func checkScan(t *testing.T, text string) bool {
	got, end := Scan([]byte(text+strings.Repeat("\n", Padding)), 0, '.')
	if math.IsNaN(got) {
		return false
	}
	if want, err := strconv.ParseFloat(text[:end], 64); err != nil || math.Float64bits(got) != math.Float64bits(want) {
		t.Fatalf("Scan(%q) = %v, want %v, %v", text[:end], got, want, err)
	}
	return end == len(text)
}

func TestScanAgreesWithStrconv(t *testing.T) {
	random, trials, read := rand.New(rand.NewPCG(1, 2)), 300000, 0
	if testing.Short() {
		trials = 10000
	}
	for range trials {
		v := random.NormFloat64() * math.Pow10(random.IntN(20)-10)
		if checkScan(t, strconv.FormatFloat(v, "efg"[random.IntN(3)], random.IntN(10)-1, 64)) {
			read++
		}
		// Nineteen digits, and the integers at and beside a tie between two floats.
		checkScan(t, strconv.FormatUint(random.Uint64N(1e19), 10)+"e"+strconv.Itoa(random.IntN(120)-60))
		checkScan(t, strconv.FormatUint((1<<53|random.Uint64N(1<<53)|1)<<random.IntN(9)+random.Uint64N(3)-1, 10))
	}
	if read < trials*95/100 {
		t.Errorf("Scan left %d of %d ordinary numbers to the slow path", trials-read, trials)
	}
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"0", "-0.0", "1.", "1e", "0e", "0e+", "1e-48", "9999999999999999999", "0.00000000000000000000123", "1.2345678901234567890", "9007199254740993", "1,234.5", "(1)"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		scanned := checkScan(t, text)
		got, ok := Parse([]byte(text), '.')
		if want, err := strconv.ParseFloat(text, 64); scanned && !ok || ok && err == nil && got != want {
			t.Errorf("Parse(%q) = %v, %v", text, got, ok)
		}
		Parse([]byte(text), ',')
	})
}

func TestParse(t *testing.T) {
	for mark, cases := range map[byte]map[string]float64{
		'.': {
			"+.5": 0.5, "1,234,567.5": 1234567.5, "12,34,567": 1234567, "1'234": 1234, "−2": -2, "(3.5)": -3.5, "3-": -3,
			"１２．５": 12.5, "-$1,000": -1000, "12 %": 12, "1.5D+02": 150, "TRUE": 1, "-Infinity": math.Inf(-1),
		},
		',': {"1,5": 1.5, "1.234": 1234, "1\u00a0234,5 €": 1234.5, "1\xa0234": 1234, "-1,5E-1": -0.15},
	} {
		for text, want := range cases {
			if got, ok := Parse([]byte(text), mark); !ok || got != want {
				t.Errorf("Parse(%q, %c) = %v, %v", text, mark, got, ok)
			}
		}
	}
	for _, text := range []string{"", "-", ".", "e5", "1e", "1,", "1.2.3", "12,34,5", "0x10", "1_000", "1 2", "2024-01", "31.01.2024", "--1", "nan", "5 kg"} {
		if point, comma := Marks([]byte(text)); point || comma {
			t.Errorf("%q was taken for a number", text)
		}
	}
}
