package memory

import (
	"fmt"
	"testing"
	"testing/fstest"
)

func TestAvailableTakesTheTightestLimit(t *testing.T) {
	const machine = "MemTotal: 9000 kB\nMemAvailable:    8000 kB\n"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"unknown": {nil, 0},
		"machine": {map[string]string{"proc/meminfo": machine, "proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"}, 8000 * KiB},
		"a parent group, less what is pinned": {map[string]string{
			"proc/meminfo": machine, "proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "900000\n",
			"sys/fs/cgroup/a/memory.max": "500000\n", "sys/fs/cgroup/a/memory.stat": "anon 1000\nfile 400000\nshmem 200\n",
		}, 498800},
		"version 1 in a container": {map[string]string{
			"proc/meminfo": machine, "proc/self/cgroup": "5:cpu:/x\n4:memory:/docker/x\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "70000\n",
		}, 70000},
		"address space": {map[string]string{
			"proc/self/status": "VmSize:\t 1048576 kB\nThreads:\t9999\n",
			"proc/self/limits": fmt.Sprintf("Max data size  unlimited  unlimited  bytes\nMax address space  %d  unlimited  bytes\n", GiB+threadStack+threadArena+150*MiB),
		}, 64 * MiB},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := available(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
