package dataset

import (
	"container/heap"
	"slices"
	"sort"
)

// sequences are the orders in which the series of a file in long format have
// their times. Times are numbered as they first appear.
type sequences struct {
	entries       *entries
	series, times int
}

// pairs yields each two different times that follow one another in a series.
func (s *sequences) pairs(yield func(earlier, later int32) bool) {
	last := slices.Repeat([]int32{-1}, s.series)
	for e := range s.entries.all {
		if earlier := last[e.series]; earlier >= 0 && earlier != e.time && !yield(earlier, e.time) {
			return
		}
		last[e.series] = e.time
	}
}

// steps counts the pairs that go with an order of the times, and against it.
func (s *sequences) steps(order []int) (with, against int) {
	rank := make([]int, s.times)
	for k, time := range order {
		rank[time] = k
	}
	for earlier, later := range s.pairs {
		if rank[earlier] < rank[later] {
			with++
		} else {
			against++
		}
	}
	return with, against
}

// merged returns an order that every series follows, if there is one. It is a
// topological sort, which takes first whichever free time appeared first.
func (s *sequences) merged() (order []int, ok bool) {
	following, awaited := make([][]int32, s.times), make([]int, s.times)
	seen := map[[2]int32]bool{}
	for earlier, later := range s.pairs {
		if pair := [2]int32{earlier, later}; !seen[pair] {
			seen[pair], following[earlier] = true, append(following[earlier], later)
			awaited[later]++
		}
	}
	free := new(intHeap)
	for time, count := range awaited {
		if count == 0 {
			heap.Push(free, time)
		}
	}
	for free.Len() > 0 {
		time := heap.Pop(free).(int)
		order = append(order, time)
		for _, later := range following[time] {
			awaited[later]--
			if awaited[later] == 0 {
				heap.Push(free, int(later))
			}
		}
	}
	return order, len(order) == s.times
}

type intHeap struct{ sort.IntSlice }

func (h *intHeap) Push(x any) { h.IntSlice = append(h.IntSlice, x.(int)) }

func (h *intHeap) Pop() any {
	last := h.IntSlice[h.Len()-1]
	h.IntSlice = h.IntSlice[:h.Len()-1]
	return last
}
