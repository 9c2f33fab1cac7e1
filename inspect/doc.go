// Package inspect implements inspect, the informative sparse projection of Wang
// and Samworth (2018). It estimates the direction in which the mean moved, and
// finds the change in the data's projection on that direction.
//
// [Locate] places one change (Algorithm 2, or 3 and 5 with sample splitting),
// [Test] asks whether there is one, and [Detect] finds every change by binary
// segmentation, wild binary segmentation (Algorithm 4) or narrowest first (Moen,
// Glad and Tveten 2024, Appendix C). A [Detector] does the same again and again
// without allocating. [Calibrate] simulates the threshold for a chosen
// false-alarm rate.
//
// The method assumes independent Gaussian noise. For real data, use hdcd.Detect,
// which first makes the noise look like that.
//
// A missing value, given as NaN, is left out of its series' CUSUMs. Locate then
// takes its direction from Follain, Wang and Samworth (2022).
//
// The paper's CUSUM matrix T has a row for each series. Here it is transposed,
// with a row for each split, so the direction is a right singular vector.
package inspect
