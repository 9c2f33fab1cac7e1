package tables

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hdcd-go/hdcd/bench/internal/indices"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/rivals"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/sim"
	"github.com/hdcd-go/hdcd/sparselik"
)

const likelihoodPaper = "sparse-likelihood"

// likelihoodSingleStudy is Table I: how often one change is placed closely.
func likelihoodSingleStudy() study {
	s := study{paper: likelihoodPaper, table: "I", paperRuns: 1000}
	reaches := [2]int{3, 10}
	for _, r := range likelihoodTableI {
		columns := []column{
			plainColumn(likelihoodPaper, func() (finder, error) {
				d, err := sparselik.NewDetector(r.n, r.p, sparselik.Options{Threads: 1})
				return findWith(d, d.Locate, indices.Likelihood), err
			}).asOwn(),
			inspectLocator(r.n, r.p), rivalLocator(rivals.Scan, r.n, r.p),
		}
		change := harmonicChange{r.n, r.p, r.k}
		next := row{name: change.String(), runs: change.runs(140)}
		for i, c := range columns {
			for k, reach := range reaches {
				next.cells = append(next.cells, shareCell(c, fmt.Sprint("within ", reach), r.shares[i][k], 1, float64(s.paperRuns)))
			}
		}
		next.prepare = compare(columns, change.draw, func(values []float64, _ sim.Data, found []int) []float64 {
			for _, reach := range reaches {
				values = append(values, sim.F1([]int{change.index()}, found, reach))
			}
			return values
		})
		if r.n == 500 && r.p == 500 {
			next.quickRuns = 100
		}
		s.rows = append(s.rows, next)
	}
	return s
}

// likelihoodSeveralStudy is Table II. Its text gives the three changes one size, but
// its figures are those of the study that it follows, where they rise. Both are run.
func likelihoodSeveralStudy() study {
	s := study{paper: likelihoodPaper, table: "II", paperRuns: threeChangeRuns}
	columns := []column{plainColumn(likelihoodPaper, func() (finder, error) {
		d, err := sparselik.NewDetector(threeChangeRows, threeChangeSeries, sparselik.Options{Threads: 1})
		return findWith(d, d.Detect, indices.Likelihood), err
	}).asOwn()}
	for i, setting := range threeChangeSettings {
		cells := likelihoodTableII[i].cells(columns[0])
		rising := row{name: setting.String(), runs: 300, cells: cells, prepare: compare(columns, setting.rising, scoreSegmentation)}
		if setting.offset == 0 {
			rising.quickRuns = 50
		}
		equal := row{name: setting.String() + " equal sizes", runs: 100, cells: slices.Clone(cells), prepare: compare(columns, setting.equal, scoreSegmentation)}
		for k := range equal.cells {
			equal.cells[k].published = math.NaN()
		}
		s.rows = append(s.rows, rising, equal)
	}
	return s
}

// likelihoodPowerStudy is that of Figure 3: the power of three tests of a normal
// mixture, at the 1% level. The paper prints curves, and no numbers.
func likelihoodPowerStudy(nullRuns int) study {
	const p, level = 100, 0.01
	s := study{paper: likelihoodPaper, table: "figure-3"}
	var cells []cell
	for _, method := range []string{likelihoodPaper, rivals.HigherCriticism.Name, rivals.BerkJones.Name} {
		cells = append(cells, cell{method: method, measure: "power", own: method == likelihoodPaper, published: math.NaN(), event: 1})
	}
	critical := shared(func(ctx context.Context, opts Options) ([]float64, error) {
		plan := calibrate.Plan{Runs: nullRuns, Seed: opts.Seed, Threads: opts.Threads}
		statistics, err := calibrate.Run(ctx, plan, len(cells), func() (calibrate.Trial, error) { return mixtureTrial(make([]float64, p)), nil })
		return mapped(statistics, func(values []float64) float64 { return robust.UpperQuantile(values, level) }), err
	})
	for _, lead := range []float64{2, 3} {
		for _, k := range []int{1, 2, 5, 10, 20, 30, 40, 50, 70, 100} {
			s.rows = append(s.rows, row{
				name: fmt.Sprintf("lead=%v k=%d", lead, k), runs: 10_000, cells: cells,
				prepare: func(ctx context.Context, opts Options) (func() (calibrate.Trial, error), error) {
					values, err := critical(ctx, opts)
					return adjusted(func() (calibrate.Trial, error) { return mixtureTrial(mixtureMeans(p, k, lead)), nil }, func(dst []float64) {
						for i, value := range values {
							dst[i] = indicator(dst[i] > value)
						}
					}), err
				},
			})
		}
	}
	return s
}

// mixtureMeans returns the means of p test statistics (equation 25): the first
// is lead, the others of the first k are 1, and the rest are 0.
func mixtureMeans(p, k int, lead float64) []float64 {
	means := make([]float64, p)
	for j := range k {
		means[j], lead = lead, 1
	}
	return means
}

// mixtureTrial draws normal test statistics of the given means, and gives their sparse
// likelihood score, higher criticism and Berk–Jones statistic.
func mixtureTrial(means []float64) calibrate.Trial {
	pValues := make([]float64, len(means))
	return func(_ context.Context, rng *rand.Rand, dst []float64) (err error) {
		for j, mean := range means {
			pValues[j] = math.Erfc(math.Abs(mean+rng.NormFloat64()) / math.Sqrt2)
		}
		dst[0], err = sparselik.Score(pValues, 0, 1)
		dst[1], dst[2] = rivals.MixtureStatistics(pValues)
		return err
	}
}
