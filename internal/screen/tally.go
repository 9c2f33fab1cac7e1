package screen

import "github.com/hdcd-go/hdcd/internal/store"

// A tally is ΣC² and ΣC⁸, before weighting, for each split of a tile's pieces.
type tally struct {
	sum2, sum8 []float32
	tails      []float32 // likewise for each of the limits' tails, one after another
	// The same sums over the series of the largest magnitude in the tile, which
	// bound its rounding errors.
	peaks2, peaks8 float64
}

func (t *tally) reset(size, tails int) {
	if size > cap(t.sum2) {
		room := size + size/8 // later passes are about as large
		t.sum2, t.sum8 = make([]float32, room), make([]float32, room)
	}
	*t = tally{sum2: t.sum2[:size], sum8: t.sum8[:size], tails: store.Resized(t.tails, size*tails)}
	clear(t.sum2)
	clear(t.sum8)
	clear(t.tails)
}

func (t *tally) tail(k int) []float32 { return t.tails[k*len(t.sum2):] }

func (t *tally) notePeak(peak float64, series int) {
	t.peaks2 += float64(series) * peak * peak
	t.peaks8 += float64(series) * eighthPower(peak)
}

func (t *tally) add(other *tally) {
	for i := range t.sum2 {
		t.sum2[i] += other.sum2[i]
		t.sum8[i] += other.sum8[i]
	}
	for i, sum := range other.tails {
		t.tails[i] += sum
	}
	t.peaks2 += other.peaks2
	t.peaks8 += other.peaks8
}
