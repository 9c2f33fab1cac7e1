package ocd

import "fmt"

// A Diagnostic is a warning for [Options.Diagnose]. Its code is kept from release
// to release, and its message may change.
//
//	short-training   Options.Train is below Options.AdvisedTraining
//	slow-simulation  a long simulation of thresholds is about to start
//	not-cached       simulated thresholds could not be written to the cache
//	silent-series    the training has ended, and Columns give no evidence yet
//	still-moving     Columns drift on after an alarm, which raises no other
type Diagnostic struct {
	Code    string `json:"code"`
	Message string `json:"message"`
	Columns []int  `json:"columns,omitempty"` // the series concerned, from 0
}

func (o Options) warn(code string, columns []int, format string, args ...any) {
	if o.Diagnose != nil {
		o.Diagnose(Diagnostic{code, fmt.Sprintf(format, args...), columns})
	}
}
