package sim

import (
	"math/rand/v2"
	"slices"
)

// asRecorder returns the noise as a layer, if it reworks the changes too.
func asRecorder(noise Noise) (layer, bool) {
	switch noise := noise.(type) {
	case derived:
		return noise, true
	case shaped:
		return noise, noise.kind.records
	}
	return nil, false
}

// recordedStream starts the data that the recorder sees, and puts the recorder after it.
func (s Spec) recordedStream(recorder layer) (*Stream, error) {
	source := s
	source.Noise, source.P, source.Changes = recorder.inner(), sourcesOf(recorder, s.P), slices.Clone(s.Changes)
	for i, c := range source.Changes {
		if len(c.Series) > 0 && slices.Max(c.Series) >= source.P {
			return nil, require(false, "the change at %d cannot shift series %d, which is a copy or a total", c.Index, slices.Max(c.Series))
		}
		source.Changes[i].Sparsity = min(c.Sparsity, source.P)
	}
	stream, err := source.Stream()
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(s.Seed, recorderSequence+uint64(len(stream.recorders))))
	record := recorder.start(s.N, s.P, rng)
	stream.recorders = append(stream.recorders, func(row []float64) { record(row[:s.P]) })
	if d, ok := recorder.(derived); ok {
		stream.truth = slices.Clone(stream.truth)
		for i, c := range stream.truth {
			stream.truth[i] = d.extend(c, s.P)
		}
	}
	return stream, nil
}
