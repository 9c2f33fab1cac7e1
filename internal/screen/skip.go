package screen

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/interval"
)

// A long interval can often pass over a whole tile without visiting its splits.
//
// Inside a tile, the distance y of the sums from the interval's chord is a
// straight line between its values at the tile's two edges, plus the tile's own
// bridge. So the norm of y is at most the same line between the edges' norms,
// plus the largest norm of the bridge, which is the tile's roughness. The limit
// on that norm is a multiple of √h, which is concave. If the bound is below the
// limit at both edges, it is below it all the way.

// norms holds a 2-norm and an 8-norm.
type norms struct{ two, eight float64 }

// planSkips decides whether tiles are worth measuring. On noise, the bound holds
// only some 4p rows or more from an interval's ends.
func (s *Screen) planSkips() {
	if s.n/12 > s.p+tileRows/4 {
		s.roughness = make([]norms, s.n/tileRows)
	}
}

// normsSuffice reports whether the argument above holds for this pass.
func (s *Screen) normsSuffice() bool {
	return !s.sums.Gapped() && len(s.limits.Tails) == 0 && len(s.weights) == 0
}

func (s *Screen) forgetRoughness() {
	for tile := range s.roughness {
		s.roughness[tile] = norms{math.Inf(1), math.Inf(1)}
	}
}

// addRoughness plans to measure a whole tile that has not been measured. It waits
// for the second pass, by when crowded changes may have cut every long interval.
func (s *Screen) addRoughness(plan *tilePlan, tile int) {
	timely := s.normsSuffice() && len(plan.listed) > 0 && s.pass[0].Width > 2 && s.pass[0].Width < s.n
	if timely && tile < len(s.roughness) && math.IsInf(s.roughness[tile].two, 1) {
		in := interval.Interval{Start: tile * tileRows, End: (tile + 1) * tileRows}
		plan.add(piece{kind: rough, interval: in, first: in.Start + 1, count: tileRows - 1}, in.Start, in.End)
	}
}

// noteRoughness records the largest norms of a rough piece, with the screen's
// allowance for rounding. After float32 overflow they clear nothing.
func (s *Screen) noteRoughness(t *tally, p *piece) {
	var most2, most8 uint32 // magnitudes order as their bits do, and a NaN is the largest
	for i := p.at; i < p.at+p.count; i++ {
		most2, most8 = max(most2, math.Float32bits(t.sum2[i])), max(most8, math.Float32bits(t.sum8[i]))
	}
	const underflow = 1e-3 // more than the norm of the powers that float32 can lose
	keep, slack := s.allowance(t)
	s.roughness[p.interval.Start/tileRows] = norms{
		two:   (math.Sqrt(float64(math.Float32frombits(most2))) + slack.two + underflow) / keep,
		eight: (eighthRoot(float64(math.Float32frombits(most8))) + slack.eight + underflow) / keep,
	}
}

// clears reports whether no split of the interval in this tile can reach the limits.
func (s *Screen) clears(in interval.Interval, tile int) bool {
	left, right := tile*tileRows, (tile+1)*tileRows
	if tile >= len(s.roughness) || !s.normsSuffice() || left <= in.Start || right >= in.End {
		return false
	}
	leftRoom, rightRoom := s.room(in, left, tile), s.room(in, right, tile)
	if leftRoom.two == 0 || rightRoom.two == 0 {
		return false
	}
	perRow := 1 / float64(in.Width())
	leftTau, rightTau := float64(left-in.Start)*perRow, float64(right-in.Start)*perRow
	reader := s.sums.Open()
	defer reader.Close()
	rows := reader.Three(in, left)
	start, atLeft, end, atRight := rows[0], rows[1], rows[2], reader.Fourth(right)
	end, atLeft, atRight = end[:len(start)], atLeft[:len(start)], atRight[:len(start)]
	var left2, left8, right2, right8 float64
	for j, s := range start {
		rise := end[j] - s
		a, b := atLeft[j]-s-leftTau*rise, atRight[j]-s-rightTau*rise
		a, b = a*a, b*b
		left2, right2 = left2+a, right2+b
		a, b = a*a, b*b
		left8, right8 = left8+a*a, right8+b*b
	}
	return leftRoom.holds(left2, left8) && rightRoom.holds(right2, right8)
}

// room returns how large the norms of y may be at an edge of the tile, or 0 if
// even noise, whose 2-norm is near √(ph), would exceed that.
func (s *Screen) room(in interval.Interval, split, tile int) norms {
	rootH := math.Sqrt(float64(split-in.Start) * float64(in.End-split) / float64(in.Width()))
	const keep = 1 - 0x1p-20 // covers these float64 sums; the roughness covers the prefix sums' error
	room := norms{keep*rootH*s.limitNorms.two - s.roughness[tile].two, keep*rootH*s.limitNorms.eight - s.roughness[tile].eight}
	if !(room.eight > 0 && room.two > 0 && room.two*room.two > 0.8*rootH*rootH*float64(s.sums.Active())) {
		return norms{}
	}
	return room
}

func (room norms) holds(sum2, sum8 float64) bool {
	return sum2 < room.two*room.two && sum8 < eighthPower(room.eight)
}
