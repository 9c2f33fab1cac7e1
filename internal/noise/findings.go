package noise

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// Findings say what the noise was like.
type Findings struct {
	// Scaling has each series' noise deviation in the data's units. Skipped lists
	// the constant and nearly empty series, and Fallback the coarse and noiseless.
	Scaling engine.Scaling
	// Copies were left out, unless they have no noise.
	Copies []Copy

	Outliers int // values replaced
	LoudRows int // rows scaled down
	// Autocorrelation is the median lag-1 coefficient, and Correlated the number
	// of series in which it is clearly not 0.
	Autocorrelation float64
	Correlated      int
	Factors         int
	// Inflation is the variance over long stretches that the filters left, where
	// independent noise has 1.
	Inflation float64

	// Drifting lists the series with a trend or like a random walk.
	Drifting []int
	Seasonal []Season
}

// A Season is a cycle in one series.
type Season struct {
	Series int
	Period float64 // in rows
}

func (r *Findings) noteSkipped(fits []fit) {
	for j := range fits {
		switch f := &fits[j]; {
		case f.kind == skipped:
			r.Scaling.Skipped = append(r.Scaling.Skipped, j)
		case f.kind == stepsOnly || f.quantum > 2:
			r.Scaling.Fallback = append(r.Scaling.Fallback, j)
		}
	}
}

// noteNoise reads a stage that has been filtered once.
func (r *Findings) noteNoise(s *stage) {
	r.Scaling.Scales = make([]float64, len(s.fits))
	phis := make([]float64, 0, len(s.fits))
	for j := range s.fits {
		f := &s.fits[j]
		r.Outliers += f.outliers
		if f.kind != skipped {
			r.Scaling.Scales[j] = min(f.unit*f.scale/math.Sqrt(1-square(min(f.phi, 0.99))), math.MaxFloat64)
		}
		if f.kind != noisy {
			continue
		}
		phis = append(phis, f.ownPhi)
		if square(f.phi)*float64(f.count) > 16 {
			r.Correlated++
		}
	}
	r.Drifting = s.clearlyDrifting()
	for _, c := range r.Copies {
		ratio := s.fits[c.Series].unit / s.fits[c.Original].unit
		r.Scaling.Scales[c.Series] = min(r.Scaling.Scales[c.Original]*ratio, math.MaxFloat64)
	}
	r.Seasonal = s.findSeasons()
	if len(phis) > 0 {
		r.Autocorrelation = s.workers[0].median(phis)
	}
}

// clearlyDrifting lists the series to warn of. Among many series with a faint
// step or two, a curve fits a few better by chance, so those need more proof.
func (s *stage) clearlyDrifting() []int {
	const many = 8
	stepped := len(s.where(func(f *fit) bool { return f.kind == noisy && len(f.breaks) > 0 }))
	drifting := s.where(func(f *fit) bool {
		steps := float64(len(f.breaks))
		byChance := f.wanders && !s.restless && stepped >= many && steps <= 2 && f.smoothness*steps < 10+4*math.Log(float64(stepped))
		return f.kind == noisy && f.drifts() && !byChance
	})
	return append([]int(nil), drifting...) // a result keeps it: no spare room, and nil if empty
}
