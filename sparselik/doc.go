// Package sparselik implements the sparse likelihood method of Hu, Huang, Chen
// and Chan (2023), for normal data and for Poisson counts. It turns each series'
// p-value into a log-likelihood ratio and adds those up, so that it needs no
// threshold on a series and suits changes in few series or in many.
//
// [Detect] finds every change (Algorithms 1 and 2), [Locate] places one that is
// known to exist (section VI-A), and [Test] asks whether there is one. A
// [Detector] does the same again and again without allocating. [Calibrate]
// simulates the critical value for a chosen false-alarm rate. [Score] combines
// any p-values (equation 5).
//
// The paper's T is n here, and its N is p. A missing value, given as NaN, is left
// out of its series' tests.
package sparselik
