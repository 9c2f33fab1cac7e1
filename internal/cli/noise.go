package cli

import "github.com/hdcd-go/hdcd"

// NoiseFlags say what to assume about the noise.
type NoiseFlags struct {
	Noise string `group:"Method" placeholder:"gaussian|poisson" help:"What to assume about the noise. gaussian runs the published method and nothing else."`
}

func (f *NoiseFlags) apply(opts *hdcd.Options) { opts.Noise = hdcd.Noise(f.Noise) }
