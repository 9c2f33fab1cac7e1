package esac

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/screen"
)

// limits returns bounds on the CUSUMs within which no level's sum exceeds its
// penalty, which must not be negative. It also says whether they are worth screening.
//
// The dense sum is ΣC² − p, plus in two rows the number of ties. A sparse term is at most
// (C² − ν)₊. That is 0 while C⁸ ≤ ν⁴, and never above 27·C⁸/(256ν³), which
// touches it at C² = 4ν/3. A sparse sum is also at most ΣC² − ν, which is the
// sharper bound when the series are so few that noise stays well below it.
//
// Noise has ΣC⁸ near 105p, and the penalties grow only as √p. Where noise would
// pass a level's bound, the screen takes that level's own sum instead. The lowest
// levels share one Σ(C² − ν)₊, since noise hardly ever reaches their ν.
func (s *statistic) limits(penalties []float64) (limits engine.Limits, worthwhile bool) {
	const manySeries, lowLevel, amplePenalty = 700, 32, 20
	p := float64(s.data.Active())
	beyondNoise2, beyondNoise8 := p+6*math.Sqrt(2*p)+10, 105*p+3*1420*math.Sqrt(p)
	limits = engine.Limits{Sum2: p + penalties[0], Sum8: math.Inf(1), CountTies: true, Tails: s.tails[:0]}
	s.hinges = s.hinges[:0]
	for k := 1; k < len(s.levels); k++ {
		l, penalty := s.levels[k], penalties[k]
		nu, last := l.centre, len(limits.Tails)-1
		if nu+penalty > beyondNoise2 {
			limits.Sum2 = min(limits.Sum2, nu+penalty)
			continue
		}
		s.hinges = append(s.hinges, screen.Hinge{Centre: nu, Sum: penalty})
		switch sum8 := nu * nu * nu * max(nu, penalty*256/27); {
		case sum8 > beyondNoise8 || p < manySeries:
			limits.Sum8 = min(limits.Sum8, sum8)
		case penalty < 1: // a tail's allowance for rounding would pass everything
			limits.Tails = append(limits.Tails, engine.Tail{Cut: nu, Centre: nu, Sum: penalty})
		case l.t > lowLevel || penalty < amplePenalty:
			limits.Tails = append(limits.Tails, engine.Tail{Cut: l.cut, Centre: nu, Sum: penalty})
		case last >= 0 && limits.Tails[last].Cut == limits.Tails[last].Centre:
			limits.Tails[last].Sum = min(limits.Tails[last].Sum, penalty)
		default:
			limits.Tails = append(limits.Tails, engine.Tail{Cut: nu, Centre: nu, Sum: penalty})
		}
	}
	if len(limits.Tails) > 0 {
		limits.Sum8 = min(limits.Sum8, 2*beyondNoise8)
	}
	s.tails = limits.Tails
	return limits, limits.Sum8 > 105*p
}

// Hinges returns the Σ(C² − ν)₊ that bounds each level which the last limits did not leave to ΣC².
func (s *statistic) Hinges() []screen.Hinge { return s.hinges }
