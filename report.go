package hdcd

import (
	"fmt"
	"math"
	"strings"

	"github.com/hdcd-go/hdcd/internal/noise"
)

// A NoiseReport says what [NoiseAuto] found in the data, and did about it.
type NoiseReport struct {
	// Outliers is the number of values that were replaced by a running median.
	Outliers int `json:"outliers"`
	// LoudRows is the number of rows that were scaled down for being loud in many
	// series at once.
	LoudRows int `json:"loud_rows"`
	// Autocorrelation is the median series' lag-1 coefficient. Every series is
	// filtered, and Autocorrelated counts those whose coefficient is clearly not 0.
	Autocorrelation float64 `json:"autocorrelation"`
	Autocorrelated  int     `json:"autocorrelated_series"`
	// Factors is the number of common factors that were shrunk.
	Factors int `json:"factors"`
	// Drifting and Seasonal are the columns that the warnings name.
	Drifting []int `json:"drifting,omitempty"`
	Seasonal []int `json:"seasonal,omitempty"`
	// Margin is how far the threshold was in effect raised for the dependence
	// that was left. It is 1 if none was.
	Margin float64 `json:"margin"`
}

func reportNoise(white *noise.Whitened) *NoiseReport {
	if white == nil {
		return nil
	}
	rounded := func(x float64) float64 { return math.Round(x*100)/100 + 0 }
	report := &NoiseReport{
		Outliers: white.Outliers, LoudRows: white.LoudRows, Factors: white.Factors, Drifting: white.Drifting,
		Autocorrelation: rounded(white.Autocorrelation), Autocorrelated: white.Correlated,
		Margin: rounded(white.Margin * white.Inflation),
	}
	for _, season := range white.Seasonal {
		report.Seasonal = append(report.Seasonal, season.Series)
	}
	return report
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
