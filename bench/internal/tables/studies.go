package tables

import "slices"

// studies lists every paper's tables. Each paper's are in files of its name.
func studies() []study {
	return slices.Concat(
		[]study{esacSingleStudy(), esacSeveralStudy(), esacMisspecifiedStudy(), esacVariantsStudy()},
		[]study{inspectAngleStudy(), inspectSingleStudy(), inspectMisspecifiedStudy(), inspectSeveralStudy(), inspectGenomeStudy()},
		[]study{ocdIntervalStudy(), ocdSupportStudy()},
		[]study{likelihoodSingleStudy(), likelihoodSeveralStudy(), likelihoodPowerStudy(100_000)},
	)
}
