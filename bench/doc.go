// Package bench measures hdcd on this machine. Each function is the command of
// hdcd-bench that has its name, and its results marshal to that command's JSON:
//
//   - [Kernels] times each kernel against the machine's peaks.
//   - [Methods] times each method, with its memory and its latency on a reused detector.
//   - [Online] times the updates of the online detectors.
//   - [Peers] times each method against its authors' R package, or another build of hdcd.
//   - [Scaling] varies n, p and the number of threads.
//   - [Large] measures the peak memory of detecting in files of gigabytes.
//   - [Accuracy] counts false alarms and missed changes under awkward noise.
//   - [Labelled], which is accuracy --labelled, does so on real data, beside PELT.
//   - [Tables] reruns the papers' simulation studies.
//
// Zero options run what the command does without flags, which takes minutes. Options
// that pick nothing, or name what does not exist, give an error that wraps
// [github.com/hdcd-go/hdcd/engine.ErrOption]. With any error, the results so far are
// returned too. The workloads and their names may change from release to release.
//
// Things that are compared take turns, so that a ratio holds even if the machine's
// speed drifts. A timing switches the process's kernel set and reads its allocation
// counters, so nothing else may run beside it.
package bench
