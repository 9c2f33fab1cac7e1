package cli

import (
	"testing"
)

func TestTheTableKeepsToTheLowerLimit(t *testing.T) {
	const mostHeld = 64 << 20
	for maxMemory, want := range map[SizeFlag]int64{40 << 20: 10 << 20, 1 << 30: mostHeld} {
		d := Detection{Memory: MemoryFlags{MaxMemory: maxMemory}, MostHeld: mostHeld}
		limit := d.Memory.Start()
		if got := d.reading(limit).MaxMemory; got < 1 || got > want {
			t.Errorf("within %d bytes the table may take %d", maxMemory, got)
		}
		limit.Stop()
	}
}
