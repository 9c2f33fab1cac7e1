package sim

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func TestDecayingAndAngle(t *testing.T) {
	c := Decaying(7, 2, math.Sqrt(5), 1)
	if c.Index != 7 || !slices.Equal(c.Series, []int{0, 1}) || !floats.EqualApprox(c.Shifts, []float64{2, 1}, 1e-12) {
		t.Fatalf("the change is %v", c)
	}
	for want, direction := range map[float64][]float64{0: {-4, -2, 0}, 90: {1, -2, 3}, 45: {2, 1, math.Sqrt(5)}} {
		if got := Angle(c, direction); !(math.Abs(got-want) < 1e-5) {
			t.Errorf("the angle to %v is %v, not %v", direction, got, want)
		}
	}
}

func TestExponentialMoments(t *testing.T) {
	data, _ := Spec{N: 200, P: 200, Noise: Exponential{}}.Generate()
	mean, variance := stat.MeanVariance(data.Values, nil)
	if skew := stat.Skew(data.Values, nil); math.Abs(mean) > 0.02 || math.Abs(variance-1) > 0.06 || math.Abs(skew-2) > 0.2 {
		t.Errorf("the mean is %v, the variance %v and the skewness %v", mean, variance, skew)
	}
}

func TestSphericalFavoursNoSeries(t *testing.T) {
	const draws, k, p = 4000, 2, 5
	rng := rand.New(rand.NewPCG(1, 2))
	var sums, squares [p]float64
	for range draws {
		c := Spherical(3, k, 2, p, rng)
		if len(c.Series) != k || c.Series[0] >= c.Series[1] || math.Abs(floats.Norm(c.Shifts, 2)-2) > 1e-12 {
			t.Fatalf("the change is %v", c)
		}
		for i, j := range c.Series {
			sums[j], squares[j] = sums[j]+c.Shifts[i]/draws, squares[j]+c.Shifts[i]*c.Shifts[i]/draws
		}
	}
	for j := range p {
		if math.Abs(sums[j]) > 0.06 || math.Abs(squares[j]-4.0/p) > 0.09 {
			t.Errorf("series %d has mean shift %v and mean square %v", j, sums[j], squares[j])
		}
	}
}

func TestOnlineMeasures(t *testing.T) {
	if Delay(10, 14) != 4 || Delay(10, 3) != 0 {
		t.Error("wrong delay")
	}
	for index, want := range map[int64]bool{3: false, 4: true, 6: true, 7: false} {
		if Covers(index, [2]int64{4, 6}) != want {
			t.Errorf("covering %d should be %v", index, want)
		}
	}
}
