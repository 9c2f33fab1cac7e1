package files

import (
	"testing"

	"github.com/hdcd-go/hdcd/internal/cli"
)

func TestTheTableKeepsToTheLowerLimit(t *testing.T) {
	const mostHeld = 64 << 20
	for maxMemory, want := range map[cli.SizeFlag]int64{40 << 20: 10 << 20, 1 << 30: mostHeld} {
		q := Question{Memory: cli.MemoryFlags{MaxMemory: maxMemory}, MostHeld: mostHeld}
		limit := q.Memory.Start()
		if got := q.reading(limit).MaxMemory; got < 1 || got > want {
			t.Errorf("within %d bytes the table may take %d", maxMemory, got)
		}
		limit.Stop()
	}
}
