package ocd

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/snapshot"
	"github.com/hdcd-go/hdcd/kernels"
)

// mei is Mei's (2010) procedure: R ← max(0, R ± b·x − b²/2) for each series and
// sign, with b = β/√p.
type mei struct {
	p        int
	b        float64
	walks    []float64 // R/b, laid out like evidence
	positive []uint64  // unused output of the kernel
	current  triple
}

var meiMethod = definition{
	name: "mei", statistics: []int{diagonal, dense},
	vectors: func(int, Options) float64 { return 2 },
	start: func(p int, o Options) procedure {
		return &mei{p: p, b: o.Beta / math.Sqrt(float64(p)), walks: make([]float64, 2*padded(p)), positive: make([]uint64, padded(p)/64+1)}
	},
}

func (m *mei) advance(row *evidence) {
	row.addNegative()
	half := len(m.walks) / 2
	m.current = triple{}
	for _, from := range [...]int{0, half} {
		largest, sum := kernels.ReflectedStep(m.walks[from:][:half], m.positive, row.steps[from:], row.observed, m.b/2)
		m.current[diagonal] = max(m.current[diagonal], m.b*largest)
		m.current[dense] = max(m.current[dense], m.b*sum)
	}
}

func (m *mei) measure(triple) triple { return m.current }

func (m *mei) reset() {
	clear(m.walks)
	m.current = triple{}
}

func (m *mei) transfer(c *snapshot.Codec) {
	c.Float(&m.current[diagonal], &m.current[dense])
	c.Floats(m.walks[:m.p])
	c.Floats(m.walks[padded(m.p):][:m.p])
}
