package labelled

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/hdcd-go/hdcd"
)

// reached is what the defaults score, with F1 and cover rounded down. A change that
// improves on a figure moves it here too.
var reached = map[string]map[string]float64{
	"smd":   {"found": 40, "named": 31, "false": 122},
	"asd":   {"found": 11, "named": 10, "false": 15},
	"nezha": {"found": 13, "named": 11, "false": 32},
	"tcpd":  {"f1": 0.76, "cover": 0.7},
	"skab":  {"f1": 0.58},
	"tep":   {"found": 5, "false": 0},
}

func TestTheDefaultsKeepTheirScores(t *testing.T) {
	data := os.Getenv("HDCD_DATA")
	if data == "" || testing.Short() {
		t.Skip("needs the labelled sets in HDCD_DATA, and a few seconds")
	}
	for _, set := range Sets {
		measures, err := set.Score(t.Context(), filepath.Join(data, "labelled"), HDCD(hdcd.Options{}))
		if err != nil {
			t.Fatal(err)
		}
		held := 0
		for _, m := range measures {
			limit, ok := reached[set.Name][m.Name]
			if !ok {
				continue
			}
			held++
			if m.Name == "false" && m.Value > limit || m.Name != "false" && m.Value < limit {
				t.Errorf("%s: %s is %.4g, which is worse than %v", set.Name, m.Name, m.Value, limit)
			}
		}
		if held == 0 || held != len(reached[set.Name]) {
			t.Errorf("%s has the measures %v, and the limits %v", set.Name, measures, reached[set.Name])
		}
	}
}
