package sparselik

import "math"

// A tally is one series' counts on the two sides of a split, and how many
// observed rows they come from. Without a change, and given their total, the
// first is binomial with a probability of leftRows/(leftRows + rightRows).
type tally struct{ left, right, leftRows, rightRows float64 }

func (c tally) twoSided() bool { return c.leftRows > 0 && c.rightRows > 0 }

func (c tally) mirrored() tally { return tally{c.right, c.left, c.rightRows, c.leftRows} }

// logP returns the logarithm of the randomised p-value (19), where u in (0, 1)
// places ψ between P(Y < y) and P(Y ≤ y).
func (c tally) logP(u float64) float64 {
	if c.left*c.rightRows > c.right*c.leftRows {
		c, u = c.mirrored(), 1-u
	}
	// The left count is now at most its mean, so the sum below it falls away.
	logMass := c.logMass()
	logPsi := logMass + math.Log(c.massBelow(logMass)+u)
	if logPsi > -math.Ln2 {
		return math.Log(-2 * math.Expm1(logPsi))
	}
	return math.Ln2 + logPsi
}

// logMass returns ln P(Y = y) in Loader's form, which loses no digits to large counts.
func (c tally) logMass() float64 {
	if c.left == 0 {
		return -c.right * math.Log1p(c.leftRows/c.rightRows)
	}
	total := c.left + c.right
	_, divergence := c.deviation()
	return stirlingError(total) - stirlingError(c.left) - stirlingError(c.right) - divergence +
		math.Log(total/(2*math.Pi*c.left*c.right))/2
}

// deviation returns how far the left count lies above its mean, and the
// log-likelihood ratio of that. Both counts must be positive.
func (c tally) deviation() (excess, divergence float64) {
	rows, total := c.leftRows+c.rightRows, c.left+c.right
	excess = (c.left*c.rightRows - c.right*c.leftRows) / rows
	return excess, deviance(c.left, total*c.leftRows/rows, excess) + deviance(c.right, total*c.rightRows/rows, -excess)
}

// deviance returns x ln(x/mean) − excess, where excess = x − mean.
func deviance(x, mean, excess float64) float64 {
	v := excess / (x + mean)
	if math.Abs(v) > 0.05 {
		return x*math.Log(x/mean) - excess
	}
	// The two parts would cancel. ln(x/mean) is 2 artanh v.
	w := v * v
	return excess*v + 2*x*v*w*(1.0/3+w*(1.0/5+w*(1.0/7+w*(1.0/9+w/11))))
}

// stirlingError returns ln k! less Stirling's approximation of it.
func stirlingError(k float64) float64 {
	if k < 20 {
		return math.Log(math.Gamma(k+1)/rootTwoPi) - (k+0.5)*math.Log(k) + k
	}
	x := 1 / (k * k)
	return (1.0/12 - x*(1.0/360-x*(1.0/1260-x/1680))) / k
}

// saddleVariance is where the saddlepoint formula takes over from a sum of some
// 7σ terms. Its relative error is then about 10⁻⁶ at worst.
const saddleVariance = 1000

// massBelow returns P(Y < y)/P(Y = y), for a y that is at most the mean.
func (c tally) massBelow(logMass float64) float64 {
	if c.left*c.right > saddleVariance*(c.left+c.right) {
		return math.Exp(c.logTailBelow() - logMass)
	}
	odds := c.rightRows / c.leftRows
	sum, term := 0.0, 1.0
	for left, right := c.left, c.right+1; left > 0 && term > 0x1p-50*sum; left, right = left-1, right+1 {
		term *= odds * left / right
		sum += term
	}
	return sum
}

// logTailBelow returns ln P(Y < y) by the formula of Lugannani and Rice, applied
// to the beta distribution with parameters y and total − y + 1 that has this tail.
func (c tally) logTailBelow() float64 {
	c.right++
	excess, divergence := c.deviation()
	total := c.left + c.right
	spread := math.Sqrt(c.left * c.right / total)
	w := math.Sqrt(2 * divergence)
	correction := (c.left - c.right) / (3 * total * spread) // the limit as w → 0
	if w > 1e-5 {
		correction = -spread/excess - 1/w
	}
	return math.Log((millsRatio(w)+correction)/rootTwoPi) - divergence
}
