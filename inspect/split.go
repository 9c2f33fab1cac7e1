package inspect

import (
	"context"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
)

// halves is X⁽¹⁾ and X⁽²⁾ of equation (16). With an odd n, the first has the extra row.
type halves struct {
	first, second *engine.Workspace
	noise         []float64 // one row, for estimating the dependence
}

func newHalves(n, p, threads int) (*halves, error) {
	if n < 2*engine.MinRows {
		return nil, fmt.Errorf("%w: too few time points for sample splitting: %d, where at least %d are needed", engine.ErrShape, n, 2*engine.MinRows)
	}
	h := &halves{noise: make([]float64, p)}
	var err error
	h.first, err = engine.NewWorkspace(n-n/2, p, threads, nil)
	if err != nil {
		return nil, err
	}
	h.second, err = engine.NewWorkspace(n/2, p, threads, nil)
	return h, err
}

// load takes the scales of the whole matrix.
func (h *halves) load(ctx context.Context, m engine.Matrix, scales []float64) error {
	first, second := m.Alternate()
	if _, err := h.first.Load(ctx, first, scales); err != nil {
		return rowInWhole(err, 0)
	}
	if _, err := h.second.Load(ctx, second, scales); err != nil {
		return rowInWhole(err, 1)
	}
	return nil
}

// rowInWhole makes an error about a half count the rows of the whole.
func rowInWhole(err error, half int) error {
	if bad, ok := err.(*engine.DataError); ok {
		bad.Row = 2*bad.Row + half
	}
	return err
}
