package text

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/kernels"
)

func TestAppendEnds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	kerneltest.EachSet(t, func(t *testing.T) {
		kerneltest.EachFence(t, func(t *testing.T, fence kerneltest.Fence) {
			for length := range 200 {
				if length%50 == 49 {
					length += 2 * pieceBytes
				}
				alphabet := []string{";", "01234567;", ";\r\n,\x8a\xbb0", "0"}[random.IntN(4)]
				text, from := make([]byte, length), random.IntN(1+length/4)
				want := []int32{-1}
				for i := range text {
					text[i] = alphabet[random.IntN(len(alphabet))]
					if i >= from && strings.IndexByte(";\r\n", text[i]) >= 0 {
						want = append(want, int32(i))
					}
				}
				room := kerneltest.Guarded(fence, make([]int32, 1+length-from+blockBytes))
				got := AppendEnds(append(room[:0], -1), kerneltest.Guarded(fence, text), from, ';')
				if !slices.Equal(got, want) {
					t.Fatalf("%q from %d:\n got %v\nwant %v", text, from, got, want)
				}
			}
		})
	})
}

// convert joins fields with semicolons, and checks Decimals against the Go loop
// and strconv. It returns how many fields came out as NaN.
func convert(t *testing.T, fence *kerneltest.Fence, fields []string, mark byte) (refused int) {
	t.Helper()
	text, got := []byte(strings.Join(fields, ";")), make([]float64, len(fields))
	ends := []int32{-1}
	for i, field := range fields {
		ends = append(ends, ends[i]+1+int32(len(field)))
	}
	if fence != nil {
		text, ends, got = kerneltest.Guarded(*fence, text), kerneltest.Guarded(*fence, ends), kerneltest.Guarded(*fence, got)
	}
	Decimals(got, text, ends, mark)
	for i, field := range fields {
		if loop := decimal([]byte(field), mark); math.Float64bits(got[i]) != math.Float64bits(loop) {
			t.Fatalf("%q is %v, but %v by the Go loop", field, got[i], loop)
		}
		want, err := strconv.ParseFloat(strings.Replace(field, string(mark), ".", 1), 64)
		if math.IsNaN(got[i]) {
			refused++
		} else if err != nil || math.Float64bits(got[i]) != math.Float64bits(want) {
			t.Fatalf("%q is %v, not %v (%v)", field, got[i], want, err)
		}
	}
	return refused
}

func generate(count int, field func(*rand.Rand) string) []string {
	if testing.Short() {
		count /= 10
	}
	random, fields := rand.New(rand.NewPCG(3, 4)), make([]string, count)
	for i := range fields {
		fields[i] = field(random)
	}
	return fields
}

func formatted(format string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		return fmt.Sprintf(format, (1-2*float64(r.IntN(2)))*math.Pow(10, 6*r.Float64()-3))
	}
}

var formats = []string{"%.0f", "%.3f", "%.6f", "%v", "%.17f", "%.3E", "%.18e"}

func TestDecimalsReadTheUsualFormats(t *testing.T) {
	for _, format := range formats {
		fields := generate(20000, formatted(format))
		kerneltest.EachSet(t, func(t *testing.T) {
			if refused := convert(t, nil, fields, '.'); refused > 0 {
				t.Errorf("%s: %d of %d were left to the caller", format, refused, len(fields))
			}
		})
	}
}

func TestDecimalsOfAnyBytes(t *testing.T) {
	fields := generate(200000, func(r *rand.Rand) string {
		field := make([]byte, r.IntN([]int{6, 9, 30, 300}[r.IntN(4)]))
		for i := range field {
			field[i] = byte('0' + r.IntN(10))
		}
		for range min(len(field), r.IntN(4)) {
			const odd = "...,,--+eE /:\x00\xae\xb0"
			field[r.IntN(2)*r.IntN(len(field))] = odd[r.IntN(len(odd))]
		}
		return string(field) + []string{"", "", "", "e-03", "E+11", "e-19", "e-", "e+1x", "e-:1", "e5"}[r.IntN(10)]
	})
	short := slices.DeleteFunc(slices.Clone(fields), func(field string) bool { return len(field) > 8 })
	edges := []string{"", "-", ".", "-.", "-0", "-0.0", ".5", "5.", "e-05", "-e-05", ".e+00", "0e-22", "1e-23", "1e+01", "--1",
		strings.Repeat(".", 23), strings.Repeat("9", 23), strings.Repeat("9", 24), "." + strings.Repeat("9", 22)}
	kerneltest.EachSet(t, func(t *testing.T) {
		for _, fields := range [][]string{fields, short, slices.Repeat(edges, 9)} {
			convert(t, nil, fields, '.')
			convert(t, nil, fields, ',')
		}
	})
}

// The hardest numbers to round are those next to the midpoint of two floats.
func TestDecimalsNearHalfway(t *testing.T) {
	fields := generate(30000, func(r *rand.Rand) string {
		v := math.Pow(10, 22*r.Float64())
		middle := new(big.Float).SetPrec(64).SetFloat64(v)
		middle.Add(middle, big.NewFloat((math.Nextafter(v, 2*v)-v)/2))
		text := middle.Text('f', 22)
		return text[:max(strings.IndexByte(text, '.'), maxLength-r.IntN(6))]
	})
	kerneltest.EachSet(t, func(t *testing.T) {
		if refused := convert(t, nil, fields, '.'); refused == 0 || refused > len(fields)/2 {
			t.Errorf("%d of %d were left to the caller, as only exact ties should be", refused, len(fields))
		}
	})
}

func TestDecimalsStayInTheirSlices(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		kerneltest.EachFence(t, func(t *testing.T, fence kerneltest.Fence) {
			for _, format := range []string{"%.0f", "%.18e"} {
				fields := generate(400, formatted(format))
				for count := range 40 {
					convert(t, &fence, fields[:count], '.')
				}
			}
		})
	})
}

func BenchmarkFields(b *testing.B) {
	defer func(previous kernels.Set) { _ = kernels.Use(previous) }(kernels.Active())
	for _, set := range kernels.Available() {
		for _, format := range formats {
			b.Run(set.String()+"/"+format, func(b *testing.B) {
				_ = kernels.Use(set)
				fields := generate(4096, formatted(format))
				text, dst, ends := []byte(strings.Join(fields, ",")+"\n"), make([]float64, len(fields)), []int32{-1}
				for b.Loop() {
					ends = AppendEnds(ends[:1], text, 0, ',')
					Decimals(dst, text, ends, '.')
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(dst)), "ns/field")
			})
		}
	}
}
