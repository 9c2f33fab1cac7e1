package dataset

import (
	"errors"
	"io"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// The layout of a file is worked out from a sample of its first records.
const (
	sampleRows  = 1000
	sampleCells = 1 << 16 // ends the sample of a wide file, once it has fewRows of numbers
	plainCells  = 1 << 12 // ends it sooner, once it has plainRows and nothing in them but numbers and times
	plainRows   = 32
	fewRows     = 8 // enough to tell an index from noise, and text from a slip
)

// A sampled record has its cells classified. One that could not be read has
// only its fault.
type sampled struct {
	*record.Record
	fault                  *record.Fault
	kinds                  []kind
	numbers, stamps, words int
}

func classify(rec *record.Record, alsoMissing []string) *sampled {
	s := &sampled{Record: rec, kinds: make([]kind, rec.Len())}
	for j := range s.kinds {
		s.kinds[j] = kindOf(rec, j, alsoMissing)
		switch s.kinds[j] {
		case numeric:
			s.numbers++
		case date, clock:
			s.stamps++
		case word:
			s.words++
		}
	}
	return s
}

func (s *sampled) kind(j int) kind {
	if j < 0 || j >= len(s.kinds) {
		return empty
	}
	return s.kinds[j]
}

// readable reports whether s is neither a fault nor a comment.
func (s *sampled) readable() bool { return s.fault == nil && !s.Comment }

// survey reads the first records and works out their layout. On live input it
// takes what has arrived, and waits for more only while the layout is in doubt.
func survey(in *input) (*layout, error) {
	if in.benchmarks {
		return &layout{in: in, long: 0}, nil // a long format that is always read whole
	}
	var rows []*sampled
	cells, bytes, ofNumbers, plain := 0, 0, 0, 0
	full := func() bool {
		return in.array != nil && len(rows) == 1 ||
			ofNumbers >= sampleRows || len(rows) >= 10*sampleRows || bytes > record.MaxLine ||
			cells >= plainCells && plain >= plainRows && plain == ofNumbers ||
			cells >= sampleCells && ofNumbers >= fewRows || cells >= 2*record.MaxColumns
	}
	for !full() {
		if in.live() && ofNumbers > 0 && !in.lines.Ready() {
			l, err := newLayout(in, rows)
			if err == nil && !l.doubtful || ofNumbers >= 2*fewRows {
				return l, err
			}
		}
		rec, err := in.source.Next()
		if err == io.EOF {
			break
		}
		fault, isFault := err.(*record.Fault)
		switch {
		case err == nil:
			row := classify(rec.Clone(), in.opts.Missing)
			rows, cells, bytes = append(rows, row), cells+rec.Len(), bytes+len(rec.Bytes)
			if err := checkSample(in.opts, rec.Len(), cells, bytes); err != nil {
				return nil, err
			}
			if row.numbers > 0 && !row.Comment {
				ofNumbers++
			}
			if row.numbers > 0 && !row.Comment && row.numbers+row.stamps == row.Len() {
				plain++
			}
		case !isFault || errors.Is(err, ErrLimit) && !in.live() && ofNumbers == 0:
			return nil, err
		default:
			rows = append(rows, &sampled{Record: &record.Record{Line: fault.Line}, fault: fault})
			if errors.Is(err, ErrLimit) && ofNumbers > 0 { // the line may never end
				return newLayout(in, rows)
			}
		}
	}
	return newLayout(in, rows)
}

// checkSample refuses a table so wide that its first rows pass the memory limit.
// Little else is held yet, so they may take three times a format's budget.
func checkSample(opts *Options, columns, cells, bytes int) error {
	const columnBytes, cellBytes, shares = 160, 17, 3
	return opts.budget().Check("the start of its table", (columnBytes*int64(columns)+cellBytes*int64(cells)+int64(bytes))/shares)
}
