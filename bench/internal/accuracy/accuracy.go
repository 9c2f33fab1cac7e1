// Package accuracy scores hdcd.Detect on simulated data. docs/noise.md describes the
// changes and the measures.
package accuracy

import (
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/internal/posterior"
	"github.com/hdcd-go/hdcd/sim"
)

// A Case is a noise on n time points of p series.
type Case struct {
	N, P  int
	Noise sim.Noise
}

// Scores are the fields of the same names in bench.Score.
type Scores struct {
	FalseAlarms, Clear, Faint, Coverage, Width, Precision, Recall float64
}

// nearness is how near a found change must be to count, in n rows.
func nearness(n int) int { return max(5, n/50) }

// The energies of the planted changes: the squared norm of a step, in long-run
// deviations, times the length of a segment, as multiples of the detection rate
// r(k) of Moen, Glad and Tveten. ESAC finds about half of the changes at 4.
const clearEnergy, faintEnergy = 16, 5

// Measure runs a detector on data with no change, with clear changes and
// with faint ones. The changes cut the rows evenly, and move in turn a few
// series, all of them and one.
func Measure(ctx context.Context, c Case, opts hdcd.Options, runs int) (Scores, error) {
	var alarms, clear, faint, covered, right, named, width, oracle share
	for run := range runs {
		for _, energy := range []float64{0, clearEnergy, faintEnergy} {
			// Rare events need the most runs.
			if energy > 0 && run%2 == 1 {
				continue
			}
			data, err := sim.Spec{N: c.N, P: c.P, Noise: c.Noise, Changes: c.changes(energy), Seed: opts.Seed + uint64(run)}.Generate()
			if err != nil {
				return Scores{}, err
			}
			result, err := hdcd.Detect(ctx, data.Matrix(), opts)
			if err != nil {
				return Scores{}, err
			}
			f1 := sim.F1(data.Indices(), result.Indices(), nearness(c.N))
			switch energy {
			case 0:
				alarms.count(len(result.Changes)+len(result.Bursts) > 0)
			case clearEnergy:
				clear.add(f1)
			default:
				faint.add(f1)
			}
			for k, truth := range data.Changes {
				found, ok := match(result.Changes, truth.Index, c.N/8)
				if !ok {
					continue
				}
				covered.count(sim.Covers(truth.Index, found.Confidence))
				if c.Noise == (sim.Gaussian{}) {
					width.add(float64(found.Confidence[1] - found.Confidence[0] + 1))
					oracle.add(float64(oracleWidth(data, k)))
				}
				if energy == clearEnergy && len(truth.Series) < c.P {
					scoreNames(found, truth, &right, &named)
				}
			}
		}
	}
	return Scores{alarms.mean(), clear.mean(), faint.mean(), covered.mean(), width.mean() / max(oracle.mean(), 1), right.mean(), named.mean()}, nil
}

func (c Case) changes(energy float64) []sim.Change {
	if energy == 0 {
		return nil
	}
	sparsities := []int{min(c.P, max(2, int(math.Cbrt(float64(c.P))))), c.P, 1}
	if c.N < 200 {
		sparsities = sparsities[:2]
	}
	changes := sim.Evenly(c.N, len(sparsities), 0, 0)
	for i, k := range sparsities {
		changes[i].Sparsity = k
		changes[i].Size = math.Sqrt(energy * detectionRate(k, c.N, c.P) * longRunVariance(c.Noise) / float64(changes[0].Index))
	}
	return changes
}

// detectionRate is r(k), with n⁴ for n as in ESAC's penalty.
func detectionRate(k, n, p int) float64 {
	logN := 4 * math.Log(float64(n))
	if dense := math.Sqrt(float64(p) * logN); float64(k) >= dense/2 {
		return max(dense, logN)
	}
	return max(float64(k)*math.Log(math.E*float64(p)*logN/float64(k*k)), logN)
}

// longRunVariance is the variance of a long mean of the noise, times its length.
// Spikes do not count, unless autocorrelation has smeared them out.
func longRunVariance(noise sim.Noise) float64 {
	switch noise := noise.(type) {
	case sim.StudentT:
		return noise.DF / max(noise.DF-2, 1)
	case sim.AR:
		return longRunVariance(noise.Noise) * (1 + noise.Coefficient) / (1 - noise.Coefficient)
	case sim.Spikes:
		return longRunVariance(noise.Noise)
	case sim.CommonFactor:
		return longRunVariance(noise.Noise)
	case sim.MixedUnits:
		return longRunVariance(noise.Noise)
	}
	return 1
}

// oracleWidth is the length of the 95% interval for change k when its shifts, the
// mean before it and its neighbours are all known.
func oracleWidth(data sim.Data, k int) int {
	bounds := slices.Concat([]int{0}, data.Indices(), []int{data.N})
	before := make([]float64, data.P)
	for _, earlier := range data.Changes[:k] {
		for i, j := range earlier.Series {
			before[j] += earlier.Shifts[i]
		}
	}
	truth, evidence := data.Changes[k], []float64{0}
	for t := bounds[k] + 1; t < bounds[k+2]-1; t++ {
		next := evidence[len(evidence)-1]
		for i, j := range truth.Series {
			next -= truth.Shifts[i] * (data.Values[t*data.P+j] - before[j] - truth.Shifts[i]/2)
		}
		evidence = append(evidence, next)
	}
	_, low, high := posterior.Summarise(evidence, 0)
	return high - low + 1
}

func match(changes []hdcd.Change, index, tolerance int) (nearest hdcd.Change, ok bool) {
	for _, c := range changes {
		if distance := max(c.Index-index, index-c.Index); distance <= tolerance {
			nearest, ok, tolerance = c, true, distance
		}
	}
	return nearest, ok
}

func scoreNames(found hdcd.Change, truth sim.Change, right, named *share) {
	for _, s := range found.Series {
		right.count(slices.Contains(truth.Series, s.Column))
	}
	for _, j := range truth.Series {
		named.count(slices.ContainsFunc(found.Series, func(s hdcd.Series) bool { return s.Column == j }))
	}
}

// A share is a running mean.
type share struct{ sum, trials float64 }

func (s *share) add(x float64) { s.sum, s.trials = s.sum+x, s.trials+1 }

func (s *share) count(hit bool) {
	if s.trials++; hit {
		s.sum++
	}
}

func (s *share) mean() float64 { return s.sum / max(s.trials, 1) }
