package esac_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/sim"
)

// window returns 200 rows of 50 series, of which series 3 and 4 rise at the given row.
func window(change int) engine.Matrix {
	const n, p = 200, 50
	values := make([]float64, n*p)
	sim.Gaussian{}.Fill(values, p, rand.New(rand.NewPCG(1, uint64(change))))
	for t := change; t < n; t++ {
		values[t*p+3] += 4
		values[t*p+4] += 4
	}
	return engine.TimeInRows(values, n, p)
}

func ExampleDetect() {
	result, err := esac.Detect(context.Background(), window(120), esac.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range result.Changes {
		fmt.Println("change at", c.Index, "in series", c.Series)
	}
	// Output: change at 120 in series [3 4]
}

// A detector is built once, and then runs without allocating.
func ExampleDetector() {
	detector, err := esac.NewDetector(200, 50, esac.Options{Threads: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, change := range []int{60, 150} {
		result, err := detector.Detect(context.Background(), window(change))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Changes[0].Index)
	}
	// Output:
	// 60
	// 150
}

// Penalties simulated under heavy tails keep outliers from passing for changes.
func ExampleCalibrate() {
	ctx := context.Background()
	mc := sim.MonteCarlo{Runs: 60, FalseAlarmRate: 0.1, Noise: sim.StudentT{DF: 8}}
	calibration, err := esac.Calibrate(ctx, 200, 50, esac.Options{}, mc)
	if err != nil {
		log.Fatal(err)
	}
	result, err := esac.Detect(ctx, window(120), esac.Options{Calibration: calibration})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Changes[0].Index)
	// Output: 120
}
