// Package order holds the kernels that bracket order statistics of eight series at
// once, by 16-bit keys, without first turning rows into series.
//
// Each kernel follows kernels.Active, and has its plain loop beside it. A slice
// that does not fit is a bug in the caller, and panics.
package order

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// Lanes is the number of series side by side.
const Lanes = 8

// A Row has a key for each series.
type Row = [Lanes]int16

// The range of the keys that Keys makes. MaxKey also stands for a missing step.
const MinKey, MaxKey = -1 << 14, 1<<14 - 1

// Every kernel but Keys takes a whole number of grains of rows, and at most MaxRows.
// That keeps a count within 16 bits, and a call within a fraction of a millisecond.
const Grain, MaxRows = 16, 1<<16 - 16

// Steps is what Keys carries from one call to the next.
type Steps struct {
	Last    [Lanes]float64 // the latest value that was not NaN
	Factor  [Lanes]float64 // finite and not negative
	Peak    [Lanes]float64 // the largest magnitude of a step
	Missing [Lanes]int64   // the steps that were NaN
}

// Keys turns the steps between observed values into keys that order as they do.
// The rows of src are stride apart.
func Keys(dst []Row, src []float64, stride int, s *Steps) {
	require(len(dst) > 0 && len(dst) <= MaxRows && stride >= 0 && (len(dst)-1)*stride+Lanes <= len(src))
	if set := kernels.Active(); set != kernels.Go {
		race.Writes(dst)
		for r := 0; race.Enabled && r < len(dst); r++ {
			race.Reads(src[r*stride:][:Lanes])
		}
		keysVector(set, &dst[0], len(dst), &src[0], stride, s)
		return
	}
	for r := range dst {
		for l, x := range src[r*stride:][:Lanes] {
			step := x - s.Last[l]
			if !math.IsNaN(x) {
				s.Last[l] = x
			}
			if math.IsNaN(step) {
				s.Missing[l]++
			} else {
				s.Peak[l] = max(s.Peak[l], math.Abs(step))
			}
			dst[r][l] = MaxKey
			if key := step * s.Factor[l]; key < MaxKey {
				dst[r][l] = int16(math.RoundToEven(max(key, MinKey)))
			}
		}
	}
}

// Fold replaces each key with its distance from a centre. Both are from MinKey to MaxKey.
func Fold(keys []Row, centre *Row) {
	if set := vectorSet(keys); set != kernels.Go {
		race.Writes(keys)
		foldVector(set, &keys[0], len(keys), centre)
		return
	}
	for r := range keys {
		for l, key := range &keys[r] {
			keys[r][l] = max(key-centre[l], centre[l]-key)
		}
	}
}

// A Bracket is a range of keys in each series, both ends included.
type Bracket struct {
	Low, High Row
	Rank      [Lanes]uint16 // from 0: what Bisect is to find, and what Mark finds Low to have
}

// Bisect narrows the keys from Low on, to below Low + 2·first, to a bracket that holds
// those of Rank and of the next rank. first and last are powers of two: it raises Low by
// steps of those sizes, and High is then the least key from Low + last on.
func Bisect(keys []Row, b *Bracket, first, last int) {
	require(1 <= last && last <= first)
	if set := vectorSet(keys); set != kernels.Go {
		bisectVector(set, &keys[0], len(keys), b, first, last)
		return
	}
	for l := range Lanes {
		for step := int16(first); step >= int16(last); step /= 2 {
			below := uint16(0)
			for r := range keys {
				if keys[r][l] < b.Low[l]+step {
					below++
				}
			}
			if below <= b.Rank[l] {
				b.Low[l] += step
			}
		}
		b.High[l] = math.MaxInt16
		for r := range keys {
			if key := keys[r][l]; key >= b.Low[l]+int16(last) {
				b.High[l] = min(b.High[l], key)
			}
		}
	}
}

// Mark sets bit l of a row's byte in dst if series l has its key in the bracket, and
// sets Rank to the number of keys below it.
func Mark(dst []byte, keys []Row, b *Bracket) {
	dst = dst[:len(keys)]
	if set := vectorSet(keys); set != kernels.Go {
		race.Writes(dst)
		markVector(set, &dst[0], &keys[0], len(keys), b)
		return
	}
	clear(b.Rank[:])
	for r := range keys {
		dst[r] = 0
		for l, key := range &keys[r] {
			if key < b.Low[l] {
				b.Rank[l]++
			} else if key <= b.High[l] {
				dst[r] |= 1 << l
			}
		}
	}
}

// vectorSet checks the keys, and returns the set that is to read them.
func vectorSet(keys []Row) kernels.Set {
	require(len(keys) > 0 && len(keys) <= MaxRows && len(keys)%Grain == 0)
	race.Reads(keys)
	return kernels.Active()
}

func require(fits bool) {
	if !fits {
		panic("order: an argument does not fit its slice")
	}
}
