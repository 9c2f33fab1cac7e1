package sim

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// A Spec describes a simulated data set. The mean starts at that of the noise, and
// each change is added to it. If the noise is [Poisson] alone, the changes move its
// rate instead, and the values stay counts. If it ends in terms of [ParseNoise] that
// record a series, such as +held or +counter, they record the changes too.
type Spec struct {
	N, P    int // time points and series
	Changes []Change
	Noise   Noise // nil means Gaussian
	// Seed fixes the data. Except for counts, the noise is the same whatever
	// the changes.
	Seed uint64
}

// A ChangeKind says what a [Change] changes. Empty means [Mean].
type ChangeKind string

// The kinds of change. [Poisson] counts alone take only the first.
const (
	// Mean adds each shift to its series.
	Mean ChangeKind = "mean"
	// Variance multiplies the noise of each series by its shift, or by Size. That is all
	// that the [Noise] gives, with any trend or cycle.
	Variance ChangeKind = "variance"
	// Slope adds each shift to the rise of its series from one row to the next. With a
	// Duration it makes a ramp.
	Slope ChangeKind = "slope"
)

// A Change is a step in the mean, unless it has another Kind. Give either Sparsity and Size, for equal
// shifts of random sign in randomly chosen series, or Series and Shifts.
//
// For counts, Size is in units of the first segment's deviation, √Rate, and a
// random fall that would leave no rate becomes a rise.
type Change struct {
	Index int // the first row of the new segment, from 0
	Kind  ChangeKind

	Sparsity int     // how many series move
	Size     float64 // the Euclidean norm of the shifts

	Series []int     // which series move, from 0
	Shifts []float64 // by how much, one for each of Series

	// Duration, if not 0, undoes the change after that many rows, which makes a
	// burst. The truth then has a second change, unless the data has ended.
	Duration int
}

// Evenly returns count changes of one sparsity and size that cut n time points
// into equal segments.
func Evenly(n, count, sparsity int, size float64) []Change {
	changes := make([]Change, max(count, 0))
	for i := range changes {
		index := int64(n) * int64(i+1) / int64(count+1)
		changes[i] = Change{Index: int(index), Sparsity: sparsity, Size: size}
	}
	return changes
}

// Data is a simulated data set with the truth about it.
type Data struct {
	N, P   int
	Values []float64 // time in rows
	// Changes is sorted by index, with Series and Shifts in the data's units.
	// Under a term that records a series, they are in the units of what it records.
	Changes []Change
}

// Matrix returns a view of the values.
func (d Data) Matrix() engine.Matrix { return engine.TimeInRows(d.Values, d.N, d.P) }

// Indices returns where the changes are.
func (d Data) Indices() []int {
	indices := make([]int, len(d.Changes))
	for i, c := range d.Changes {
		indices[i] = c.Index
	}
	return indices
}

// Generate returns the whole data set.
func (s Spec) Generate() (Data, error) {
	stream, err := s.Stream()
	if err != nil {
		return Data{}, err
	}
	if s.N > math.MaxInt/8/s.P {
		return Data{}, require(false, "%d time points of %d series do not fit in memory", s.N, s.P)
	}
	values := make([]float64, s.N*s.P)
	if stream.counts == nil && stream.recorders == nil {
		// A noise may need to see the whole draw.
		orGaussian(s.Noise).Fill(values, s.P, s.noiseSource())
		stream.noise = func([]float64) {}
	}
	for row := range slices.Chunk(values, s.P) {
		stream.Next(row)
	}
	return Data{N: s.N, P: s.P, Values: values, Changes: stream.Changes()}, nil
}

// A Stream yields the rows of a [Spec] in turn, in memory proportional to P.
type Stream struct {
	n, row  int
	noise   func(row []float64) // to which the mean is added; or else:
	counts  *rand.Rand          // of which it is the rate
	mean    []float64
	slope   []float64 // of the mean; nil until one changes
	gain    []float64 // of the noise; likewise
	changes []Change
	applied int // how many changes the mean includes

	recorders []func(row []float64) // which then rework the row, in turn
	truth     []Change
}

// Stream starts the data set that [Spec.Generate] would return.
func (s Spec) Stream() (*Stream, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if recorder, ok := asRecorder(s.Noise); ok {
		return s.recordedStream(recorder)
	}
	rng := rand.New(rand.NewPCG(s.Seed, changeSequence))
	changes := make([]plantedChange, 0, len(s.Changes))
	for _, c := range s.Changes {
		planted := s.plant(c, rng)
		changes = append(changes, planted)
		if c.Duration > 0 && c.Duration < s.N-c.Index {
			planted.index, planted.sign, planted.random = c.Index+c.Duration, -1, false
			changes = append(changes, planted)
		}
	}
	slices.SortStableFunc(changes, func(a, b plantedChange) int { return cmp.Compare(a.index, b.index) })
	stream := &Stream{n: s.N, changes: make([]Change, len(changes))}
	if counts, ok := s.Noise.(Poisson); ok {
		if err := counts.fitChanges(changes, s.P); err != nil {
			return nil, err
		}
		stream.counts, stream.mean = s.noiseSource(), counts.rates(s.P)
	} else {
		stream.noise, stream.mean = rowsOf(s.Noise, s.N, s.P, s.noiseSource()), make([]float64, s.P)
	}
	for i, c := range changes {
		stream.changes[i] = c.truth()
	}
	stream.truth = stream.changes
	return stream, nil
}

// Changes returns the truth, as in [Data].
func (s *Stream) Changes() []Change { return s.truth }

// Next writes the next row to dst, and panics if that is shorter than P. It returns
// false, and writes nothing, after N rows.
func (s *Stream) Next(dst []float64) bool {
	if s.row == s.n {
		return false
	}
	s.moveMean()
	row := dst[:len(s.mean)]
	s.row++
	if s.counts != nil {
		drawCounts(row, s.mean, s.counts)
	} else {
		s.noise(row)
		for j, gain := range s.gain {
			row[j] = float64(row[j] * gain)
		}
		for j, m := range s.mean {
			row[j] += m
		}
	}
	for _, record := range s.recorders {
		record(dst)
	}
	return true
}

func (s *Stream) moveMean() {
	for ; s.applied < len(s.changes) && s.changes[s.applied].Index == s.row; s.applied++ {
		c := s.changes[s.applied]
		if c.Kind == Variance && s.gain == nil {
			s.gain = slices.Repeat([]float64{1}, len(s.mean))
		}
		if c.Kind == Slope && s.slope == nil {
			s.slope = make([]float64, len(s.mean))
		}
		for i, j := range c.Series {
			switch c.Kind {
			case Variance:
				s.gain[j] *= c.Shifts[i]
			case Slope:
				s.slope[j] += c.Shifts[i]
			default:
				s.mean[j] += c.Shifts[i]
			}
		}
	}
	for j, slope := range s.slope {
		s.mean[j] += slope
	}
}

// The second halves of the generators' seeds, which keep their draws apart.
const (
	noiseSequence    = 0x9e3779b97f4a7c15
	changeSequence   = 0xd1b54a32d192ed03
	recorderSequence = 0x8cb92ba72f3d8dd7
)

func (s Spec) noiseSource() *rand.Rand { return rand.New(rand.NewPCG(s.Seed, noiseSequence)) }

// A plantedChange is a change whose series are settled. One that undoes another
// shares its shifts, which counts may yet alter, and has the sign −1.
type plantedChange struct {
	index  int
	kind   ChangeKind
	series []int
	shifts []float64
	sign   float64
	random bool
}

func (s Spec) plant(c Change, rng *rand.Rand) plantedChange {
	planted := plantedChange{index: c.Index, kind: c.Kind, series: slices.Clone(c.Series), shifts: slices.Clone(c.Shifts), sign: 1, random: c.Series == nil}
	if planted.random {
		planted.series = slices.Sorted(slices.Values(rng.Perm(s.P)[:c.Sparsity]))
		planted.shifts = make([]float64, c.Sparsity)
		for i := range planted.shifts {
			planted.shifts[i] = randomSign(rng, c.Size/math.Sqrt(float64(c.Sparsity)))
		}
	}
	if c.Kind == Variance { // a factor has no sign and no unit
		if planted.random {
			planted.shifts = slices.Repeat([]float64{c.Size}, c.Sparsity)
		}
		return planted
	}
	for i, j := range planted.series {
		planted.shifts[i] *= unitOf(s.Noise, j)
	}
	return planted
}

func (c plantedChange) truth() Change {
	truth := Change{Index: c.index, Kind: c.kind, Series: slices.Clone(c.series), Shifts: slices.Clone(c.shifts)}
	for i, shift := range truth.Shifts {
		truth.Shifts[i] *= c.sign
		if c.kind == Variance {
			truth.Shifts[i] = math.Pow(shift, c.sign)
		}
	}
	return truth
}

func (s Spec) check() error {
	if s.N < 1 || s.P < 1 {
		return require(false, "cannot simulate %d time points of %d series", s.N, s.P)
	}
	for _, c := range s.Changes {
		if err := c.check(s.N, s.P); err != nil {
			return err
		}
		if _, counts := s.Noise.(Poisson); counts && cmp.Or(c.Kind, Mean) != Mean {
			return require(false, "the change at %d is in the %s, and Poisson counts can change only their rate", c.Index, c.Kind)
		}
	}
	return CheckNoise(s.Noise)
}

func (c Change) check(n, p int) error {
	if c.Index < 1 || c.Index >= n {
		return require(false, "a change in %d time points needs an index from 1 to %d, not %d", n, n-1, c.Index)
	}
	if c.Duration < 0 {
		return require(false, "the change at %d cannot last %d rows", c.Index, c.Duration)
	}
	if !slices.Contains([]ChangeKind{"", Mean, Variance, Slope}, c.Kind) {
		return require(false, "the change at %d must be in the mean, variance or slope, not %q", c.Index, c.Kind)
	}
	if c.Kind == Variance && (c.Series == nil && c.Size <= 0 || slices.ContainsFunc(c.Shifts, func(factor float64) bool { return factor <= 0 })) {
		return require(false, "the change in variance at %d needs factors above 0", c.Index)
	}
	if c.Series == nil {
		return cmp.Or(
			require(c.Sparsity >= 1 && c.Sparsity <= p, "the change at %d must move from 1 to %d series, not %d", c.Index, p, c.Sparsity),
			require(isFinite(c.Size), "the change at %d has size %v", c.Index, c.Size))
	}
	if len(c.Series) != len(c.Shifts) {
		return require(false, "the change at %d has %d series but %d shifts", c.Index, len(c.Series), len(c.Shifts))
	}
	for i, j := range c.Series {
		if j < 0 || j >= p || !isFinite(c.Shifts[i]) {
			return require(false, "the change at %d cannot shift series %d of %d by %v", c.Index, j, p, c.Shifts[i])
		}
	}
	return nil
}
