package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestExampleIsWhatItsPageSays(t *testing.T) {
	const path = "../../examples/pumps.csv"
	made := succeed(t, "", "simulate -n 365 -p 24 --at 90,170,280 --sparsity 2,24,5 --size 4,6,5 --start 2024-01-01 --prefix pump_ --decimals 2 --seed 2")
	if stored, err := os.ReadFile(path); err != nil || string(stored) != made {
		t.Errorf("simulate no longer makes %s: %v", path, err)
	}
	got := decodeResult(t, succeed(t, "", "detect --json", path))
	if !slices.Equal(got.Indices(), []int{90, 170, 280}) || len(got.Warnings) > 0 {
		t.Errorf("found %v, with the warnings %q", got.Indices(), got.Warnings)
	}
}

func TestArrayCGHGivesThePublishedChanges(t *testing.T) {
	folder := os.Getenv("HDCD_DATA")
	if folder == "" {
		t.Skip("HDCD_DATA is not set")
	}
	text, err := os.ReadFile(filepath.Join(folder, "acgh.answers.json"))
	if err != nil {
		t.Fatal(err)
	}
	var answers map[string]struct{ ESAC []struct{ Index int } }
	if err := json.Unmarshal(text, &answers); err != nil {
		t.Fatal(err)
	}
	var want []int
	for _, c := range answers["acgh.csv"].ESAC {
		want = append(want, c.Index)
	}
	got := decodeResult(t, succeed(t, "", "detect --noise gaussian --json", filepath.Join(folder, "acgh.csv"))).Indices()
	if !slices.Equal(got, want) || len(got) != 641 {
		t.Errorf("found %d changes, want %d: %v", len(got), len(want), got)
	}
}
