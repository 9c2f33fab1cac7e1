package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"strconv"
	"strings"
)

// Available returns how much more this process can take before the machine, its
// control groups or its resource limits run out, or 0 if that is not known.
func Available() int64 { return available(os.DirFS("/")) }

// A controller names the memory files of one version of control groups.
type controller struct {
	entry, mount string // in /proc/self/cgroup, and in the file system
	limits       []string
	pinned       []string // the lines of memory.stat that cannot be reclaimed
}

var controllers = []controller{
	{"0::", "sys/fs/cgroup", []string{"memory.max", "memory.high"}, []string{"\nanon ", "\nshmem "}},
	{":memory:", "sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}, []string{"\ntotal_rss ", "\ntotal_shmem "}},
}

func available(root fs.FS) int64 {
	read := func(name ...string) string {
		text, _ := fs.ReadFile(root, path.Join(name...))
		return "\n" + string(text)
	}
	least := int64(math.MaxInt64)
	if free := numberAfter(read("proc/meminfo"), "MemAvailable:"); free > 0 {
		least = KiB * free
	}
	groups := read("proc/self/cgroup")
	for _, c := range controllers {
		_, group, found := strings.Cut(groups, c.entry)
		group, _, _ = strings.Cut(group, "\n")
		// Every group above this one limits it too. A container sees only the top.
		for group = path.Clean("/" + group); found; group, found = path.Dir(group), group != "/" {
			for _, name := range c.limits {
				if limit := numberAfter(read(c.mount, group, name), "\n"); limit > 0 && limit/2 < least {
					stat := read(c.mount, group, "memory.stat")
					least = min(least, limit-numberAfter(stat, c.pinned[0])-numberAfter(stat, c.pinned[1]))
				}
			}
		}
	}
	limits := read("proc/self/limits")
	if limit := numberAfter(limits, "Max data size"); limit > 0 {
		status := read("proc/self/status")
		least = min(least, limit-KiB*numberAfter(status, "VmData:")-threadsToCome(status)*threadStack)
	}
	if limit := numberAfter(limits, "Max address space"); limit > 0 {
		status := read("proc/self/status")
		least = min(least, heapWithin(limit-KiB*numberAfter(status, "VmSize:")-threadsToCome(status)*(threadStack+threadArena)))
	}
	if least == math.MaxInt64 {
		return 0
	}
	return max(least, 1)
}

// threadsToCome returns about how many more the runtime may start.
func threadsToCome(status string) int64 {
	const helpers = 6 // its monitor, and those that wait in system calls
	return max(1, int64(runtime.GOMAXPROCS(0)+helpers)-numberAfter(status, "Threads:"))
}

// heapWithin returns how large the heap may safely grow in so much address space.
// Go reserves that in whole arenas, and never gives any back: the holes that freed
// slices leave may all be too small for the next.
func heapWithin(space int64) int64 {
	const arena = 64 * MiB
	const smallJob = 48 * MiB // most of which, the program itself, is mapped already
	return max(smallJob, space/arena*arena/2)
}

// numberAfter returns the number that follows label in text, or 0.
func numberAfter(text, label string) int64 {
	_, rest, _ := strings.Cut(text, label)
	for word := range strings.FieldsSeq(rest) {
		number, _ := strconv.ParseInt(word, 10, 64)
		return number
	}
	return 0
}
