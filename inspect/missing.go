package inspect

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

const (
	missInspectTolerance = 1e-9 // on the change of the direction in one round
	missInspectRounds    = 5000
)

// missInspectDirection is the direction of Follain, Wang and Samworth (2022). From
// the leading singular vector v of T, it repeats w = Tv and v = soft(Tᵀw, λ), each
// normalised. Their λ is √(n/2) times inspect's. It returns nil if T is 0.
func (p *projector) missInspectDirection(in engine.Interval) []float64 {
	t := &p.sparse.cusums
	t.interval = in
	p.vector, p.spare = grown(p.vector, t.width), grown(p.spare, t.width)
	v, next := p.vector, p.spare
	p.leading(v, t)
	penalty := p.shared.lambda * math.Sqrt(float64(in.Width())/2)
	for range missInspectRounds {
		t.apply(next, v)
		length := math.Sqrt(kernels.Dot(next, v)) // of Tv
		if !(length > 0) || p.shared.isCancelled() {
			return nil
		}
		floats.Scale(1/length, next)
		largest := floats.Norm(next, math.Inf(1))
		lambda := min(penalty, largest*(1-belowPeak))
		for j, entry := range next {
			next[j] = soft(entry, lambda)
		}
		normalise(next)
		moved := floats.Distance(next, v, 2)
		if copy(v, next); moved < missInspectTolerance {
			return v
		}
	}
	p.shared.unconverged.Store(true)
	return v
}
