package model

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/simd/along"
)

// wandersInCommon reports whether the whitened series still vary too much over some
// width. A change raises that at one time, and wander at most times.
func (m *Model) wandersInCommon() bool {
	const fewest, most = 8, 24 // windows
	group := thinned(m.ofKind(steady), sampledSeries/block)
	var halves []int
	for half := 2; 3*half*fewest <= 2*m.n; half *= 2 {
		if 4*most*half > m.n {
			halves = append(halves, half)
		}
	}
	// A quick factor can hide the memory of what it leaves.
	if m.Factors > 0 && 2*m.count(func(s *series) bool { return s.kind == steady && s.ownMemory > hiddenMemory }) > m.count(isSteady) {
		return true
	}
	if len(group) < 2 || len(halves) == 0 {
		return false
	}
	windows := func(half int) int { return min(2*most, m.n/half-1) }
	sums := m.total(group, 4*most*len(halves), func(w *worker, sums []float64, _ *series, x []float64) {
		blocks := along.Pairs(sized(&w.spare, m.n/2), x)
		for size := 2; size < halves[0]; size *= 2 {
			blocks = along.Pairs(blocks, blocks)
		}
		for level, half := range halves {
			for i := range windows(half) {
				b := i * (len(blocks) - 1) / windows(half)
				if energy := square(blocks[b+1]-blocks[b]) / float64(2*half); energy == energy {
					sums[4*most*level+2*i] += exact(min(energy, square(outlierAt)))
					sums[4*most*level+2*i+1]++
				}
			}
			blocks = along.Pairs(blocks, blocks)
		}
	})
	for level, half := range halves {
		var deviates []float64
		for window := range slices.Chunk(sums[4*most*level:][:2*windows(half)], 2) {
			if freedom := window[1] / square(m.Margin); window[1] > 0 {
				deviates = append(deviates, ChiDeviate(window[0]/window[1]/pooledWander, max(1, freedom)))
			}
		}
		const third, doubt = -0.43, 1.4 // the lower third of k normal deviates, and its standard error times √k
		if k := len(deviates); k >= fewest/2 && (largest(deviates, 2*k/3)-third)*math.Sqrt(float64(k))/doubt > pooledSure {
			return true
		}
	}
	return false
}

// noteCompany credits the steps that other series share. Wander puts them anywhere.
func (m *Model) noteCompany() {
	var rows []int
	for j := range m.series {
		rows = append(rows, m.series[j].stepRows...)
	}
	if len(rows) == 0 {
		return
	}
	slices.Sort(rows)
	reach := max(3, m.n/100)
	for j := range m.series {
		s := &m.series[j]
		expected := float64(len(rows)-len(s.stepRows)) * float64(2*reach+1) / float64(m.n)
		for _, row := range s.stepRows {
			first, _ := slices.BinarySearch(rows, row-reach)
			end, _ := slices.BinarySearch(rows, row+reach+1)
			s.company += 2 * math.Log((float64(end-first-1)+companyPrior)/(expected+companyPrior))
		}
		s.sharpness += max(0, s.company)
	}
}

// stepsAreScattered reports whether many series have steps, and most of those are blunt and their own.
func (m *Model) stepsAreScattered() bool {
	stepped := m.count(func(s *series) bool { return len(s.steps) > 0 })
	blunt := m.count(func(s *series) bool { return len(s.steps) > 0 && s.sharpness < bluntAt && s.company < bluntAt/2 })
	return float64(blunt) >= max(fewBlunt, bluntShare*float64(m.count(isSteady)), float64(stepped)/2)
}

// poolMemory sets each steady series' lag-1 coefficient. Its own estimate is rough, so
// those that agree with the typical series are drawn to their mean, and that towards 0.
func (m *Model) poolMemory() {
	group, w := m.ofKind(steady), &m.workers[0]
	own := sized(&w.spare, len(group))
	for i, j := range group {
		own[i] = m.series[j].ownMemory
	}
	typical := w.median(own)
	doubt := func(s *series) float64 { return s.memoryDoubt / float64(s.count) }
	bar := square(agreement) + 2*math.Log(float64(len(group)))
	agrees := func(s *series) bool {
		return square(s.ownMemory-typical) < bar*doubt(s)
	}
	var members, weight, sum, squares float64
	for _, j := range group {
		if s := &m.series[j]; agrees(s) {
			members, weight = members+1, weight+1/doubt(s)
			sum, squares = sum+s.ownMemory/doubt(s), squares+square(s.ownMemory)/doubt(s)
		}
	}
	mean, between := 0.0, 0.0
	if members > 0 {
		mean = sum / weight
		between = max(0, squares-sum*mean-(members-1)-math.Sqrt(2*members)) / weight
		mean *= max(0, 1-square(square(2)/(square(mean)*weight+tiny)))
	}
	for _, j := range group {
		s := &m.series[j]
		s.memory = s.ownMemory
		if agrees(s) {
			s.memory = mean + between/(between+doubt(s))*(s.ownMemory-mean)
		}
		s.memory = clip(s.memory, 1-1/float64(s.count))
	}
}
