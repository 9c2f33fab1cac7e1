package main

import (
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/dustin/go-humanize"
)

// A memoryFlag is a number of bytes.
type memoryFlag int64

func (m *memoryFlag) UnmarshalText(text []byte) error {
	size, err := humanize.ParseBytes(string(text))
	if err != nil || size == 0 || size > math.MaxInt64 {
		return fmt.Errorf("%q is not a size such as 512MiB", text)
	}
	*m = memoryFlag(size)
	return nil
}

// availableMemory returns what Linux and the container allow, in bytes, or 0
// where that is not known.
func availableMemory() int64 {
	available := 1024 * numberAfter("/proc/meminfo", "MemAvailable:")
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		if limit := numberAfter(path, ""); limit > 0 {
			available = min(available, limit)
		}
	}
	return available
}

// numberAfter returns the number that follows label in a file, or 0.
func numberAfter(path, label string) (number int64) {
	text, _ := os.ReadFile(path)
	_, rest, _ := strings.Cut(string(text), label)
	fmt.Sscan(rest, &number)
	return number
}
