package tables

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/reference"
)

// ownRows leaves out the rows that hold only rivals, or that are there to compare with them.
func ownRows(s study) study {
	s.rows = slices.DeleteFunc(s.rows, func(r row) bool { return !r.cells[0].own || !r.cells[len(r.cells)-1].own })
	return s
}

func TestCheapRowsOfTheOtherPapers(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates")
	}
	for _, c := range []struct {
		study study
		row   string
		runs  int
	}{
		{ownRows(inspectSingleStudy()), "n=500 p=500 k=500", 80},
		{ocdIntervalStudy(), "p=100 s=100 size=2 beta=2", 80},
		{ocdSupportStudy(), "s=5 size=2 inv-sqrt", 60},
		{likelihoodSingleStudy(), "n=500 p=500 k=10", 50},
		{likelihoodSeveralStudy(), "size=0.6 offset=20", 25},
	} {
		for _, f := range runRows(t, c.study, c.row, c.runs) {
			if !math.IsNaN(f.Published) && !f.Agrees() {
				t.Errorf("%+v is %.1f standard errors away", f, f.Distance())
			}
		}
	}
}

// The paper finds higher criticism the best for one large mean, and the worst for many small ones.
func TestPowerOfTheMixtureTests(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates")
	}
	s := likelihoodPowerStudy(4000)
	sparse, dense := runRows(t, study{rows: slices.Clone(s.rows)}, "lead=3 k=1", 2000), runRows(t, s, "lead=2 k=50", 2000)
	const likelihood, criticism, berkJones = 0, 1, 2
	if sparse[criticism].Measured <= sparse[berkJones].Measured {
		t.Errorf("for one mean: %+v", sparse)
	}
	if dense[likelihood].Measured <= dense[berkJones].Measured || dense[berkJones].Measured <= dense[criticism].Measured {
		t.Errorf("for 50 means: %+v", dense)
	}
}

func TestGenomeStudyWithoutItsData(t *testing.T) {
	t.Setenv("HDCD_DATA", "")
	if figures, err := runStudies(t.Context(), []study{inspectGenomeStudy()}, Options{}); err != nil || len(figures) != 0 {
		t.Errorf("among others: %v, %v", figures, err)
	}
	if err := Run(t.Context(), Options{Table: "acgh"}); !errors.Is(err, engine.ErrOption) {
		t.Errorf("by name: %v", err)
	}
}

func TestGenomeRegion(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates")
	}
	t.Setenv("HDCD_DATA", filepath.Dir(reference.PublicPath(t, "acgh.csv")))
	for _, f := range runRows(t, inspectGenomeStudy(), "bladder tumours", 0)[1:] {
		if !f.Agrees() {
			t.Errorf("%+v", f)
		}
	}
}
