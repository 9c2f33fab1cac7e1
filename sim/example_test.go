package sim_test

import (
	"fmt"
	"log"

	"github.com/hdcd-go/hdcd/sim"
)

func Example() {
	spec := sim.Spec{
		N: 300, P: 50, Seed: 1,
		Changes: sim.Evenly(300, 2, 4, 3), // two changes, each of norm 3 in 4 series
		Noise:   sim.AR{Coefficient: 0.6, Noise: sim.StudentT{DF: 3}},
	}
	data, err := spec.Generate()
	if err != nil {
		log.Fatal(err)
	}
	found := []int{101, 150, 200}
	fmt.Println(spec.Noise, data.Indices(), sim.F1(data.Indices(), found, 5))
	// Output: t:3+ar:0.6 [100 200] 0.8
}
