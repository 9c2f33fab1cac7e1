package bench

import "slices"

// studies lists every paper's tables. Each paper's are in files of its name.
func studies() []study {
	return slices.Concat(
		esacStudies(),
		inspectStudies(),
		ocdStudies(),
		likelihoodStudies(),
	)
}
