package store

import "sync"

// A Recycler passes buffers from a finished job to the next, until the garbage
// collector wants them. For a small matrix, faulting in fresh ones and collecting
// them again costs as much as the search. Under a budget nothing may linger, so it
// does nothing.
type Recycler[Buffers any] struct{ pool sync.Pool }

type leftover[Buffers any] struct {
	buffers Buffers
	values  int64
}

// mostRecycled is the most values to serve. Beyond it, allocating is a small part of the work.
const mostRecycled = 1 << 23

// Put leaves buffers that can serve a matrix of so many values.
func (r *Recycler[Buffers]) Put(buffers Buffers, values int64, b Budget) {
	if b.Memory == 0 && values > 0 && values <= mostRecycled {
		r.pool.Put(&leftover[Buffers]{buffers, values})
	}
}

// Get returns buffers that serve so many values without much waste, and have
// arbitrary contents; or else the zero value.
func (r *Recycler[Buffers]) Get(values int64, b Budget) (none Buffers) {
	if b.Memory > 0 {
		return none
	}
	left, found := r.pool.Get().(*leftover[Buffers])
	if !found || left.values < values || left.values > values+values/2 {
		return none
	}
	return left.buffers
}

// Resized returns s with the given length, and arbitrary contents.
func Resized[T any](s []T, length int) []T {
	if length > cap(s) {
		return make([]T, length)
	}
	return s[:length]
}
