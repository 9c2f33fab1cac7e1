package kinds

import (
	"math"
	"slices"
)

// slowWaves is how many of a window's slowest cosines tell how the series move together at a bend's scale.
const slowWaves = 14

// A part is what one series says of a bend. It is zero if the series cannot tell.
type part struct {
	// evidence is twice the log likelihood ratio of the bend against a line, each under its best noise.
	evidence float64
	// score is the same under the line's noise alone. It has less power, and keeps a mean near 1 without a bend.
	score                float64
	told, sloped         bool // sloped: the slope before is clearly not 0
	before, after, level float64
	waves                [slowWaves]float32 // of what the bend leaves, with unit length
}

func (w *worker) judge(f *frame, row int) part {
	const clearly = 3
	best, loudness := w.fit(f, bendAt(row)), f.loudness(row)
	straight, noise := f.straight()
	f.first, f.last = noise, noise
	unchanged := w.fit(f, bendAt(row))
	// A bend takes up slow noise, and what is left looks calmer than it is. The marginal likelihood makes it pay for that.
	price := math.Log(max(1, best.information/unchanged.information))
	p := part{
		told: true, score: max(0, straight-unchanged.deviance) / loudness,
		evidence: max(0, straight-unchanged.deviance, straight-best.deviance-price) / loudness,
		before:   best.slope, after: best.slope + best.size, level: f.level,
		// The slope of one side is less sure than that of the whole, by the cube of their lengths.
		sloped: square(best.slope) > square(clearly)*best.variance*math.Pow(float64(f.end-f.start)/float64(row-f.start), 3),
	}
	var waves [slowWaves]float64
	length := math.SmallestNonzeroFloat64
	for i := range waves {
		k := i + 2
		left := f.coefficients[k] - (best.slope-f.chord)*w.line.coefficients[k] - best.size*w.other.coefficients[k]
		waves[i] = left * math.Sqrt(f.weights[k][best.noise])
		length += square(waves[i])
	}
	for i, v := range waves {
		p.waves[i] = float32(v / math.Sqrt(length))
	}
	return p
}

// dependence returns tr R² for the correlation matrix R of the series that told, and a bound on
// its largest eigenvalue. Products of different waves, summed over the series, have that variance.
func dependence(parts []part) (trace, largest float64) {
	var products [slowWaves][slowWaves]float64
	series := 0.0
	for i := range parts {
		if p := &parts[i]; p.told {
			series++
			for k, a := range p.waves {
				for l, b := range p.waves[:k] {
					products[k][l] += float64(a) * float64(b)
				}
			}
		}
	}
	const pairs = slowWaves * (slowWaves - 1) / 2
	for k := range products {
		for _, v := range products[k][:k] {
			trace += square(v) * slowWaves * (slowWaves + 2) / pairs
		}
	}
	// The estimate falls short of one strong factor by about the share of a wave, and chance is not dependence.
	trace = max(series, min(trace*(1+2.0/slowWaves), square(series)))
	return trace, 1 + math.Sqrt(max(0, trace-series*chanceDependence))
}

// chanceDependence is how far the estimate of tr R² often exceeds that of independent series.
const chanceDependence = 1.4

// surprise is minus the logarithm of a bound on the chance of so much evidence at one place: in the
// clearest 1, 2, 4, … series, or in all. It also returns how many series that takes.
func surprise(parts []part) (most float64, sparsity int) {
	var evidence []float64
	var scores float64
	for i := range parts {
		if parts[i].told {
			evidence, scores = append(evidence, parts[i].evidence), scores+parts[i].score
		}
	}
	slices.Sort(evidence)
	slices.Reverse(evidence)
	trace, largest := dependence(parts)
	p, sum := float64(len(evidence)), 0.0
	for i, e := range evidence {
		sum += e
		// There are at most (ep/t)^t choices of so many series.
		if t := float64(i + 1); (i+1)&i == 0 && sum > t {
			x := (chiSurprise(sum, t) - t*math.Log(p/t) - (t - 1)) / min(t, largest)
			if x > most {
				most, sparsity = x, i+1
			}
		}
	}
	// The bound of Laurent and Massart (2000): the excess is at most 2√(x·tr R²) + 2x·largest.
	if excess := scores - diffuseMean*p; excess > 0 {
		if x := square((math.Sqrt(trace+2*largest*excess) - math.Sqrt(trace)) / (2 * largest)); x > most {
			most, sparsity = x, len(evidence)
		}
	}
	return most, sparsity
}

// surpriseAlone is surprise for the evidence of one series among so many.
func surpriseAlone(evidence float64, among int) float64 {
	return chiSurprise(max(1, evidence), 1) - math.Log(float64(among))
}

// chiSurprise is about minus the logarithm of the chance that χ² exceeds a sum, which is at least its
// degrees of freedom. It is Chernoff's bound, with the factor by which that is loose far out.
func chiSurprise(sum, freedom float64) float64 {
	return (sum-freedom-freedom*math.Log(sum/freedom))/2 + math.Log(max(1, (sum-freedom)*math.Sqrt(math.Pi/freedom)))
}
