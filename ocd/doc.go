// Package ocd watches a stream of rows, and declares a change in their mean as
// soon as there is enough evidence. It then says when the change happened, with
// a confidence interval, and in which series.
//
// The detector is the ocd procedure of Chen, Wang and Samworth (2022), and the
// interval and the support are Algorithm 1 of their "Inference in
// high-dimensional online changepoint detection" (2023). The procedures of Mei
// (2010), Xie and Siegmund (2013) and Chan (2017) are other values of [Method].
//
// Build a [Detector] with [NewDetector] and give it each row with
// [Detector.Update]. It learns each series' mean, scale and [Noise] from the first
// rows, and learns them again after an alarm. [Detector.Save] and [Resume] carry
// it across a restart.
//
// False alarms are controlled by the patience: the mean number of rows between
// them when nothing changes. NewDetector finds the thresholds for it by simulation,
// which takes seconds or more. To start at once, set [Options.Cache], or keep the
// result of [Calibrate] and pass it as [Options.Thresholds].
package ocd
