package bench

import (
	"cmp"
	"runtime"

	"github.com/klauspost/cpuid/v2"

	"github.com/hdcd-go/hdcd/kernels"
)

// Machine says where a measurement was made.
type Machine struct {
	CPU     string   `json:"cpu"`
	Threads int      `json:"threads"`
	Go      string   `json:"go"`
	System  string   `json:"system"`
	Kernels []string `json:"kernels"`
}

// ThisMachine describes the machine that the process runs on.
func ThisMachine() Machine {
	m := Machine{CPU: cmp.Or(cpuid.CPU.BrandName, "unknown CPU"), Threads: runtime.GOMAXPROCS(0), Go: runtime.Version(), System: runtime.GOOS + "/" + runtime.GOARCH}
	for _, set := range kernels.Available() {
		m.Kernels = append(m.Kernels, set.String())
	}
	return m
}
