package cli

import "github.com/hdcd-go/hdcd/sim"

// NoiseFlag is a flag that names simulated noise.
type NoiseFlag struct{ Noise sim.Noise }

// UnmarshalText reads the syntax of sim.ParseNoise.
func (f *NoiseFlag) UnmarshalText(text []byte) (err error) {
	f.Noise, err = sim.ParseNoise(string(text))
	return err
}
