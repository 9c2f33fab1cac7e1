package ocd

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/snapshot"
)

// ErrState is a saved state that is damaged, or is for other series or options.
var ErrState = errors.New("unusable state")

// stateFormat is laid out by the transfer methods. Any change to what they take,
// or to what a value means, needs a new version and its files in testdata.
var stateFormat = snapshot.Format{Magic: "hdcd ocd state\n\x00", Version: 2, Err: ErrState}

// Save writes the detector's state, which every later release can resume on any
// machine. note is the caller's own, such as its place in a queue, and comes back
// from Resume.
func (d *Detector) Save(w io.Writer, note []byte) error {
	if !d.made() {
		return errNotMade
	}
	if w == nil {
		return fmt.Errorf("%w: the writer is nil", engine.ErrOption)
	}
	return stateFormat.Save(w, func(c *snapshot.Codec) { d.transfer(c, &note) })
}

// Resume reads what Save wrote, to the end of r, and returns a detector that
// raises exactly the alarms that the saved one would have. p and opts must be
// those that it was built with, or the error wraps ErrState. Nothing is
// simulated, so opts.Thresholds may be left out.
func Resume(r io.Reader, p int, opts Options) (d *Detector, note []byte, err error) {
	o, err := opts.complete(p)
	if err != nil {
		return nil, nil, err
	}
	d = newDetector(p, o)
	if err := stateFormat.Load(r, func(c *snapshot.Codec) { d.transfer(c, &note) }); err != nil {
		return nil, nil, err
	}
	if o.Thresholds != (Statistics{}) && o.Thresholds != d.thresholds {
		return nil, nil, fmt.Errorf("%w: it was saved with thresholds %+v, not %+v", ErrState, d.thresholds, o.Thresholds)
	}
	return d, note, nil
}

// A Saved is what a state says of itself: enough to call Resume.
type Saved struct {
	Series   int
	Method   Method
	Sparsity Sparsity
	Note     []byte
}

// Peek reads what Save wrote, to the end of r, without building a detector.
func Peek(r io.Reader) (saved Saved, err error) {
	err = stateFormat.Load(r, func(c *snapshot.Codec) {
		found := transferSettings(c, nil)
		c.Bytes(&saved.Note)
		saved.Series, _ = strconv.Atoi(valueOf(found, "number of series"))
		saved.Method = Method(slices.IndexFunc(methods[:], func(m definition) bool { return m.name == valueOf(found, "method") }))
		saved.Sparsity = Sparsity(slices.Index(sparsityNames, valueOf(found, "sparsity")))
		c.Require(saved.Series > 0 && saved.Method >= 0 && saved.Sparsity >= 0)
		c.SkipRest()
	})
	return saved, err
}

func (d *Detector) transfer(c *snapshot.Codec, note *[]byte) {
	want := settings(d.p, d.options)
	c.Fail(compareSettings(transferSettings(c, want), want))
	c.Bytes(note)
	d.thresholds.transfer(c)
	d.position.transfer(c)
	d.standardiser.transfer(c)
	d.procedure.transfer(c)
	if c.Version > 1 {
		d.recent.transfer(c)
	}
}

func (s *Statistics) transfer(c *snapshot.Codec) { c.Float(&s.Diagonal, &s.Dense, &s.Sparse) }

func (at *position) transfer(c *snapshot.Codec) {
	c.Int64(&at.rows, &at.lastAlarm)
	c.Bool(&at.waiting)
	if at.waiting {
		c.Int64(&at.declared)
		at.statistics.transfer(c)
		c.Floats(at.extraSums)
	}
}

// A setting is an option that a resumed detector must share with the saved one.
type setting struct{ name, value string }

// settings leaves out the seed and the runs: the thresholds are in the state. The
// names are stored. A later option joins the list only when it is not at its
// default, so that earlier files stay valid.
func settings(p int, o Options) []setting {
	thresholds := "simulated"
	if o.Theory {
		thresholds = "theory"
	}
	all := []setting{
		{"number of series", fmt.Sprint(p)},
		{"method", o.Method.String()},
		{"sparsity", o.Sparsity.String()},
		{"beta", fmt.Sprint(o.Beta)},
		{"wide grid", fmt.Sprint(o.WideGrid)},
		{"window", fmt.Sprint(o.Window)},
		{"patience", fmt.Sprint(o.Patience)},
		{"thresholds", thresholds},
		{"training rows", fmt.Sprint(o.Train)},
		{"noise", o.Noise.String()},
		{"confidence level", fmt.Sprint(o.ConfidenceLevel)},
		{"extra rows", fmt.Sprint(o.ExtraRows)},
	}
	if o.Season > 0 {
		all = append(all, setting{"season", fmt.Sprint(o.Season)})
	}
	return all
}

// transferSettings saves want, or returns those of the file.
func transferSettings(c *snapshot.Codec, want []setting) []setting {
	const most = 1000
	saved := make([]setting, c.Count(len(want), most))
	copy(saved, want)
	for i := range saved {
		c.String(&saved[i].name)
		c.String(&saved[i].value)
	}
	return saved
}

func compareSettings(saved, want []setting) error {
	for _, s := range slices.Concat(want, saved) {
		if was, is := valueOf(saved, s.name), valueOf(want, s.name); was != is {
			return fmt.Errorf("it was saved with %s %s, not %s", s.name, was, is)
		}
	}
	return nil
}

func valueOf(settings []setting, name string) string {
	if i := slices.IndexFunc(settings, func(s setting) bool { return s.name == name }); i >= 0 {
		return settings[i].value
	}
	return "left out"
}
