package dataset

import (
	"context"
	"os"
	"path/filepath"
	"testing"
)

func TestPublicData(t *testing.T) {
	dir := os.Getenv("HDCD_DATA")
	if dir == "" || testing.Short() {
		t.Skip("needs HDCD_DATA")
	}
	for _, c := range []struct {
		pattern    string
		opts       Options
		n, p       int // n is 0 where the files differ
		name, time string
	}{
		{"acgh.csv", Options{}, 2215, 43, "individual_3", ""},
		{"exchange_rates.csv", Options{}, 6795, 23, "Australian Dollar", "2000-01-03"},
		{"run_log.json", Options{}, 376, 2, "Pace", "2018-07-31 18:22:28"},
		{"us_excess_deaths.csv", Options{}, 78, 51, "AL", "2019-07-06"},
		{"us_weekly_deaths.csv", Options{Long: Long{"end_date", "region_code", "total_deaths"}}, 241, 52, "AL", "2017-01-14"},
		{"skab/*.csv", Options{Exclude: []string{"anomaly", "changepoint"}}, 0, 8, "Accelerometer1RMS", ""},
		{"tennessee_eastman/*_te.dat", Options{}, 960, 52, "col0", ""},
		{"tennessee_eastman/d00.dat", Options{SeriesInRows: true}, 500, 52, "row0", ""},
	} {
		paths, _ := filepath.Glob(filepath.Join(dir, c.pattern))
		if len(paths) == 0 {
			t.Errorf("no file matches %s", c.pattern)
		}
		for _, path := range paths {
			table, err := ReadFile(context.Background(), path, c.opts)
			if err != nil {
				t.Error(err)
				continue
			}
			n, p := table.Matrix.Dims()
			if p != c.p || table.Names[0] != c.name || c.n > 0 && (n != c.n || table.Time(0) != c.time) {
				t.Errorf("%s is %d × %d, from %q at %q", path, n, p, table.Names[0], table.Time(0))
			}
			file, _ := os.ReadFile(path)
			if got, err := describeStream(trickle(string(file)), c.opts); got != describe(table) {
				t.Errorf("%s differs as a live stream: %.200s, %v", path, got, err)
			}
		}
	}
}
