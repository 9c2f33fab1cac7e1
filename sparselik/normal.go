package sparselik

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// normal is the model (8). The paper's Z is the CUSUM.
type normal struct {
	data   *engine.Workspace
	scales []float64
}

func (m *normal) load(ctx context.Context, x engine.Matrix) (engine.Scaling, error) {
	return m.data.Load(ctx, x, m.scales)
}

func (m *normal) deviates(dst []float64, _ *rows, w window, _ int) int {
	return m.data.Cusums(dst, w.Interval, w.split)
}

func (m *normal) runDeviates(dst []float64, r *run) int {
	if m.data.Gapped() {
		return kernels.GappedCusums(dst, &r.sums, &r.counts)
	}
	kernels.Cusums(dst, r.sums[0], r.sums[1], r.sums[2], 0.5, fullWeight(r.window))
	return r.count * m.data.Active()
}

// fullWeight turns the distance of the sums from their chord into Z, where a window
// splits at its middle.
func fullWeight(w window) float64 { return math.Sqrt(4 / float64(w.Width())) }

func (m *normal) logPValues(dst []float64, r *rows, w window, step int) int {
	informative := m.deviates(dst, r, w, step)
	for j, z := range dst {
		dst[j] = normalLogP(math.Abs(z))
	}
	return informative
}

// farTail is where Φ(−z) comes close to underflowing.
const farTail = 36

// normalLogP returns ln 2Φ(−z), for z ≥ 0.
func normalLogP(z float64) float64 {
	if z < farTail {
		return math.Log(math.Erfc(z / math.Sqrt2))
	}
	return math.Log(2*millsRatio(z)/rootTwoPi) - z*z/2
}

const rootTwoPi = math.Sqrt2 * math.SqrtPi

// millsRatio returns Φ(−z)/φ(z).
func millsRatio(z float64) float64 {
	if z < farTail {
		return math.Erfc(z/math.Sqrt2) * math.Exp(z*z/2) * rootTwoPi / 2
	}
	x := 1 / (z * z)
	return (1 - x*(1-3*x*(1-5*x*(1-7*x*(1-9*x))))) / z
}
