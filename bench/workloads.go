package bench

import "slices"

// Workloads returns every case. Each method's are in a file of its name.
func Workloads() []Workload {
	return slices.Concat(
		esacWorkloads(),
		inspectWorkloads(),
		sparseLikelihoodWorkloads(),
		OnlineWorkloads(),
		frontDoorWorkloads(),
	)
}
