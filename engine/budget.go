package engine

import "github.com/hdcd-go/hdcd/internal/store"

// A Budget limits what a detector may use for one matrix. The answer does not
// depend on it.
type Budget struct {
	// Memory is the most bytes to hold at once, apart from the matrix itself and
	// the answer. What does not fit goes to scratch files. Zero means no limit.
	Memory int64
	// ScratchDir is the folder for those files, which have no names and vanish
	// with the process. Empty means the temporary folder, or on Linux /var/tmp
	// if the temporary folder is itself in memory.
	ScratchDir string
}

// Within returns m with a budget, which every detector that is given it keeps to.
func (m Matrix) Within(b Budget) Matrix { return Matrix(store.Matrix(m).Within(store.Budget(b))) }

// Budget returns the budget that m carries.
func (m Matrix) Budget() Budget { return Budget(store.Matrix(m).Budget()) }

// Check returns a *MemoryError unless the budget allows so many bytes for the work.
func (b Budget) Check(work string, bytes int64) error {
	return exported(store.Budget(b).Check(work, bytes))
}

// LeastMemory returns the smallest Budget.Memory with which a workspace can load
// n time points of p series, before what a method claims.
func LeastMemory(n, p int) int64 { return store.LeastForSweep(n, p) }
