package rivals

import (
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/threshold"
)

// A Method is one way to turn the CUSUMs at a split into evidence of a change.
type Method struct {
	Name string
	// Search is how it looks for several changes, unless told otherwise.
	Search engine.Search

	// statistics returns the statistics whose peaks on noise are its thresholds.
	statistics func(n, p int) []statistic
	// rule returns the score, and what it must exceed, for a method whose
	// thresholds are inside its score. Otherwise the score is the one statistic.
	rule func(n, p int, thresholds []float64) (score statistic, critical float64)
	// published gives rule the thresholds that place a single change. Without
	// it, they are simulated.
	published func(n int) []float64
	// unit is that of the thresholds.
	unit threshold.Unit
	// trimmed keeps binary segmentation (ln n)^1.5 splits from the ends of a segment,
	// as the R package hdbinseg does.
	trimmed bool
	// refit moves each change to its least-squares place.
	refit bool
}

// The methods.
var (
	L2   = Method{Name: "l2", Search: engine.Greedy, statistics: newSumOfSquares}
	LInf = Method{Name: "linf", Search: engine.Greedy, statistics: newLargest, unit: threshold.Linear}
	Scan = Method{Name: "scan", Search: engine.Greedy, statistics: newScan}
	SBS  = Method{Name: "sbs", Search: engine.Binary, statistics: newLargest, rule: sparsifiedRule, unit: threshold.Linear, trimmed: true}

	DoubleCUSUM = Method{Name: "double-cusum", Search: engine.Binary, statistics: newDoubleCUSUM, unit: threshold.Linear, trimmed: true}

	Subset  = Method{Name: "subset", Search: engine.Greedy, statistics: newSubsetStatistic, rule: subsetRule, published: subsetPenalty}
	Pilliat = Method{Name: "pilliat", Search: BottomUp, statistics: newPilliatStatistics, rule: pilliatRule, published: pilliatThresholds}
	Kaul    = Method{Name: "kaul", Search: engine.Greedy, statistics: newSubsetStatistic, rule: subsetRule, published: subsetPenalty, refit: true}

	HigherCriticism = Method{Name: "higher-criticism", Search: engine.Greedy, statistics: newHigherCriticism}
	BerkJones       = Method{Name: "berk-jones", Search: engine.Greedy, statistics: newBerkJones}
)

// Methods lists every method.
func Methods() []Method {
	return []Method{L2, LInf, Scan, SBS, DoubleCUSUM, Subset, Pilliat, Kaul, HigherCriticism, BerkJones}
}

// Thresholds returns how many thresholds the method has.
func (m Method) Thresholds() int { return len(m.statistics(engine.MinRows, 1)) }

func (m Method) score(n, p int, thresholds []float64) (score statistic, critical float64) {
	if m.rule == nil {
		return m.statistics(n, p)[0], thresholds[0]
	}
	return m.rule(n, p, thresholds)
}
