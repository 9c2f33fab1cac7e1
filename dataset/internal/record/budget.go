package record

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/memory"
)

// A Budget is what a format may hold besides the table, and where the rest goes.
type Budget struct {
	Memory     int64
	ScratchDir string
}

// NewBudget returns the budget under a limit on the table, which is 0 for none.
func NewBudget(limit int64, scratchDir string) Budget {
	const least = 4 << 20 // a page of Parquet, its dictionary and their compressed form
	if limit == 0 {
		limit = math.MaxInt
	}
	return Budget{min(max(limit, least), math.MaxInt), scratchDir}
}

// Check refuses a part of the input that must be held whole and is too large.
func (b Budget) Check(part string, bytes int64) error {
	if bytes <= b.Memory {
		return nil
	}
	return Errorf(ErrLimit, "%s does not fit in the %v that the memory limit leaves for reading; raise --max-memory", part, memory.Size(b.Memory))
}
