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
	// Diagnostics has each of the warnings, with a code for programs. It is empty,
	// not nil, when there are none.
	Diagnostics []Diagnostic `json:"diagnostics"`
	// Changes is sorted by index. It is empty, not nil, when nothing changed.
	Changes []Change `json:"changepoints"`
	// Bursts is sorted by start. It is empty, not nil, when there are none.
	Bursts []Burst `json:"bursts,omitzero"`
	// Model has an entry for each series that is not plain noise, by column.
	Model []SeriesModel `json:"model,omitempty"`
	// NoiseReport is set under [NoiseAuto].
	NoiseReport *NoiseReport `json:"noise_report,omitempty"`
	// Scales is the noise deviation of each series, and 0 for one that was skipped.
	Scales []float64 `json:"-"`
}

// A Kind says what a [Change] changed.
type Kind string

// KindMean is a step in the mean.
const KindMean Kind = "mean"

// A Change is one step in the mean, or a change of another [Kind].
type Change struct {
	// Index is the first row of the new segment, from 0.
	Index int `json:"index"`
	// Time is the label of that row, if [Options.Times] gives one.
	Time string `json:"time,omitempty"`
	Kind Kind   `json:"kind"`
	// PValue is about the smallest [Options.FalseAlarmRate] at which the change
	// would be reported. It orders changes and bursts.
	PValue float64 `json:"p_value"`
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
	// Series are the series that moved, the one most to blame first.
	Series []Series `json:"series"`
	// Direction is set by inspect: the unit vector, with an entry for each
	// scaled series, along which it saw the change.
	Direction []float64 `json:"direction,omitempty"`
}

// A Burst is a run of rows that is too short to be a segment, and beyond what its
// series do by themselves.
type Burst struct {
	// The burst is the rows from Start to End−1: at least two, unless it is Open.
	Start int `json:"start"`
	End   int `json:"end"`
	// Time is the label of row Start, if [Options.Times] gives one.
	Time string `json:"time,omitempty"`
	// Open says that the burst reaches the last row, and so may yet last.
	Open bool `json:"open"`
	// PValue and Series are as in a [Change].
	PValue float64  `json:"p_value"`
	Series []Series `json:"series"`
}

// A Series is the part that one series has in a change or a burst.
type Series struct {
	Name string `json:"name"`
	// Column is the series' position in the matrix, from 0.
	Column int `json:"column"`
	// Shift is the mean after the change less the mean before it, in the
	// data's units, between the neighbouring changes.
	Shift float64 `json:"shift"`
	// Before and After are the levels on either side of a change, or before and
	// during a burst, in the data's units. For a counter they are rates.
	Before float64 `json:"before"`
	After  float64 `json:"after"`
	// Percent is Shift as a percentage of the size of Before. It is 0, and left out
	// of JSON, where that means nothing, as for a level near 0.
	Percent float64 `json:"percent,omitempty"`
}

// A SeriesModel says what one series does by itself, which is not reported as a change.
type SeriesModel struct {
	Name string `json:"name"`
	// Column is the series' position in the matrix, from 0.
	Column int `json:"column"`
	// Traits are words such as "season" and "trend". docs/noise.md lists them.
	Traits []string `json:"traits"`
	// Periods are the lengths of the series' cycles, in rows.
	Periods []float64 `json:"periods,omitempty"`
}

// Indices returns where the changes are.
func (r Result) Indices() []int {
	indices := make([]int, len(r.Changes))
	for i, c := range r.Changes {
		indices[i] = c.Index
	}
	return indices
}
