package workload

import "slices"

// All returns every case. Each method's are in a file of its name.
func All() []Workload {
	return slices.Concat(
		esacWorkloads(),
		inspectWorkloads(),
		sparseLikelihoodWorkloads(),
		Online(),
		frontDoorWorkloads(),
	)
}
