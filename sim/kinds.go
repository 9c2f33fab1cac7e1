package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// A process turns the value of one series in row t into what is seen there. It is
// called for each row in turn.
type process func(t int, x float64) float64

// A kind is something that real series do, and a term of [ParseNoise].
type kind struct {
	name   string
	params []parameter
	// records says that the kind is a way of recording a series, changes included.
	// Any other is part of the noise, to which changes are added.
	records bool
	// start begins one series of n rows.
	start func(args arguments, n int, rng *rand.Rand) process
}

var kinds = []kind{
	{"trend", []parameter{number("SLOPE")}, false, trend},
	{"curve", []parameter{number("SIZE"), rows("ROWS")}, false, curve},
	{"walk", nil, false, walk},
	{"wander", []parameter{number("STEP")}, false, wander},
	{"cycle", []parameter{{"PERIOD", 2, maxRows}, number("SIZE")}, false, cycle},
	{"schedule", []parameter{{"PERIOD", 2, maxRows}, rows("ROWS"), number("SIZE")}, false, schedule},
	{"skew", []parameter{{"SIGMA", 0.01, 10}}, false, skew},
	{"modes", []parameter{chance("CHANCE"), number("GAP")}, false, modes},
	{"volatility", []parameter{{"SIGMA", 0, 10}, rows("ROWS")}, false, volatility},
	{"bursts", []parameter{chance("RATE"), rows("ROWS"), number("SIZE")}, false, bursts},
	{"flag", []parameter{rows("ROWS")}, false, flag},

	{"relative", []parameter{{"SHARE", 0, 10}}, true, relative},
	{"counts", []parameter{{"LEVEL", 0, maxRate}}, true, counts},
	{"zeros", []parameter{{"CHANCE", 1e-9, 1}}, true, zeros},
	{"binary", []parameter{chance("CHANCE")}, true, binary},
	{"counter", []parameter{chance("RATE")}, true, counter},
	{"round", []parameter{{"TICK", 1e-100, 1e100}}, true, round},
	{"held", []parameter{rows("ROWS")}, true, held},
	{"stuck", []parameter{chance("RATE"), rows("ROWS")}, true, stuck},
	{"gaps", []parameter{chance("RATE")}, true, gaps},
	{"late", nil, true, late},
	{"early", nil, true, early},
}

func trend(args arguments, _ int, rng *rand.Rand) process {
	slope := randomSign(rng, args[0])
	return func(t int, x float64) float64 { return x + float64(slope*float64(t)) }
}

// curve adds a uniform cubic B-spline with Gaussian knots.
func curve(args arguments, _ int, rng *rand.Rand) process {
	size, spacing := args[0], args[1]
	knots := [4]float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
	u := rng.Float64() // the way from one knot to the next
	return func(_ int, x float64) float64 {
		u += 1 / spacing
		if u >= 1 {
			u, knots = u-1, [4]float64{knots[1], knots[2], knots[3], rng.NormFloat64()}
		}
		v, height := 1-u, 0.0
		for i, weight := range [4]float64{v * v * v, 4 - float64(3*u*u*(1+v)), 4 - float64(3*v*v*(1+u)), u * u * u} {
			height += float64(weight * knots[i])
		}
		return x + size*height/6
	}
}

func walk(arguments, int, *rand.Rand) process {
	position := 0.0
	return func(_ int, x float64) float64 {
		position += x
		return position
	}
}

func wander(args arguments, _ int, rng *rand.Rand) process {
	position := 0.0
	return func(_ int, x float64) float64 {
		position += float64(args[0] * rng.NormFloat64())
		return x + position
	}
}

func cycle(args arguments, _ int, rng *rand.Rand) process {
	period, size, phase := args[0], args[1], rng.Float64()
	return func(t int, x float64) float64 {
		return x + float64(size*math.Sin(2*math.Pi*(float64(t)/period+phase)))
	}
}

func schedule(args arguments, _ int, _ *rand.Rand) process {
	period, length, size := args[0], args[1], args[2]
	return func(t int, x float64) float64 {
		if math.Mod(float64(t), period) >= period-length {
			return x + size
		}
		return x
	}
}

// skew makes standard normal noise log-normal, of mean 0 and variance 1.
func skew(args arguments, _ int, _ *rand.Rand) process {
	sigma := args[0]
	mean, deviation := math.Exp(sigma*sigma/2), math.Sqrt(math.Expm1(sigma*sigma))
	return func(_ int, x float64) float64 { return (finiteExp(sigma*x)/mean - 1) / deviation }
}

func modes(args arguments, _ int, rng *rand.Rand) process {
	return func(_ int, x float64) float64 {
		if rng.Float64() < args[0] {
			return x + args[1]
		}
		return x
	}
}

// volatility is stochastic volatility: the logarithm of the deviation is a
// stationary first-order autoregression.
func volatility(args arguments, _ int, rng *rand.Rand) process {
	sigma, memory := args[0], math.Exp(-1/args[1])
	innovation, state := math.Sqrt(1-float64(memory*memory)), rng.NormFloat64()
	return func(_ int, x float64) float64 {
		state = float64(memory*state) + float64(innovation*rng.NormFloat64())
		return x * math.Exp(sigma*state)
	}
}

// episodes reports, for each row in turn, whether it lies in an episode. One starts
// in any other row with the given chance.
func episodes(rate, length float64, rng *rand.Rand) func() bool {
	left := 0.0
	return func() bool {
		if left <= 0 && rng.Float64() < rate {
			left = length
		}
		left--
		return left > -1
	}
}

func bursts(args arguments, _ int, rng *rand.Rand) process {
	bursting := episodes(args[0], args[1], rng)
	return func(_ int, x float64) float64 {
		if bursting() {
			return x + args[2]
		}
		return x
	}
}

func flag(args arguments, _ int, rng *rand.Rand) process {
	state := float64(rng.IntN(2))
	return func(int, float64) float64 {
		if rng.Float64()*args[0] < 1 {
			state = 1 - state
		}
		return state
	}
}

func relative(args arguments, _ int, _ *rand.Rand) process {
	return func(_ int, x float64) float64 { return 100 * finiteExp(args[0]*x) }
}

// counts undoes the square root that gives Poisson counts a deviation of ½.
func counts(args arguments, _ int, _ *rand.Rand) process {
	root := math.Sqrt(args[0])
	return func(_ int, x float64) float64 {
		y := max(0, root+x/2)
		return math.Floor(y * y)
	}
}

func zeros(args arguments, _ int, _ *rand.Rand) process {
	floor := distuv.UnitNormal.Quantile(args[0])
	return func(_ int, x float64) float64 { return max(0, x-floor) }
}

func binary(args arguments, _ int, _ *rand.Rand) process {
	cut := -distuv.UnitNormal.Quantile(args[0])
	return func(_ int, x float64) float64 {
		switch {
		case x > cut:
			return 1
		case x <= cut:
			return 0
		}
		return x // missing
	}
}

func counter(args arguments, _ int, rng *rand.Rand) process {
	total := 0.0
	return func(_ int, x float64) float64 {
		if rng.Float64() < args[0] {
			total = 0
		}
		if math.IsNaN(x) {
			return x
		}
		total += max(0, x)
		return total
	}
}

func round(args arguments, _ int, _ *rand.Rand) process {
	return func(_ int, x float64) float64 {
		return float64(math.Round(x/args[0])*args[0]) + 0 // adding 0 turns −0 into 0
	}
}

func held(args arguments, _ int, rng *rand.Rand) process {
	interval := args[0]
	age, reading := math.Floor(rng.Float64()*interval), 0.0
	return func(t int, x float64) float64 {
		age++
		if age >= interval || t == 0 {
			age, reading = math.Mod(age, interval), x
		}
		return reading
	}
}

func stuck(args arguments, _ int, rng *rand.Rand) process {
	sticking, reading := episodes(args[0], args[1], rng), 0.0
	return func(t int, x float64) float64 {
		if !sticking() || t == 0 {
			reading = x
		}
		return reading
	}
}

func gaps(args arguments, _ int, rng *rand.Rand) process {
	return func(_ int, x float64) float64 { return missingIf(rng.Float64() < args[0], x) }
}

func late(_ arguments, n int, rng *rand.Rand) process {
	first := rng.IntN(n)
	return func(t int, x float64) float64 { return missingIf(t < first, x) }
}

func early(_ arguments, n int, rng *rand.Rand) process {
	last := rng.IntN(n)
	return func(t int, x float64) float64 { return missingIf(t > last, x) }
}

func missingIf(missing bool, x float64) float64 {
	if missing {
		return math.NaN()
	}
	return x
}

// finiteExp leaves room to sum its results.
func finiteExp(x float64) float64 {
	const largestExponent = 300
	return math.Exp(min(x, largestExponent))
}
