package noise

// A kind is how a series takes part.
type kind uint8

const (
	skipped   kind = iota // constant, nearly empty, a copy, or all wander
	stepsOnly             // its levels are sure, and it has no noise to go with them
	noisy
)

// A fit is the model of one series: levels between breaks, and AR(1) noise.
type fit struct {
	kind     kind
	count    int // observed values
	infinite int // 1 + the row of the first infinity, or 0
	outliers int
	checksum float64 // equal for copies of a series

	// unit is the deviation, in the data's units, that the differences suggest
	// for independent noise. The rest of the fit is in these units until filter
	// divides by scale.
	unit       float64
	quantum    float64 // the smallest jump of a coarse series, or 0
	leastLimit float64 // on the clipping
	burst      int     // the longest burst that counts as outliers

	// The shares of rows with a suspect jump, and with one that is no break. pool
	// raises both to those of all series together.
	jumpRate, strayRate float64
	threshold           float64 // the pilot's

	staircase // its breaks are places among the observed values until filter, and then rows

	ownPhi, phi     float64 // before and after pooling
	scale           float64 // of the clipped innovations
	unfilteredScale float64 // scale, in a second start without the filter; or 0
	excess          float64 // how much more the noise varies over many rows than over one
	smoothness      float64 // the evidence for a curve and against its steps, for each step
	wanders         bool
	uneven          bool // its variance depends on the time scale, as with a season
}

func (f *fit) informative() bool { return f.kind == noisy && f.count >= fewRows }

// drifts reports wander, or an autocorrelation too near 1 to tell from a random walk.
func (f *fit) drifts() bool {
	return f.wanders || f.phi > 0.8 && (1-f.phi)*float64(f.count) < 12
}

// fewRows is the length below which a series says nothing about its autocorrelation.
const fewRows = 16
