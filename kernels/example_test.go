package kernels_test

import (
	"fmt"

	"github.com/hdcd-go/hdcd/kernels"
)

func ExampleMedian() {
	x := []float64{9, 1, 4, 7, 2, 8}
	fmt.Println(kernels.Median(x, make([]float64, len(x))))
	// Output: 5.5
}
