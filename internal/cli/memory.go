package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"

	"github.com/dustin/go-humanize"

	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/memory"
	"github.com/hdcd-go/hdcd/internal/scratch"
)

// A SizeFlag is a number of bytes.
type SizeFlag int64

// UnmarshalText takes a size such as 512MiB or 2GB.
func (s *SizeFlag) UnmarshalText(text []byte) error {
	size, err := humanize.ParseBytes(string(text))
	if err != nil || size == 0 || size > math.MaxInt64 {
		return fmt.Errorf("%q is not a size such as 512MiB", text)
	}
	*s = SizeFlag(size)
	return nil
}

// MemoryFlags limit the memory of the whole process.
type MemoryFlags struct {
	MaxMemory SizeFlag `group:"Large data" placeholder:"SIZE" help:"Stay within this much, such as 512MiB, by working in blocks (default: most of what is free). The answer is the same."`
	Scratch   string   `group:"Large data" placeholder:"DIR" help:"Where to keep what does not fit (default: the temporary folder, if that is on a disk)."`
}

// The limit is spent on the program itself, on garbage that is yet to be
// collected, on the table, and what is left on the detector.
const (
	programBytes = 16 * memory.MiB // its code and stacks
	runtimeBytes = 8 * memory.MiB  // the collector's records, and buffers of files
	garbageShare = 16              // one part in so many
	tableShare   = 4               // the most that values may take before they stay on disk
)

// A Limit is the memory that a command keeps to.
type Limit struct {
	bytes      int64 // 0 if there is none
	given      bool
	scratchDir string
	restore    int64
}

// Start finds the limit, and has the garbage collector keep to it until Stop.
func (f *MemoryFlags) Start() Limit {
	l := Limit{bytes: int64(f.MaxMemory), given: f.MaxMemory > 0, scratchDir: f.Scratch, restore: debug.SetMemoryLimit(-1)}
	if !l.given {
		// The rest is for the system's cache of the files, and for other programs.
		free := memory.Available()
		l.bytes = free - free/5
	}
	if math.MaxInt == math.MaxInt32 {
		l.bytes = min(cmp.Or(l.bytes, memory.GiB), memory.GiB)
	}
	if l.bytes > 0 {
		debug.SetMemoryLimit(min(l.restore, max(l.bytes-programBytes, programBytes)))
	}
	return l
}

// Stop frees the garbage collector from the limit.
func (l Limit) Stop() { debug.SetMemoryLimit(l.restore) }

// Reading returns opts with the table's share of the limit.
func (l Limit) Reading(opts dataset.Options) dataset.Options {
	opts.ScratchDir = l.scratchDir
	if l.bytes > 0 {
		opts.MaxMemory = max(l.bytes-programBytes-runtimeBytes, memory.MiB) / tableShare
	}
	return opts
}

// Confine gives the table's matrix what is left of the limit.
func (l Limit) Confine(table *dataset.Table) {
	budget := engine.Budget{ScratchDir: l.scratchDir}
	if l.bytes > 0 {
		budget.Memory = max(1, l.bytes-l.bytes/garbageShare-programBytes-runtimeBytes-table.Memory())
	}
	table.Matrix = table.Matrix.Within(budget)
	// The detector may take its budget at once, before the collector has met what reading left.
	var heap runtime.MemStats
	runtime.ReadMemStats(&heap)
	if l.bytes > 0 && int64(heap.HeapAlloc)-table.Memory() > l.bytes/garbageShare {
		runtime.GC()
	}
}

// Explain puts a lack of memory or of scratch space in terms of the flags.
func (l Limit) Explain(err error, file string, table *dataset.Table) error {
	if errors.As(err, new(*scratch.Error)) {
		return fmt.Errorf("%w; --scratch chooses another folder", err)
	}
	short, ok := errors.AsType[*engine.MemoryError](err)
	if !ok || table == nil {
		return err
	}
	need := enoughFor(short.Need, table)
	if l.given {
		return fmt.Errorf("%s: --max-memory is too small: %s needs at least %v", inputName(file), short.Work, need)
	}
	return fmt.Errorf("%s: %s needs at least %v of memory, and only %v can be spared; --max-memory overrides that",
		inputName(file), short.Work, need, memory.Size(l.bytes))
}

// enoughFor returns a limit, close to the least, that leaves the detector so many bytes. Under
// it, more of the table may be held than is now.
func enoughFor(detector int64, table *dataset.Table) memory.Size {
	for limit := detector; ; {
		held := Limit{bytes: limit}.wouldHold(table)
		need := detector + held + programBytes + runtimeBytes
		need += need/(garbageShare-1) + 1
		need = (need + memory.MiB - 1) &^ (memory.MiB - 1)
		if need <= limit {
			return memory.Size(limit)
		}
		limit = need
	}
}

// wouldHold returns the most that the table could take, had it been read under l.
func (l Limit) wouldHold(table *dataset.Table) int64 {
	const labelShare, longestLabel = 8, 257 // as in dataset.Options.MaxMemory, and with its end
	n, p := table.Matrix.Dims()
	held, share := table.Memory(), l.Reading(dataset.Options{}).MaxMemory
	switch values := 8 * int64(n) * int64(p); {
	case table.Matrix.InBlocks() && values <= share:
		held += values
	case !table.Matrix.InBlocks() && values > share:
		if held < values { // they are float32
			values /= 2
		}
		held -= values
	}
	if table.Time(0) != "" || table.Time(n-1) != "" {
		held += min(share/labelShare, longestLabel*int64(n))
	}
	return held
}
