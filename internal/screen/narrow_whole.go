package screen

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/simd"
)

// With very few series, whole short intervals are cleared without visiting their splits.
//
// Let Z(a, b) be the sums' rise from a to b, over √(b − a). Whatever line has been taken off
// them, a split v of (s, e] has C² = Z(s, v)² + Z(v, e)² − Z(s, e)². So ΣC² is at most the
// reach of s plus the reach of v, where the reach of a row is its largest ΣZ² to the next
// few. A rise is within one unit, which adds at most √2·‖e‖ to the norm of the two Z.

// reachedLayers returns how many of the leading layers to clear in that way.
func (s *Screen) reachedLayers(pass []interval.Layer) int {
	const repaysFrom = 38 // the widest must have several cells for each lag
	count := slices.IndexFunc(pass, func(l interval.Layer) bool { return l.Width > simd.ReachLags })
	if count < 0 {
		count = len(pass)
	}
	if !s.groups.reaches || pass[0].Width > 2 || pass[count-1].Width < repaysFrom {
		return 0
	}
	return count
}

// reachesClearNoise reports whether noise so rarely has half the limit that most rows are cleared.
func (s *Screen) reachesClearNoise() bool {
	const rare = 1e-3
	chance, _, _ := excessMoments(parallel.Tasks(s.p, 2), s.limits.Sum2/2)
	return chance < rare
}

// addUnreached adds those of the layers' intervals that the reaches do not clear. The
// panel must hold every series.
func (s *Screen) addUnreached(me *worker, layers []interval.Layer, st *strip) {
	// A split lies up to so many vectors after that of its interval's start.
	const further = (simd.Lanes - 1 + simd.ReachLags - 1) / simd.Lanes
	first, last := max(st.Start, st.origin), st.segments[0].End
	starts := parallel.Tasks(min(st.End, last)-first, simd.Lanes)
	var buffer [mostRepeats + further]float32
	reaches := buffer[:min(starts+further, parallel.Tasks(me.span.End-first, simd.Lanes))]
	simd.Reaches(reaches, &me.panel, first-st.origin)

	two, _ := s.errorNorms(me.errors, 0)
	norm := max(0, s.narrowKeep()*s.limitNorms.two-two) / me.unit
	limit := float32(min(norm*norm, math.MaxFloat32))
	cleared := func(v int) bool {
		return buffer[v]+max(buffer[v], buffer[v+1], buffer[v+2], buffer[v+3], buffer[v+further]) < limit
	}
	for v := 0; v < starts; v++ {
		from := v
		for v < starts && !cleared(v) {
			v++
		}
		part := strip{interval.Interval{Start: first + from*simd.Lanes, End: first + v*simd.Lanes}, st.segments, st.origin}
		for i := 0; v > from && i < len(layers); i++ {
			s.addLayer(me, layers[i], &part, unpooled)
		}
	}
}
