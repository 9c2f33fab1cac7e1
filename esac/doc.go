// Package esac implements ESAC, the efficient sparsity adaptive changepoint
// estimator of Moen, Glad and Tveten (2024). It finds changes in the mean of any
// number of the series, from one to all, without being told how many.
//
// [Detect] finds every change (Algorithm 1), [Locate] places one that is known to
// exist (equation 9), and [Test] asks whether there is one (equation 7). A
// [Detector] does the same again and again without allocating. [Calibrate]
// simulates the penalties for a chosen false-alarm rate.
//
// The method assumes independent Gaussian noise. For real data, use hdcd.Detect
// or an hdcd.Detector, which first makes the noise look like that.
//
// Where the paper and its authors' R package HDCD differ, the defaults follow the
// package. A missing value, given as NaN, is left out of its series' CUSUMs.
package esac
