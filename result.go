package hdcd

// A Result is what [Detect] found. Encoded as JSON, it is the output of
// hdcd detect --json.
type Result struct {
	Method string `json:"method"`
	Noise  Noise  `json:"noise"`
	N      int    `json:"n"` // time points
	P      int    `json:"p"` // series
	// Warnings are sentences about the data that a reader of the result should
	// see. It is empty, not nil, when there are none.
	Warnings []string `json:"warnings"`
	// Changes is sorted by index. It is empty, not nil, when nothing changed.
	Changes []Change `json:"changepoints"`
	// NoiseReport is set under [NoiseAuto].
	NoiseReport *NoiseReport `json:"noise_report,omitempty"`
	// Scales is the noise deviation of each series, and 0 for one that was skipped.
	Scales []float64 `json:"-"`
}

// A Change is one step in the mean.
type Change struct {
	// Index is the first row of the new segment, from 0.
	Index int `json:"index"`
	// Time is the label of that row, if [Options.Times] gives one.
	Time string `json:"time,omitempty"`
	// Score is the method's own measure of the evidence.
	Score float64 `json:"score"`
	// Interval is where the method detected the change: the rows from
	// Interval[0] to Interval[1]−1. It is stretched if [NoiseAuto] moves Index out of it.
	Interval [2]int `json:"interval"`
	// Sparsity is the number of series that the method took to have moved. For
	// ESAC it is the winning level.
	Sparsity int `json:"sparsity"`
	// Confidence is a 95% interval for Index that includes both ends.
	Confidence [2]int `json:"confidence"`
	// Series are the series that moved, the clearest first.
	Series []Series `json:"series"`
	// Direction is set by inspect: the unit vector, with an entry for each
	// scaled series, along which it saw the change.
	Direction []float64 `json:"direction,omitempty"`
}

// A Series is the part that one series has in a change.
type Series struct {
	Name string `json:"name"`
	// Column is the series' position in the matrix, from 0.
	Column int `json:"column"`
	// Shift is the mean after the change less the mean before it, in the
	// data's units, between the neighbouring changes.
	Shift float64 `json:"shift"`
}

// Indices returns where the changes are.
func (r Result) Indices() []int {
	indices := make([]int, len(r.Changes))
	for i, c := range r.Changes {
		indices[i] = c.Index
	}
	return indices
}
