package calibrate

import (
	"cmp"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/threshold"
	"github.com/hdcd-go/hdcd/sim"
)

// maxRuns keeps a mistyped count from exhausting memory.
const maxRuns = 100_000_000

// Complete fills in the defaults of mc and checks it. The error wraps
// engine.ErrOption.
func Complete(mc sim.MonteCarlo) (sim.MonteCarlo, error) {
	mc.Runs = cmp.Or(mc.Runs, 1000)
	mc.FalseAlarmRate = cmp.Or(mc.FalseAlarmRate, threshold.DefaultRate)
	if mc.Noise == nil {
		mc.Noise = sim.Gaussian{}
	}
	if mc.Runs > maxRuns && mc.FalseAlarmRate*maxRuns < 3 {
		return mc, fmt.Errorf("%w: a false-alarm rate of %v is too small to simulate in %d runs", engine.ErrOption, mc.FalseAlarmRate, maxRuns)
	}
	if mc.Runs < 1 || mc.Runs > maxRuns {
		return mc, fmt.Errorf("%w: the number of runs must be from 1 to %d, not %d", engine.ErrOption, maxRuns, mc.Runs)
	}
	if !(mc.FalseAlarmRate > 0 && mc.FalseAlarmRate < 1) {
		return mc, fmt.Errorf("%w: the false-alarm rate must be between 0 and 1, not %v", engine.ErrOption, mc.FalseAlarmRate)
	}
	return mc, sim.CheckNoise(mc.Noise)
}
