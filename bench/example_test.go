package bench_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/kernels"
)

func ExampleMeasure() {
	brief := bench.Settings{Rounds: 1, Turn: time.Millisecond}
	m, err := bench.Measure(context.Background(), bench.Workloads()[1], kernels.Active(), brief)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Workload, "found", m.Changes) // m.Seconds has the time
	// Output: esac/200x100/5-changes found 5
}
