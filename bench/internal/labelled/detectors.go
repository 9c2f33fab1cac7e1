package labelled

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/bench/internal/process"
	"github.com/hdcd-go/hdcd/dataset"
)

// HDCD reads a file as hdcd detect does, and runs [hdcd.Detect].
func HDCD(opts hdcd.Options) Detector {
	return func(ctx context.Context, path string) ([]Report, error) {
		table, err := dataset.ReadFile(ctx, path, dataset.Options{})
		if err != nil {
			return nil, err
		}
		defer table.Close()
		result, err := hdcd.Detect(ctx, table.Matrix, opts)
		var reports []Report
		for _, c := range result.Changes {
			reports = append(reports, Report{c.Index, firstColumn(c.Series)})
		}
		for _, b := range result.Bursts {
			reports = append(reports, Report{b.Start, firstColumn(b.Series)})
		}
		return reports, err
	}
}

func firstColumn(series []hdcd.Series) int {
	if len(series) == 0 {
		return -1
	}
	return series[0].Column
}

//go:embed pelt.py
var peltProgram string

// PELT returns the PELT of the Python package ruptures, and a label with its version.
// It fails if the interpreter cannot import that package.
func PELT(ctx context.Context, python string) (Detector, string, error) {
	version, _, err := process.Output(ctx, nil, python, []string{"-c", "import ruptures; print(ruptures.__version__)"})
	if err != nil {
		return nil, "", err
	}
	detect := func(ctx context.Context, path string) (reports []Report, _ error) {
		printed, _, err := process.Output(ctx, nil, python, []string{"-c", peltProgram, path})
		if err != nil {
			return nil, err
		}
		if err := json.Unmarshal(printed, &reports); err != nil {
			return nil, fmt.Errorf("%s: %w", python, err)
		}
		return reports, nil
	}
	return detect, "PELT, ruptures " + strings.TrimLeft(strings.TrimSpace(string(version)), "v"), nil
}
