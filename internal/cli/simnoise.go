package cli

import "github.com/hdcd-go/hdcd/sim"

// SimulatedNoise is a flag that names simulated noise.
type SimulatedNoise struct{ Noise sim.Noise }

// UnmarshalText reads the syntax of sim.ParseNoise.
func (f *SimulatedNoise) UnmarshalText(text []byte) (err error) {
	f.Noise, err = sim.ParseNoise(string(text))
	return err
}
