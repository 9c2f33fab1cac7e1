// Command hdcd-bench measures hdcd on this machine. Run hdcd-bench --help, or
// read docs/commands.md.
package main

import "github.com/hdcd-go/hdcd/internal/cli"

// commands lists the commands, each in a file of its name. Each embeds
// reportFlags.
type commands struct {
	Kernels  kernelsCommand  `cmd:"" help:"Time each kernel at each cache level, against this machine's peaks."`
	Methods  methodsCommand  `cmd:"" help:"Time each method, with its memory and its latency on a reused detector."`
	Scaling  scalingCommand  `cmd:"" help:"Time detection as n, p and the number of threads grow."`
	Large    largeCommand    `cmd:"" help:"Measure the peak memory and the time of hdcd detect on files of 1 GB and 4 GB."`
	Online   onlineCommand   `cmd:"" help:"Time the online detectors: rows a second, and the latency of one update."`
	Accuracy accuracyCommand `cmd:"" help:"Measure false alarms, F1 and coverage under noise that the papers do not allow."`
	Kinds    kindsCommand    `cmd:"" help:"Measure --find all on changes in variance and slope, beside ruptures."`
	Tables   tablesCommand   `cmd:"" help:"Rerun the papers' simulation studies, beside their published figures."`
	Peers    peersCommand    `cmd:"" help:"Time each method against its authors' R package, a scalar transcription or another build."`
}

func program() cli.Program {
	return cli.Program{Name: "hdcd-bench", Description: "Measure hdcd on this machine.", Commands: new(commands)}
}

func main() { program().Main() }
