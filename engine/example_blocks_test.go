package engine_test

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
)

// computed stands for a file or a database: noise in which series 7 steps up at row 1500.
type computed struct{}

func (computed) ReadBlock(dst []float64, row, rows, column, columns int) error {
	source := rand.NewPCG(0, 0)
	noise := rand.New(source)
	for i := range rows * columns {
		t, j := row+i/columns, column+i%columns
		source.Seed(uint64(t)*0x9e3779b97f4a7c15, uint64(j)*0xbf58476d1ce4e5b9)
		dst[i] = noise.NormFloat64()
		if j == 7 && t >= 1500 {
			dst[i] += 10
		}
	}
	return nil
}

func ExampleBlocksTimeInRows() {
	x := engine.BlocksTimeInRows(computed{}, 4000, 50).Within(engine.Budget{Memory: 10 << 20})
	result, err := esac.Detect(context.Background(), x, esac.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, c := range result.Changes {
		fmt.Println(c.Index, c.Series)
	}
	// Output: 1500 [7]
}
