// Package forecast holds the inner loop of the model of a stream, for AVX-512, AVX2
// and NEON and in portable Go. Every set gives the same bits.
//
// It predicts each series from its own past, scores the error, and learns from it.
// It takes only the usual case, and leaves any other value to the caller.
package forecast

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// Lanes is the number of series in a Block.
const Lanes = 8

// The weights of the newest value in the running averages. step.h repeats them.
const (
	SlowRate   = 1.0 / 8
	RecentRate = 1.0 / 16
	MemoryRate = 1.0 / 64
)

// A Block is a regression for each of some series: of a value y on the Previous one
// x, and on a Slow average s of those before that. The assembly reads its layout.
type Block struct {
	Phi, Beta [Lanes]float64 // the coefficients of x and s
	Follow    [Lanes]float64 // the share by which the variance follows the Local one
	Floor     [Lanes]float64 // the least variance
	Gate      [Lanes]float64 // a squared error of so many variances is left to the caller
	Gain      [Lanes]float64 // multiplies the score

	Previous, Slow [Lanes]float64

	// Welford's sums.
	Weight, MeanY, MeanX, MeanS [Lanes]float64
	XX, XS, SS, XY, SY          [Lanes]float64
	Squares, Freedom            [Lanes]float64 // of the errors

	// Local is a recent variance, from the differences of the errors, so that a step adds little.
	Local, LastError [Lanes]float64
	Clusters, Swings [Lanes]float64 // their ratio estimates Follow

	// Two running means of the scores, which wander more if those are dependent.
	Recent, Memory                             [Lanes]float64
	RecentSquares, MemorySquares, ScoreSquares [Lanes]float64
}

// Expected predicts the next value in lane i.
func (b *Block) Expected(i int) float64 { return b.MeanY[i] + b.fitted(i) }

func (b *Block) fitted(i int) float64 {
	return float64(b.Phi[i]*(b.Previous[i]-b.MeanX[i])) + float64(b.Beta[i]*(b.Slow[i]-b.MeanS[i]))
}

// Spread is the variance of the next error, that of the means included. Whatever
// Follow is, it gives way to a Local variance of more than twice the usual.
func (b *Block) Spread(i int) float64 {
	variance := b.Squares[i] / b.Freedom[i]
	excess := b.Local[i] - variance
	return max(variance+float64(b.Follow[i]*excess), excess, b.Floor[i]) * (1 + 1/(b.Weight[i]+1))
}

// Learn takes in a value with error e, and returns its normal score times the Gain.
func (b *Block) Learn(i int, value, e, spread float64) float64 {
	share, variance, squared := 1/(b.Weight[i]+1), b.Squares[i]/b.Freedom[i], float64(e*e)
	// The second term takes Student's t to a normal score.
	z := e / math.Sqrt(spread+float64((squared+spread)*0.5*share))

	x, s, y, rest := b.Previous[i]-b.MeanX[i], b.Slow[i]-b.MeanS[i], b.fitted(i)+e, 1-share
	b.MeanX[i] += float64(share * x)
	b.MeanS[i] += float64(share * s)
	b.MeanY[i] += float64(share * y)
	b.XX[i] += float64(rest * x * x)
	b.XS[i] += float64(rest * x * s)
	b.XY[i] += float64(rest * x * y)
	b.SS[i] += float64(rest * s * s)
	b.SY[i] += float64(rest * s * y)
	b.Squares[i] += float64(rest * squared)
	b.Weight[i]++
	b.Freedom[i]++
	b.Slow[i] += float64(SlowRate * (b.Previous[i] - b.Slow[i]))
	b.Previous[i] = value

	excess, jump := b.Local[i]-variance, e-b.LastError[i]
	loudness := excess / (b.Local[i] + variance + b.Floor[i])
	b.Clusters[i] += float64(loudness * (squared - variance))
	b.Swings[i] += float64(loudness * excess)
	b.Local[i] += float64(RecentRate * (float64(jump*jump*0.5) - b.Local[i]))
	b.LastError[i] = e
	b.Recent[i] += float64(RecentRate * (z - b.Recent[i]))
	b.RecentSquares[i] += float64(b.Recent[i] * b.Recent[i])
	b.Memory[i] += float64(MemoryRate * (z - b.Memory[i]))
	b.ScoreSquares[i] += float64(z * z)
	b.MemorySquares[i] += float64(b.Memory[i] * b.Memory[i])
	return z * b.Gain[i]
}

// maxCall keeps an assembly call short, as the collector cannot interrupt one.
const maxCall = 1 << 11

// Step scores and learns each value that is within its Gate. For any other, or a
// NaN, it writes NaN and leaves the lane as it is. dst and row have a value for every
// lane, and must not overlap.
func Step(dst, row []float64, blocks []Block) {
	n := Lanes * len(blocks)
	dst, row = dst[:n:len(dst)], row[:n:len(row)]
	if set := kernels.Active(); set != kernels.Go {
		race.Reads(row)
		race.Writes(dst)
		race.Writes(blocks)
		for done := 0; done < len(blocks); done += maxCall {
			stepVector(set, &dst[Lanes*done], &row[Lanes*done], &blocks[done], min(len(blocks)-done, maxCall))
		}
		return
	}
	for j, value := range row {
		b, i := &blocks[j/Lanes], j%Lanes
		e, spread := value-b.Expected(i), b.Spread(i)
		dst[j] = math.NaN()
		if e*e < b.Gate[i]*spread {
			dst[j] = b.Learn(i, value, e, spread)
		}
	}
}
