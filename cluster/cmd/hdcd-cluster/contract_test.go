package main

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/internal/contract"
)

func TestFlagsAndFieldsAreKept(t *testing.T) {
	inDataFolder(t)
	lines := slices.Concat(
		contract.Flags(t, program().Commands),
		contract.Fields(t, "detect", embedded(t, "detect a.csv --json").stdout),
		contract.Fields(t, "detect", embedded(t, "detect a.csv --json --method inspect --single").stdout),
		contract.Fields(t, "detect", contract.Filled[hdcd.Result](t)),
		contract.Fields(t, "detect of several files", embedded(t, "detect *.csv --json").stdout),
		contract.Fields(t, "calibrate", embedded(t, "calibrate -n 20 -p 2").stdout),
	)
	header, _, _ := strings.Cut(embedded(t, "detect a.csv c.csv --csv").stdout, "\n")
	for column := range strings.SplitSeq(header, ",") {
		lines = append(lines, "detect of several files --csv prints "+column)
	}
	for _, method := range hdcd.Methods() {
		lines = append(lines, "detect --method takes "+method.String())
	}
	for word := range strings.FieldsSeq(beamHelp) {
		if name, ok := strings.CutPrefix(strings.TrimRight(word, ",."), "--"); ok && flag.Lookup(name) != nil {
			lines = append(lines, "Beam's --"+name)
		}
	}
	contract.Check(t, "hdcd-cluster.txt", lines)
}

// Beam's flags are taken first, so one that a later Beam adds could hide ours.
func TestNoFlagOfBeamHidesOurs(t *testing.T) {
	for _, line := range contract.Flags(t, program().Commands) {
		if words := strings.Fields(line); len(words) > 1 && strings.HasPrefix(words[1], "-") && flag.Lookup(strings.TrimLeft(words[1], "-")) != nil {
			t.Errorf("Beam has %s too", words[1])
		}
	}
}
