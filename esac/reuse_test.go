package esac_test

import (
	"reflect"
	"testing"

	"github.com/hdcd-go/hdcd/esac"
)

// Gaps change how the screen divides its work, so nothing of the last matrix may linger in a thread.
func TestAReusedDetectorTakesGapsInTurn(t *testing.T) {
	const n, p = 1100, 150
	d, err := esac.NewDetector(n, p, esac.Options{Threads: 3})
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(6) {
		data := gaussian(seed, n, p).scatter(12, 20)
		if seed%2 == 1 {
			data = data.blank(0.02)
		}
		got, err := d.Detect(t.Context(), data.matrix())
		want, _ := esac.Detect(t.Context(), data.matrix(), esac.Options{Threads: 1})
		if err != nil || len(want.Changes) < 5 || !reflect.DeepEqual(got.Changes, want.Changes) {
			t.Fatalf("seed %d: %d changes, want %d: %v", seed, len(got.Changes), len(want.Changes), err)
		}
	}
}
