package rivals

import "math"

// doubleCUSUM is the statistic of Cho (2016), with the weights of its section 4.1
// (φ = −1 in hdbinseg): the largest, over m, of
//
//	(ln p + √(m(2p − m)/2p)) · (Σ of the m largest |C| / m − Σ of the rest / (2p − m)).
type doubleCUSUM struct {
	// For each m, the weight over m and over 2p − m.
	top, rest []float64
}

func newDoubleCUSUM(_, series int) []statistic {
	q, p := doubleCUSUM{make([]float64, series+1), make([]float64, series+1)}, float64(series)
	for i := 1; i <= series; i++ {
		m := float64(i)
		weight := math.Log(p) + math.Sqrt(m*(2*p-m)/(2*p))
		q.top[i], q.rest[i] = weight/m, weight/(2*p-m)
	}
	return []statistic{q}
}

func (q doubleCUSUM) at(s *split, _ float64) (best float64, series int) {
	sizes := s.ascending()
	var total, top float64
	for _, size := range sizes {
		total += size
	}
	for m := 1; m <= len(sizes); m++ {
		top += sizes[len(sizes)-m]
		if value := float64(q.top[m]*top) - float64(q.rest[m]*(total-top)); value > best {
			best, series = value, m
		}
	}
	return best, series
}
