package ocd

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
)

// ErrState is a saved state that is damaged, or is for other series or options.
var ErrState = errors.New("unusable state")

// A state is stateMagic, the version as a big-endian uint32, a gob of savedState,
// a gob of each tail, and the big-endian CRC-32 (IEEE) of all that.
const (
	stateMagic   = "hdcd ocd state\n\x00"
	stateVersion = 1
)

type savedState struct {
	Note       []byte
	Settings   []setting
	Thresholds Statistics
	Position   position
	Baseline   baseline
	Procedure  savedProcedure
	Tails      int
}

// savedProcedure has room for the state of any procedure.
type savedProcedure struct {
	Rows    int64
	Sums    []float64
	Walks   []float64
	Current triple
	TailOf  []int32 // 1 for the first of tails, and 0 for an empty tail

	// These are most of the state, so they are encoded one at a time.
	tails []savedTail
}

type savedTail struct {
	Start int64
	Sums  []float64
}

// A setting is an option that a resumed detector must share with the saved one.
type setting struct{ Name, Value string }

// settings leaves out the seed and the runs: the thresholds are in the state.
func settings(p int, o Options) []setting {
	return []setting{
		{"number of series", fmt.Sprint(p)},
		{"method", o.Method.String()},
		{"sparsity", [...]string{Sparse: "sparse", Dense: "dense", Adaptive: "adaptive"}[o.Sparsity]},
		{"beta", fmt.Sprint(o.Beta)},
		{"wide grid", fmt.Sprint(o.WideGrid)},
		{"window", fmt.Sprint(o.Window)},
		{"patience", fmt.Sprint(o.Patience)},
		{"thresholds", map[bool]string{false: "simulated", true: "theory"}[o.Theory]},
		{"training rows", fmt.Sprint(o.Train)},
		{"noise", map[bool]string{false: "gaussian", true: "auto"}[o.learnsNoise()]},
		{"confidence level", fmt.Sprint(o.Confidence)},
		{"extra rows", fmt.Sprint(o.ExtraRows)},
	}
}

// Save writes the detector's state, with a version and a checksum. note is the
// caller's own, such as its place in a queue, and comes back from Resume.
func (d *Detector) Save(w io.Writer, note []byte) error {
	state := savedState{
		Note: note, Settings: settings(len(d.scratch), d.options),
		Thresholds: d.thresholds, Position: d.position, Baseline: d.baseline,
	}
	d.procedure.save(&state.Procedure)
	state.Tails = len(state.Procedure.tails)

	checksum := crc32.NewIEEE()
	out := bufio.NewWriter(io.MultiWriter(w, checksum))
	if _, err := out.Write(binary.BigEndian.AppendUint32([]byte(stateMagic), stateVersion)); err != nil {
		return err
	}
	encoder := gob.NewEncoder(out)
	if err := encoder.Encode(&state); err != nil {
		return err
	}
	for _, t := range state.Procedure.tails {
		if err := encoder.Encode(t); err != nil {
			return err
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	_, err := w.Write(checksum.Sum(nil))
	return err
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
	state, err := readState(r)
	if err != nil {
		return nil, nil, err
	}
	for i, want := range settings(p, o) {
		if i >= len(state.Settings) {
			return nil, nil, errInconsistent
		}
		if saved := state.Settings[i]; saved != want {
			return nil, nil, fmt.Errorf("%w: it was saved with %s %s, not %s", ErrState, want.Name, saved.Value, want.Value)
		}
	}
	if o.Thresholds != (Statistics{}) && o.Thresholds != state.Thresholds {
		return nil, nil, fmt.Errorf("%w: it was saved with thresholds %+v, not %+v", ErrState, state.Thresholds, o.Thresholds)
	}
	d = newDetector(p, o, state.Thresholds)
	if len(state.Position.ExtraSums) != p || !d.baseline.load(&state.Baseline) || !d.procedure.load(&state.Procedure) {
		return nil, nil, errInconsistent
	}
	d.position = state.Position
	return d, state.Note, nil
}

var errInconsistent = fmt.Errorf("%w: its parts do not fit together", ErrState)

func readState(r io.Reader) (*savedState, error) {
	const headerSize = len(stateMagic) + 4
	var file bytes.Buffer
	if _, err := io.CopyN(&file, r, int64(headerSize)); err != nil && err != io.EOF {
		return nil, err
	}
	if file.Len() < headerSize || !bytes.HasPrefix(file.Bytes(), []byte(stateMagic)) {
		return nil, fmt.Errorf("%w: it is not the state of a detector", ErrState)
	}
	if version := binary.BigEndian.Uint32(file.Bytes()[len(stateMagic):]); version != stateVersion {
		return nil, fmt.Errorf("%w: its format is version %d, and this release reads version %d", ErrState, version, stateVersion)
	}
	if _, err := file.ReadFrom(r); err != nil {
		return nil, err
	}
	data, end := file.Bytes(), file.Len()-crc32.Size
	if end < headerSize || crc32.ChecksumIEEE(data[:end]) != binary.BigEndian.Uint32(data[end:]) {
		return nil, fmt.Errorf("%w: it is corrupt or cut short, as its checksum does not match", ErrState)
	}

	state, decoder := new(savedState), gob.NewDecoder(bytes.NewReader(data[headerSize:end]))
	err := decoder.Decode(state)
	for err == nil && len(state.Procedure.tails) < state.Tails {
		var t savedTail
		err = decoder.Decode(&t)
		state.Procedure.tails = append(state.Procedure.tails, t)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %v", ErrState, err)
	}
	return state, nil
}

// restore copies saved into dst, and reports whether it was the same length.
func restore(dst, saved []float64) bool {
	return copy(dst, saved) == len(dst) && len(saved) == len(dst)
}
