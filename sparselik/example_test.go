package sparselik_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sparselik"
)

func ExampleDetect() {
	// Faults a day at three sites. The second gets worse on day 6.
	faults := []float64{
		1, 0, 2, 1, 0, 1, 2, 0, 1, 1, 0, 2,
		2, 1, 0, 2, 1, 1, 9, 12, 8, 11, 10, 9,
		4, 6, 5, 3, 5, 4, 6, 4, 5, 3, 4, 5,
	}
	result, err := sparselik.Detect(context.Background(), engine.TimeInColumns(faults, 12, 3), sparselik.Options{Poisson: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range result.Changes {
		fmt.Println("day", c.Index, "series", c.Series)
	}
	// Output: day 6 series [1]
}
