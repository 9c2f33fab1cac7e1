package hdcd_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/sim"
)

// twoChanges returns 200 rows of 4 values, with steps at rows 60 and 140.
func twoChanges() []float64 {
	data, err := sim.Spec{N: 200, P: 4, Seed: 1, Changes: []sim.Change{
		{Index: 60, Series: []int{2}, Shifts: []float64{-6}},
		{Index: 140, Series: []int{0}, Shifts: []float64{8}},
	}}.Generate()
	if err != nil {
		log.Fatal(err)
	}
	return data.Values
}

func ExampleDetect() {
	x := engine.TimeInRows(twoChanges(), 200, 4)
	result, err := hdcd.Detect(context.Background(), x, hdcd.Options{Names: []string{"flow", "heat", "pressure", "speed"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range result.Changes {
		fmt.Printf("row %d: %s %+.0f\n", c.Index, c.Series[0].Name, c.Series[0].Shift)
	}
	// Output:
	// row 60: pressure -6
	// row 140: flow +8
}

func ExampleCalibrate() {
	ctx := context.Background()
	opts := hdcd.Options{Method: esac.Method{Trim: true}, Noise: hdcd.NoiseGaussian, Runs: 200}
	calibration, err := hdcd.Calibrate(ctx, 200, 4, opts, sim.StudentT{DF: 10})
	if err != nil {
		log.Fatal(err)
	}
	opts.Calibration = calibration
	result, err := hdcd.Detect(ctx, engine.TimeInRows(twoChanges(), 200, 4), opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Indices())
	// Output: [60 140]
}

// A detector serves many matrices of one shape.
func ExampleDetector() {
	const n, p = 300, 20
	detector, err := hdcd.NewDetector(n, p, hdcd.Options{Threads: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, at := range []int{100, 220} {
		data, _ := sim.Spec{N: n, P: p, Noise: sim.AR{Coefficient: 0.6}, Changes: []sim.Change{{Index: at, Sparsity: 2, Size: 12}}}.Generate()
		result, err := detector.Detect(context.Background(), data.Matrix())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Indices())
	}
	// Output:
	// [100]
	// [220]
}

// A window takes a stream a row at a time, and reports each change once.
func ExampleWindow() {
	const p = 5
	stream, _ := sim.Spec{N: 1000, P: p, Noise: sim.AR{Coefficient: 0.6}, Changes: []sim.Change{{Index: 700, Sparsity: 1, Size: 12}}}.Generate()
	window, err := hdcd.NewWindow(300, p, hdcd.WindowOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for row := range slices.Chunk(stream.Values, p) {
		changes, _, err := window.Push(context.Background(), row)
		if err != nil {
			log.Fatal(err)
		}
		for _, change := range changes {
			fmt.Println("row", change.Index, "in", len(change.Series), "series")
		}
	}
	// Output:
	// row 700 in 1 series
}
