package kernels

import "github.com/hdcd-go/hdcd/internal/race"

// An Arch is the parabola against which Exceeding compares sums. Its height at
// a cell k steps on is (Left+k)·(Right-k)·Scale. Lane i of granule g is
// i·LaneStep + g·GranuleStep steps on.
type Arch struct {
	Left, Right, Scale    float32
	LaneStep, GranuleStep float32
	Limit2, Limit8        float32
}

// Exceeding marks the cells whose sums are not below their limits, a NaN
// included, with one mask for each granule. It returns the union of the masks.
//
//	h := the height of the arch at lane i of granule g
//	if h > 0 && !(sum2[g*Lanes+i] < a.Limit2*h && sum8[g*Lanes+i] < a.Limit8*h*h*h*h) {
//		masks[g] |= 1 << i
//	}
func Exceeding(masks []uint16, sum2, sum8 []float32, a *Arch) (union uint16) {
	sum2, sum8 = sum2[:len(masks)*Lanes], sum8[:len(masks)*Lanes]
	race.Reads(sum2)
	race.Reads(sum8)
	if set := Active(); set != Go && len(masks) > 0 && len(masks) <= maxCall {
		return uint16(exceedingVector(set, &masks[0], &sum2[0], &sum8[0], len(masks), a))
	}
	for g := range masks {
		var mask uint16
		for i := range Lanes {
			k := laneNumbers[i]*a.LaneStep + float32(g)*a.GranuleStep
			h := (a.Left + k) * ((a.Right - k) * a.Scale)
			if h > 0 && !(sum2[g*Lanes+i] < a.Limit2*h && sum8[g*Lanes+i] < a.Limit8*((h*h)*(h*h))) {
				mask |= 1 << i
			}
		}
		masks[g] = mask
		union |= mask
	}
	return union
}
