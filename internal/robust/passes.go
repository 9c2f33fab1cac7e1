package robust

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/kernels"
)

// ScaleInPasses is Scaler.Scale for a series of m that does not fit in memory. It
// takes about five passes, and the caller must then check ctx and m for errors.
func ScaleInPasses(ctx context.Context, m store.Matrix, series int, room []float64) (scale float64, fallback bool) {
	return longSeries{ctx, m, series, room}.scale()
}

type longSeries struct {
	ctx    context.Context
	matrix store.Matrix
	series int
	room   []float64
}

// The room holds a run of values, their differences, a histogram, and then the
// values that might be the median.
const (
	runValues     = 1 << 14
	histogramBits = 16
)

// runs yields the observed values in runs, each starting with the last of the one before.
func (s longSeries) runs(yield func([]float64) bool) {
	run := s.room[:0]
	n, _ := s.matrix.Dims()
	for t := 0; t < n && s.ctx.Err() == nil && s.matrix.Err() == nil; t += runValues - 1 {
		count := min(runValues-1, n-t)
		fresh := run[len(run):][:count]
		s.matrix.Mirror().CopyBlock(fresh, count, s.series, 1, t, count)
		run = run[:len(run)+len(dropMissing(fresh, fresh))]
		if len(run) < 2 {
			continue
		}
		if !yield(run) {
			return
		}
		run = append(run[:0], run[len(run)-1])
	}
}

func (s longSeries) scale() (scale float64, fallback bool) {
	buffer := s.room[runValues : 2*runValues]
	count, total := 0, 0.0
	for x := range s.runs {
		count, total = count+len(x)-1, total+kernels.Differences(buffer, x)
	}
	switch {
	case count+1 < MinRows || total == 0:
		return 0, false
	case !Finite(total):
		return math.NaN(), false
	}
	median := s.median(count, func(x []float64) { kernels.Differences(buffer, x) })
	mad := s.median(count, func(x []float64) { kernels.Deviations(buffer, x, median) })

	var typical [3]float64
	seen := 0
	for x := range s.runs {
		for i, t := range roundingRows(count + 1) {
			if t >= seen && t < seen+len(x) {
				typical[i] = x[t-seen]
			}
		}
		seen += len(x) - 1
	}
	rounding := roundingLevel(typical[0], typical[1], typical[2])
	if mad > rounding {
		return madToDeviation * mad, false
	}
	j := newJumps(median, rounding)
	for x := range s.runs {
		j.measure(x)
	}
	for x := range s.runs {
		j.correlate(x)
	}
	scale = j.scale(count + 1)
	return scale, scale > 0
}

// median returns that of the count values which derive writes, run by run, to the
// second buffer. Each pass settles 16 more of the middle values' leading bits,
// until those that share them are few enough to sort.
func (s longSeries) median(count int, derive func(run []float64)) float64 {
	histogram, spare := s.room[2*runValues:][:1<<histogramBits], s.room[2*runValues+1<<histogramBits:]
	var prefix uint64
	unknown := uint(64) // bits
	// sharing yields the keys that start with the prefix.
	sharing := func(yield func(uint64) bool) {
		for x := range s.runs {
			derive(x)
			for _, v := range s.room[runValues:][:len(x)-1] {
				if key := sortKey(v); key>>unknown == prefix && !yield(key) {
					return
				}
			}
		}
	}
	low, high := (count-1)/2, count/2 // the ranks among them
	const worthSorting = 16           // one part in so many
	for most := min(len(spare), count/worthSorting+1); count > most; {
		clear(histogram)
		shift := unknown - histogramBits
		for key := range sharing {
			histogram[uint16(key>>shift)]++
		}
		bin := 0
		for ; bin < len(histogram)-1 && low >= int(histogram[bin]); bin++ {
			low, high = low-int(histogram[bin]), high-int(histogram[bin])
		}
		narrower := prefix<<histogramBits | uint64(bin)
		count = int(histogram[bin])
		if high >= count {
			return middleAcross(sharing, (narrower+1)<<shift)
		}
		prefix, unknown = narrower, shift
		if unknown == 0 {
			return fromSortKey(prefix)
		}
	}
	kept := spare[:0]
	for key := range sharing {
		kept = append(kept, fromSortKey(key))
	}
	if len(kept) != count { // the reading was cut short
		return 0
	}
	slices.Sort(kept)
	return meanOfPair(kept[low], kept[high])
}

// middleAcross returns the mean of the last value before a key and the first from it on.
func middleAcross(keys iter.Seq[uint64], boundary uint64) float64 {
	below, above := uint64(0), uint64(math.MaxUint64)
	for key := range keys {
		if key < boundary {
			below = max(below, key)
		} else {
			above = min(above, key)
		}
	}
	return meanOfPair(fromSortKey(below), fromSortKey(above))
}

func meanOfPair(a, b float64) float64 { return kernels.Median([]float64{a, b}, make([]float64, 2)) }

// sortKey returns an integer that orders as x does.
func sortKey(x float64) uint64 {
	bits := math.Float64bits(x)
	return bits ^ (uint64(int64(bits)>>63) | 1<<63)
}

func fromSortKey(key uint64) float64 {
	return math.Float64frombits(key ^ (uint64(int64(^key)>>63) | 1<<63))
}
