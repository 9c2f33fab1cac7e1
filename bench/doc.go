// Package bench holds the workloads and measurements behind hdcd-bench.
//
// [Workloads] lists the cases. [Measure] times one with its memory and latency,
// [Compare] times it against another implementation, and [Scale] varies n, p and
// the number of threads. Things that are compared take turns, so that a ratio
// holds even if the machine's speed drifts.
//
// A measurement switches the process's kernel set and reads its allocation
// counters, so nothing else may run beside it.
package bench
