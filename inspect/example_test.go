package inspect_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/sim"
)

func Example() {
	data, err := sim.Spec{N: 300, P: 50, Seed: 1, Changes: []sim.Change{
		{Index: 120, Series: []int{4, 17}, Shifts: []float64{3, -2}},
	}}.Generate()
	if err != nil {
		log.Fatal(err)
	}
	result, err := inspect.Detect(context.Background(), data.Matrix(), inspect.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, change := range result.Changes {
		fmt.Println("change at", change.Index)
		for series, weight := range change.Direction {
			if weight*weight > 0.05 {
				fmt.Printf("series %d has weight %.1f\n", series, weight)
			}
		}
	}
	// Output:
	// change at 120
	// series 4 has weight 0.9
	// series 17 has weight -0.5
}
