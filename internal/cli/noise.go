package cli

import "github.com/hdcd-go/hdcd"

// NoiseFlags say what to assume about the noise.
type NoiseFlags struct {
	Noise      string `group:"Noise" placeholder:"auto|gaussian|poisson" help:"What to assume about the noise. auto, the default, allows for outliers, autocorrelation and common factors. gaussian runs the published method and nothing else."`
	Baseline   string `group:"Noise" placeholder:"FILE" help:"The same series over a quiet stretch, by whose covariance to decorrelate the data."`
	Difference bool   `group:"Noise" help:"Look for changes in the step from row to row, for trends and random walks."`
	Season     int    `group:"Noise" placeholder:"ROWS" help:"First remove a cycle of this many rows from every series."`
}

func (f *NoiseFlags) apply(opts *hdcd.Options) {
	opts.Noise, opts.Difference, opts.Season = hdcd.Noise(f.Noise), f.Difference, f.Season
}
