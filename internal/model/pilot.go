package model

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/simd/along"
)

// A pilot fits the steps that one series shows beyond doubt by itself, so that its
// noise can be measured around them. It splits by the CUSUM of clipped
// residuals, in which no spike or short burst can make a step.
type pilot struct {
	*worker
	u, loud []float64
	// limit clips the residuals, whose variance is about variance, and longRun times that over many rows.
	limit, variance, longRun float64
	price                    float64 // of a step, in squared deviations
	steps                    []int
	most                     int
}

// residuals writes the clipped distances of places start to end−1 from a level, over
// their loudness. It returns their sum, and that of their squares.
func (p *pilot) residuals(dst []float64, start, end int, level float64) (sum, squares float64) {
	for from, to := start, end; from < end; from, to = to, end {
		loud := 1.0
		if p.loud != nil {
			loud, to = p.loud[from/block], from
			for to < end && p.loud[to/block] == loud {
				to = min(end, (to/block+1)*block)
			}
		}
		a, b := along.Clip(dst[from-start:], p.u[from:to], level, 1/loud, p.limit)
		sum, squares = sum+a, squares+b
	}
	return sum, squares
}

// evidence is the squared CUSUM for a shift in the mean between stretches of so
// many rows. Rare values at the limit make short means more skewed than a
// Gaussian's, which Bernstein's inequality allows for.
func (p *pilot) evidence(shift, left, right, variance float64) float64 {
	variance = min(variance+p.limit*math.Abs(shift)/3, max(variance, square(p.limit/sparseFloor)))
	return shift * shift * left * right / (left + right) / (variance * p.longRun)
}

// split adds the steps between two rows, in order.
func (p *pilot) split(start, end int) {
	n := end - start
	if n < 4 || len(p.steps) > p.most {
		return
	}
	r := sized(&p.spare, n)
	total, squares := p.residuals(r, start, end, p.middle(p.u[start:end]))
	from, to := p.bestWindow(r, min(p.variance, (squares-total*total/float64(n)+block*p.variance)/float64(n+block-1)))
	if to == 0 {
		return
	}
	at := start + from + bestSplit(prefixSums(sized(&p.sums, to-from+1), r[from:to]))
	at = p.place(start+from, at, start+to)
	p.split(start, at)
	p.steps = append(p.steps, at)
	p.split(at, end)
}

// bestWindow returns the window of some residuals in which a step is most evident, or two
// zeros if none is worth its price. A long stretch is searched in sums of four.
func (p *pilot) bestWindow(r []float64, variance float64) (from, to int) {
	n, grain, grains := len(r), 1, r
	if n >= 4*block*block {
		grain, grains = 4, along.Pairs(sized(&p.ranked, n/2), r)
		grains = along.Pairs(grains, grains)
	}
	sums, best := prefixSums(sized(&p.sums, len(grains)+1), grains), p.price-laterDiscount*float64(count(n < len(p.u)))
	consider := func(first, split, last int) {
		left, right := float64(grain*(split-first)), float64(grain*(last-split))
		gap := (sums[last]-sums[split])*left - (sums[split]-sums[first])*right
		if gap*gap < best*variance*p.longRun*left*right*(left+right) {
			return
		}
		if gain := p.evidence(gap/(left*right), left, right, variance); gain > best {
			from, to, best = grain*first, grain*last, gain
			if last == len(grains) {
				to = n
			}
		}
	}
	for reach := max(1, 2/grain); 2*reach <= len(grains); reach += 1 + reach/4 {
		consider(0, reach, len(grains))
		consider(0, len(grains)-reach, len(grains))
	}
	for half := max(2, 4/grain); 2*half <= len(grains); half *= 2 {
		bar := math.Sqrt(best * variance * p.longRun * float64(2*half*grain))
		for t := half; t+half < len(sums); t += half / 2 {
			if math.Abs(sums[t+half]-2*sums[t]+sums[t-half]) > bar {
				consider(t-half, t, t+half)
			}
		}
	}
	return from, to
}

// bestSplit maximises the CUSUM of the values with these prefix sums.
func bestSplit(sums []float64) (split int) {
	n := len(sums) - 1
	mean, best := (sums[n]-sums[0])/float64(n), -1.0
	for t := 1; t < n; t++ {
		gap, size := square(sums[t]-sums[0]-float64(float64(t)*mean)), float64(t)*float64(n-t)
		if gap > best*size {
			split, best = t, gap/size
		}
	}
	return split
}

// place moves a step to where the levels on its two sides fit best.
func (p *pilot) place(start, at, end int) int {
	before, after := p.level(p.u[start:at], p.limit), p.level(p.u[at:end], p.limit)
	centre, reach := before/2+after/2, max(p.limit, math.Abs(after-before)/2)
	sign, sum, least := math.Copysign(1, after-before), 0.0, math.Inf(1)
	near, spike := max(8*block, (end-start)/block), math.Abs(after-before)/2+2*p.limit
	for t, last := max(start+1, at-near), min(end, at+near); t < last; t++ {
		// A spike, far from both levels, says nothing.
		if away := p.u[t-1] - centre; math.Abs(away) < spike || math.Abs(away) < spike+2*p.limit*(p.loudAt(t)-1) {
			sum += sign * clip(away, reach)
		}
		if sum < least {
			at, least = t, sum
		}
	}
	return at
}

// bounds returns the rows of segment k.
func bounds(steps []int, k, n int) (start, end int) {
	end = n
	if k < len(steps) {
		end = steps[k]
	}
	if k > 0 {
		start = steps[k-1]
	}
	return start, end
}

// fit returns the steps and the levels between them.
func (p *pilot) fit(room []float64) (steps []int, levels []float64) {
	n := len(p.u)
	p.split(0, n)
	if len(p.steps) > p.most {
		return p.steps, nil
	}
	// Binary segmentation can cut beside a step, or between two.
	for k := 0; k < len(p.steps); {
		start, _ := bounds(p.steps, k, n)
		_, end := bounds(p.steps, k+1, n)
		p.steps[k] = p.place(start, p.steps[k], end)
		if p.supported(start, p.steps[k], end) {
			k++
		} else {
			p.steps, k = slices.Delete(p.steps, k, k+1), max(0, k-1)
		}
	}
	levels = room[:0]
	for k := range len(p.steps) + 1 {
		start, end := bounds(p.steps, k, n)
		levels = append(levels, p.level(p.u[start:end], p.limit))
	}
	return p.steps, levels
}

// supported reports whether a step is worth its price, given the noise on its two sides.
func (p *pilot) supported(start, at, end int) bool {
	r := sized(&p.spare, end-start)
	before, after := p.level(p.u[start:at], p.limit), p.level(p.u[at:end], p.limit)
	_, squares := p.residuals(r, start, at, before)
	_, later := p.residuals(r, at, end, after)
	squares += later
	shift, left, right := after-before, float64(at-start), float64(end-at)
	if min(left, right) < min(ShortestSegment*p.longRun*min(p.loudAt(at), loudShort), float64(len(p.u)/4)) {
		return false
	}
	shift /= p.loudOver(start, at, end)
	variance := min(p.variance, (squares+block*p.variance)/(left+right-2+block))
	if len(p.u) < 4*block {
		variance = max(squares/(left+right-2), p.variance)
	}
	// A few values that are all far off, and as far from each other, are a loud spell.
	short := p.u[start:at]
	if right < left {
		short = p.u[at:end]
	}
	if len(short) < 4*block && square(after-before)*float64(len(short)) < p.price*square(p.spread(short)) {
		return false
	}
	return p.evidence(clip(shift, 2*p.limit), left, right, variance) > p.price*priceKept &&
		studentise(p.evidence(shift, left, right, variance), float64(len(p.u)-2)) > p.price*(priceKept+3/float64(len(p.u)))
}

// rise is the difference of the medians of up to so many values on either side of a
// step, and the number of values that it is worth.
func (p *pilot) rise(start, at, end, values int) (rise, worth float64) {
	before, after := p.u[max(start, at-values):at], p.u[at:min(end, at+values)]
	return (p.median(after) - p.median(before)) / p.loudAt(at), 1 / (1/float64(len(before)) + 1/float64(len(after)))
}

// spread is a robust deviation of a few values.
func (w *worker) spread(x []float64) float64 {
	centre, sizes := w.median(x), sized(&w.jumps, len(x))
	for t, v := range x {
		sizes[t] = math.Abs(v - centre)
	}
	return w.median(sizes) / quartile
}

// loudOver is the loudness that counts for the difference of two segments' means.
func (p *pilot) loudOver(start, at, end int) float64 {
	if p.loud == nil {
		return 1
	}
	left, right := mean(p.loud[start/block:(at-1)/block+1]), mean(p.loud[at/block:(end-1)/block+1])
	return math.Sqrt((square(left)*float64(end-at) + square(right)*float64(at-start)) / float64(end-start))
}

func (p *pilot) loudAt(at int) float64 {
	if p.loud == nil {
		return 1
	}
	return max(p.loud[(at-1)/block], p.loud[at/block])
}

// placeByJumps records as events the steps whose very row shows in its jump. Under strong
// memory that jump is most of what is known about the place, and the methods see it clipped.
func (p *pilot) placeByJumps(s *series, rows places) {
	memory := max(s.memory, s.ownMemory)
	if memory < jumpMemory {
		return
	}
	variance, jumpFreedom := square(s.scale)*(1-square(memory))*jumpCaution, float64(lightFreedom)
	if s.spikes.count() > s.count/200 {
		jumpFreedom = tailPower
	}
	for k, at := range s.steps {
		start, _ := bounds(s.steps, k, len(p.u))
		_, end := bounds(s.steps, k+1, len(p.u))
		shift, reach := s.levels[k+1]-s.levels[k], int(4*p.longRun)
		if square(shift*(1-memory)) > square(outlierAt)*variance { // the methods can place it
			continue
		}
		// misfit is Student's log-likelihood of an innovation, given the levels at its row and the one before.
		misfit := func(t int, previous, now float64) float64 {
			innovation := p.u[t] - s.levels[k] - now - memory*(p.u[t-1]-s.levels[k]-previous)
			return (jumpFreedom + 1) / 2 * math.Log1p(square(innovation/p.loudAt(t))/(jumpFreedom*variance))
		}
		best, row, others, passed := math.Inf(-1), 0, math.Inf(-1), 0.0
		for t := max(start+1, at-reach); t < min(end, at+reach); t++ {
			fit := passed + misfit(t, shift, shift) - misfit(t, 0, shift)
			if fit > best {
				best, fit, row = fit, best, t
			}
			others = max(others, fit) + math.Log1p(math.Exp(-math.Abs(max(others, -1e300)-fit)))
			passed += misfit(t, shift, shift) - misfit(t, 0, 0)
		}
		evidence := square(shift/s.scale) / (longRun(memory) * (1/float64(at-start) + 1/float64(end-at)))
		if best-others > sureOfRow && evidence > p.price+sureOfRow*2 {
			s.events = append(s.events, Event{Start: rows.row(row), End: rows.row(row), Chance: math.Exp((p.price-evidence)/2 - pilotPrice), margin: best - others})
		}
	}
}
