package dataset

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"unsafe"

	"github.com/hdcd-go/hdcd/dataset/internal/npy"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/pages"
)

// load reads all the values. A file's go straight into the matrix, and stay
// float32 if they are.
func (a *arraySource) load(ctx context.Context) error {
	a.loaded = true
	count, opts := a.n*int64(a.p), a.in.opts
	file := npy.File{Header: a.values.Header, Source: a.in.file}
	switch {
	case !opts.holds(count):
		return a.leaveOnDisk()
	case a.in.file != nil && file.IsNative(4):
		room := pages.Slice(int((count + 1) / 2))
		a.single = true
		return loadInto(ctx, a, unsafe.Slice((*float32)(unsafe.Pointer(&room[0])), count), file.ReadSingles)
	case a.in.file != nil:
		return loadInto(ctx, a, pages.Slice(int(count)), file.ReadValues)
	}
	var s store // grows only as values arrive
	defer s.free()
	for left := count; left > 0; {
		part := s.extend(int(min(left, blockValues)), 1)
		if err := a.values.Read(part); err != nil {
			return err
		}
		a.infinite, left = a.infinite || hasInfinity(part), left-int64(len(part))
	}
	a.matrix = matrixOf(a, s.join(1))
	return nil
}

// loadInto gives each thread a run of the values, and checks them while they
// are in its cache.
func loadInto[T float32 | float64](ctx context.Context, a *arraySource, values []T, read func(dst []T, offset int64) error) error {
	const leastRun, piece = 1 << 19, 1 << 15
	threads := max(1, min(a.in.opts.threads(), len(values)/leastRun))
	errs, infinite := make([]error, threads), make([]bool, threads)
	run := func(i int) {
		length := (len(values) + threads - 1) / threads
		for start, end := i*length, min((i+1)*length, len(values)); start < end && errs[i] == nil; start += piece {
			part := values[start:min(start+piece, end)]
			errs[i] = cmp.Or(read(part, int64(start)), ctx.Err())
			infinite[i] = infinite[i] || hasInfinity(part)
		}
	}
	var others sync.WaitGroup
	for i := 1; i < threads; i++ {
		others.Go(func() { run(i) })
	}
	run(0)
	others.Wait()
	a.matrix, a.infinite = matrixOf(a, values), slices.Contains(infinite, true)
	return cmp.Or(errs...)
}

func matrixOf[T float32 | float64](a *arraySource, values []T) engine.Matrix {
	if a.timeInRows {
		return engine.TimeInRows(values, int(a.n), a.p)
	}
	return engine.TimeInColumns(values, int(a.n), a.p)
}

// hasInfinity looks at each value only if their sum is not finite.
func hasInfinity[T float32 | float64](values []T) bool {
	var a, b, c, d T
	rest := values
	for ; len(rest) >= 8; rest = rest[8:] {
		a, b, c, d = a+(rest[0]+rest[1]), b+(rest[2]+rest[3]), c+(rest[4]+rest[5]), d+(rest[6]+rest[7])
	}
	if sum := a + b + c + d; sum-sum != 0 {
		rest = values
	}
	return slices.ContainsFunc(rest, func(v T) bool { return math.Abs(float64(v)) > math.MaxFloat64 })
}
