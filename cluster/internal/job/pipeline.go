package job

import (
	"context"
	"encoding/binary"
	"encoding/gob"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
)

func init() {
	register.DoFn2x0[[]byte, func(int)](new(listFn))
	register.DoFn3x1[context.Context, int, func(int, []byte), error](new(mapFn))
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func(int, []byte), error](new(reduceFn))
	register.DoFn3x1[context.Context, int, func(*[]byte) bool, error](new(saveFn))
	register.Emitter1[int]()
	register.Emitter2[int, []byte]()
	register.Iter1[[]byte]()
}

// newPipeline runs the job stored at input, and stores its outcomes at output.
// The job travels as a file because runners limit the size of a pipeline.
func newPipeline(name string, tasks int, input, output string) *beam.Pipeline {
	pipeline, root := beam.NewPipelineWithRoot()
	s := root.Scope(name)
	// Without the reshuffle, a runner would fuse all the tasks into one bundle.
	numbers := beam.Reshuffle(s, beam.ParDo(s, &listFn{Tasks: tasks}, beam.Impulse(s)))
	values := beam.GroupByKey(s, beam.ParDo(s, &mapFn{Path: input}, numbers))
	outcomes := beam.GroupByKey(s, beam.ParDo(s, &reduceFn{Path: input}, values))
	beam.ParDo0(s, &saveFn{Input: input, Path: output}, outcomes)
	return pipeline
}

type listFn struct{ Tasks int }

func (f *listFn) ProcessElement(_ []byte, emit func(int)) {
	for task := range f.Tasks {
		emit(task)
	}
}

// cachedJob reads a job once for each copy of a DoFn.
type cachedJob struct{ job Job }

func (c *cachedJob) get(ctx context.Context, path string) (Job, error) {
	if c.job != nil {
		return c.job, nil
	}
	err := ReadFile(ctx, path, func(r io.Reader) error { return gob.NewDecoder(r).Decode(&c.job) })
	return c.job, err
}

// taskBytes is the size of the task's number, which follows each value.
const taskBytes = 4

type mapFn struct {
	Path  string
	cache cachedJob
}

func (f *mapFn) ProcessElement(ctx context.Context, task int, emit func(int, []byte)) error {
	job, err := f.cache.get(ctx, f.Path)
	if err != nil {
		return failure(ctx, f.Path, err)
	}
	err = job.Map(ctx, task, func(key int, value []byte) {
		emit(key, binary.LittleEndian.AppendUint32(value, uint32(task)))
	})
	if progress, ok := ctx.Value(progressKey{}).(func(float64)); ok {
		progress(float64(task+1) / float64(job.Tasks()))
	}
	return failure(ctx, f.Path, err)
}

// progressKey finds the launcher's progress bar, which only an embedded run can see.
type progressKey struct{}

// An outcome is the result of a key, and the bytes that were shuffled to it.
type outcome struct {
	Key      int
	Result   []byte
	Shuffled int64
}

type reduceFn struct {
	Path  string
	cache cachedJob
}

func (f *reduceFn) ProcessElement(ctx context.Context, key int, next func(*[]byte) bool, emit func(int, []byte)) error {
	job, err := f.cache.get(ctx, f.Path)
	if err != nil {
		return failure(ctx, f.Path, err)
	}
	out := outcome{Key: key}
	// A task that ran twice counts once, and the order of arrival not at all.
	byTask := map[uint32][]byte{}
	for value := []byte(nil); next(&value); {
		end := len(value) - taskBytes
		byTask[binary.LittleEndian.Uint32(value[end:])] = value[:end]
		out.Shuffled += int64(len(value))
	}
	var values [][]byte
	for _, task := range slices.Sorted(maps.Keys(byTask)) {
		values = append(values, byTask[task])
	}
	out.Result, err = reduce(job, key, values)
	if err != nil {
		return failure(ctx, f.Path, err)
	}
	encoded, err := Encode(out)
	emit(0, encoded)
	return failure(ctx, f.Path, err)
}

func reduce(job Job, key int, values [][]byte) ([]byte, error) {
	reducer, ok := job.(Reducer)
	switch {
	case !ok:
		return values[0], nil
	case len(values) != job.Tasks():
		return nil, fmt.Errorf("the runner delivered the values of %d tasks out of %d", len(values), job.Tasks())
	}
	return reducer.Reduce(key, values)
}

type saveFn struct{ Input, Path string }

func (f *saveFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool) error {
	return failure(ctx, f.Input, WriteFile(ctx, f.Path, func(w io.Writer) error {
		encoder := gob.NewEncoder(w)
		for encoded := []byte(nil); next(&encoded); {
			if err := encoder.Encode(encoded); err != nil {
				return err
			}
		}
		return nil
	}))
}

// readOutcomes returns the outcome of every key from the file that saveFn wrote.
func readOutcomes(ctx context.Context, path string, keys int) ([]*outcome, error) {
	outcomes := make([]*outcome, keys)
	err := ReadFile(ctx, path, func(r io.Reader) error {
		for decoder := gob.NewDecoder(r); ; {
			var encoded []byte
			if err := decoder.Decode(&encoded); err == io.EOF {
				return nil
			} else if err != nil {
				return err
			}
			out, err := decode[outcome](encoded)
			if err != nil {
				return err
			}
			outcomes[out.Key] = &out
		}
	})
	if key := slices.Index(outcomes, nil); err == nil && key >= 0 {
		err = fmt.Errorf("the runner lost result %d of %d", key, keys)
	}
	return outcomes, err
}
