package bench_test

import (
	"context"
	"fmt"
	"log"
	"regexp"
	"time"

	"github.com/hdcd-go/hdcd/bench"
)

func Example() {
	results, err := bench.Methods(context.Background(), bench.MethodsOptions{
		Case:   regexp.MustCompile("^esac/200x100/"),
		Timing: bench.Timing{Rounds: 1, Turn: time.Millisecond},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range results {
		fmt.Println(m.Workload, "found", m.Changes) // m.Seconds has the time
	}
	// Output:
	// esac/200x100/no-change found 0
	// esac/200x100/5-changes found 5
}
