package engine_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// largest scores a split by its largest CUSUM.
type largest struct {
	data      *engine.Workspace
	threshold float64
	cusums    []float64 // one buffer will do for one thread
}

func (s largest) Best(_ int, in engine.Interval, first, last int) (best engine.Change, detected bool) {
	for split := first; split <= last; split++ {
		s.data.Cusums(s.cusums, in, split)
		for _, c := range s.cusums {
			if math.Abs(c) > best.Score {
				best.Index, best.Score = split, math.Abs(c)
			}
		}
	}
	return best, best.Score > s.threshold
}

// A method is a score, handed to one of the searches.
func Example() {
	m := engine.TimeInColumns([]float64{
		0.1, -0.2, 0.0, 0.3, 9.1, 8.8, 9.0, 9.2,
		1.0, 1.4, 0.9, 1.1, 0.8, 1.3, 1.2, 0.7,
	}, 8, 2)
	ctx := context.Background()
	data, err := engine.NewWorkspace(8, 2, 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := data.Load(ctx, m, nil); err != nil {
		log.Fatal(err)
	}
	changes, err := data.Binary(ctx, nil, largest{data, 5, make([]float64, 2)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(changes), "change, at", changes[0].Index)
	// Output: 1 change, at 4
}
