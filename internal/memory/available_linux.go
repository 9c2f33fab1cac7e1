package memory

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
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
	for resource, use := range map[string]string{"Max address space": "VmSize:", "Max data size": "VmData:"} {
		if limit := numberAfter(limits, resource); limit > 0 {
			least = min(least, limit-KiB*numberAfter(read("proc/self/status"), use))
		}
	}
	if least == math.MaxInt64 {
		return 0
	}
	return max(least, 1)
}

// numberAfter returns the number that follows label in text, or 0.
func numberAfter(text, label string) (number int64) {
	_, rest, _ := strings.Cut(text, label)
	fmt.Sscan(rest, &number)
	return number
}
