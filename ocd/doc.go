// Package ocd watches a stream of rows, and declares a change in their mean as
// soon as there is enough evidence. It then says when the change happened, with
// a confidence interval, and in which series.
//
// The detector is the ocd procedure of Chen, Wang and Samworth (2022), and the
// interval and the support are Algorithm 1 of their "Inference in
// high-dimensional online changepoint detection" (2023). The procedures of Mei
// (2010), Xie and Siegmund (2013) and Chan (2017) are other values of [Method], and so
// is Moen's [Grid] test, which suits any number of series.
//
// Build a [Detector] with [NewDetector] and give it each row with
// [Detector.Update]. It learns each series' mean, scale and [Noise] from the first
// rows, and goes on watching after an alarm. [Detector.Widen] adds series, and
// [Detector.Save] and [Resume] carry it across a restart.
//
// False alarms are controlled by the patience: the mean number of rows between
// them when nothing changes. With the [Recommended] options a formula gives the
// thresholds for it at once. Otherwise NewDetector simulates them, which takes
// seconds or more: set [Options.Cache], or keep the result of [Calibrate] and pass
// it as [Options.Thresholds].
package ocd
