package method

import "github.com/hdcd-go/hdcd/engine"

// HeldSums returns all the rows of a loaded workspace's sums, end to end, and
// likewise of its counts where values are missing. Both are nil if they are in a file.
func HeldSums(data *engine.Workspace) (sums, counts []float64) {
	n, p := data.Dims()
	// Rows in memory follow the first. A row from a file is a copy, with nothing after it.
	if sums = data.Sums(0); cap(sums)/p <= n {
		return nil, nil
	}
	if data.Gapped() {
		counts = data.Counts(0)[:(n+1)*p]
	}
	return sums[:(n+1)*p], counts
}
