package hdcd

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/prepare"
)

// A NoiseReport says what [NoiseAuto] found in the data, and did about it.
type NoiseReport struct {
	// Outliers is the number of lone spikes that were clipped.
	Outliers int `json:"outliers"`
	// LoudRows is the number of rows that were scaled down for being loud in many
	// series at once.
	LoudRows int `json:"loud_rows"`
	// Autocorrelation is the median series' lag-1 coefficient. Autocorrelated counts
	// the series that were filtered because theirs is clearly not 0.
	Autocorrelation float64 `json:"autocorrelation"`
	Autocorrelated  int     `json:"autocorrelated_series"`
	// Factors is the number of common factors that were shrunk.
	Factors int `json:"factors"`
	// Drifting and Seasonal are the columns that the diagnostics name.
	Drifting []int `json:"drifting,omitempty"`
	Seasonal []int `json:"seasonal,omitempty"`
	// Margin is how far the threshold was in effect raised for the dependence
	// that was left. It is 1 if none was.
	Margin float64 `json:"margin"`
}

func reportNoise(m *model.Model, p int) *NoiseReport {
	rounded := func(x float64) float64 { return math.Round(x*100)/100 + 0 }
	report := &NoiseReport{LoudRows: m.LoudRows, Factors: m.Factors, Margin: rounded(m.Margin)}
	memories := make([]float64, 0, p)
	for j := range p {
		s := m.Summary(j)
		if s.Scale == 0 || s.Traits&(model.Copy|model.Noiseless) != 0 {
			continue
		}
		report.Outliers, memories = report.Outliers+s.Outliers, append(memories, s.Memory)
		if s.Traits&model.Autocorrelated != 0 {
			report.Autocorrelated++
		}
		if s.Traits&(model.Trend|model.Drift) != 0 {
			report.Drifting = append(report.Drifting, j)
		}
		if s.Traits&model.Season != 0 {
			report.Seasonal = append(report.Seasonal, j)
		}
	}
	if len(memories) > 0 {
		slices.Sort(memories)
		report.Autocorrelation = rounded(memories[len(memories)/2])
	}
	return report
}

// listModels describes the series that are not plain noise.
func listModels(m *model.Model, p int, opts Options) (models []SeriesModel) {
	for j := range p {
		if s := m.Summary(j); s.Traits != 0 {
			models = append(models, SeriesModel{Name: opts.name(j), Column: j, Traits: s.Traits.Words(), Periods: s.Periods})
		}
	}
	return models
}

// scalingOf says of the modelled series what a method says of those that it scales.
func scalingOf(m *model.Model, p int) (scaling engine.Scaling, copies []prepare.Copy) {
	scaling.Scales = make([]float64, p)
	for j := range p {
		s := m.Summary(j)
		scaling.Scales[j] = s.Scale
		switch {
		case s.Scale == 0:
			scaling.Skipped = append(scaling.Skipped, j)
		case s.Traits&model.Noiseless != 0:
			scaling.Fallback = append(scaling.Fallback, j)
		}
		if s.Traits&model.Copy != 0 {
			copies = append(copies, prepare.Copy{Series: j, Original: s.Original})
		}
	}
	return scaling, copies
}

// String lists what was done, in one line. It is empty for a nil report.
func (r *NoiseReport) String() string {
	if r == nil {
		return ""
	}
	var done []string
	note := func(count int, format, noun string) {
		if count > 1 && noun != "series" {
			noun += "s"
		}
		if count > 0 {
			done = append(done, fmt.Sprintf(format, count, noun))
		}
	}
	note(r.Outliers, "replaced %d outlying %s", "value")
	note(r.LoudRows, "turned down %d loud %s", "row")
	note(r.Autocorrelated, "filtered autocorrelation out of %d %s", "series")
	note(r.Factors, "shrank %d common %s", "factor")
	if r.Margin >= 1.1 {
		done = append(done, fmt.Sprintf("raised the threshold %.1f times", r.Margin))
	}
	if done == nil {
		return "no outliers or dependence found"
	}
	return strings.Join(done, ", ")
}
