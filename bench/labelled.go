package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/bench/internal/labelled"
	"github.com/hdcd-go/hdcd/engine"
)

// LabelledOptions configure [Labelled].
type LabelledOptions struct {
	// Sets are any of smd, asd, nezha, tcpd, skab and tep. Empty means all.
	Sets []string
	// Python runs the peer, and must have the package ruptures. Empty means python3 on
	// the PATH, and that the peer is skipped if it cannot run there.
	Python string
	// Published scores [hdcd.NoiseGaussian] beside [hdcd.NoiseAuto].
	Published bool
	// Method and Threads are as in [hdcd.Options].
	Method  hdcd.Method
	Threads int
	// Report, if set, is handed each result as soon as it is known.
	Report func(LabelledScore)
	// Skipped, if set, is told if the peer cannot run here.
	Skipped func(peer string, reason error)
}

// A LabelledScore is one measure of one detector on one set.
type LabelledScore struct {
	Set      string `json:"set"`
	Detector string `json:"detector"`
	// Measure is f1 or cover, from 0 to 1, or one of the counts events, found, named,
	// false and reports. docs/commands.md defines them.
	Measure string  `json:"measure"`
	Value   float64 `json:"value"`
}

type namedDetector struct {
	name   string
	detect labelled.Detector
}

// Labelled scores [hdcd.Detect], beside the PELT of the Python package ruptures, on the
// public data in the folder labelled of the one that HDCD_DATA names.
func Labelled(ctx context.Context, opts LabelledOptions) ([]LabelledScore, error) {
	results := []LabelledScore{}
	var names []string
	for _, set := range labelled.Sets {
		names = append(names, set.Name)
	}
	if err := checkChoices("Sets", opts.Sets, names...); err != nil {
		return results, err
	}
	data := os.Getenv("HDCD_DATA")
	if data == "" {
		return results, fmt.Errorf("%w: set HDCD_DATA to a folder that holds the folder labelled", engine.ErrOption)
	}
	detectors, err := opts.detectors(ctx)
	if err != nil {
		return results, err
	}
	for _, name := range orElse(opts.Sets, names...) {
		for _, d := range detectors {
			measures, err := labelled.Sets[slices.Index(names, name)].Score(ctx, filepath.Join(data, "labelled"), d.detect)
			if err != nil {
				return results, err
			}
			for _, m := range measures {
				results = keep(results, opts.Report, LabelledScore{name, d.name, m.Name, m.Value})
			}
		}
	}
	return results, nil
}

func (o LabelledOptions) detectors(ctx context.Context) ([]namedDetector, error) {
	under := func(noise hdcd.Noise) namedDetector {
		return namedDetector{"hdcd, noise " + string(noise), labelled.HDCD(hdcd.Options{Method: o.Method, Noise: noise, Threads: o.Threads})}
	}
	detectors := []namedDetector{under(hdcd.NoiseAuto)}
	if o.Published {
		detectors = append(detectors, under(hdcd.NoiseGaussian))
	}
	pelt, name, err := labelled.PELT(ctx, cmp.Or(o.Python, "python3"))
	switch {
	case err == nil:
		return append(detectors, namedDetector{name, pelt}), nil
	case o.Python != "" || ctx.Err() != nil:
		return nil, err
	case o.Skipped != nil:
		o.Skipped("PELT", errors.New("skipped: no python3 on the PATH has the package ruptures"))
	}
	return detectors, nil
}
