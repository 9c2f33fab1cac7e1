package sim

// MonteCarlo says how to find a threshold by simulating data with no change.
// The zero value is the recommended setting.
type MonteCarlo struct {
	// Runs is the number of simulated data sets. Zero means 1000.
	Runs int
	// FalseAlarmRate is the chance of reporting anything when nothing changed.
	// Zero means 0.01.
	FalseAlarmRate float64
	// Seed fixes the simulated data.
	Seed uint64
	// Noise is what the data sets are made of. Nil means Gaussian.
	Noise Noise
}
