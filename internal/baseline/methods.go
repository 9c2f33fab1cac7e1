package baseline

import (
	"github.com/hdcd-go/hdcd/engine"
)

// A Method is one way to turn the CUSUMs at a split into evidence of a change.
type Method struct {
	Name string
	// Search is how it looks for several changes, unless told otherwise.
	Search engine.Search

	// gauges returns the statistics whose peaks on noise are its thresholds.
	gauges func(n, p int) []statistic
	// rule returns the score, and what it must exceed, for a method whose
	// thresholds are inside its score. Otherwise the score is the one gauge.
	rule func(n, p int, thresholds []float64) (score statistic, critical float64)
	// published gives rule the thresholds that place a single change. Without
	// it, they are simulated.
	published func(n int) []float64
	// unsquared says that the thresholds are on the scale of |C|, not of C².
	unsquared bool
	// trimmed keeps binary segmentation (ln n)^1.5 splits from the ends of a segment,
	// as the R package hdbinseg does.
	trimmed bool
	// refit moves each change to its least-squares place.
	refit bool
}

// The methods.
var (
	L2   = Method{Name: "l2", Search: engine.Greedy, gauges: newSumOfSquares}
	LInf = Method{Name: "linf", Search: engine.Greedy, gauges: newLargest, unsquared: true}
	Scan = Method{Name: "scan", Search: engine.Greedy, gauges: newScan}
	SBS  = Method{Name: "sbs", Search: engine.Binary, gauges: newLargest, rule: sparsifiedRule, unsquared: true, trimmed: true}

	DoubleCUSUM = Method{Name: "double-cusum", Search: engine.Binary, gauges: newDoubleCUSUM, unsquared: true, trimmed: true}

	Subset  = Method{Name: "subset", Search: engine.Greedy, gauges: newSubsetGauge, rule: subsetRule, published: subsetPenalty}
	Pilliat = Method{Name: "pilliat", Search: BottomUp, gauges: newPilliatGauges, rule: pilliatRule, published: pilliatThresholds}
	Kaul    = Method{Name: "kaul", Search: engine.Greedy, gauges: newSubsetGauge, rule: subsetRule, published: subsetPenalty, refit: true}

	HigherCriticism = Method{Name: "higher-criticism", Search: engine.Greedy, gauges: newHigherCriticism}
	BerkJones       = Method{Name: "berk-jones", Search: engine.Greedy, gauges: newBerkJones}
)

// Methods lists every method.
func Methods() []Method {
	return []Method{L2, LInf, Scan, SBS, DoubleCUSUM, Subset, Pilliat, Kaul, HigherCriticism, BerkJones}
}

// Thresholds returns how many thresholds the method has.
func (m Method) Thresholds() int { return len(m.gauges(engine.MinRows, 1)) }

func (m Method) score(n, p int, thresholds []float64) (score statistic, critical float64) {
	if m.rule == nil {
		return m.gauges(n, p)[0], thresholds[0]
	}
	return m.rule(n, p, thresholds)
}
