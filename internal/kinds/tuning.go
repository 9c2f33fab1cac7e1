package kinds

const (
	// shortestArm is the fewest values on each side of a bend.
	shortestArm = 5
	// armRatio bounds the longer side of a window by the shorter. More adds little evidence,
	// and leaves the shorter side too few blocks to tell a bend from a step.
	armRatio = 6
	// A gap of more than one in longGapShare of a window's rows ends the window.
	longGapShare = 12
	// leastNoise is the share of a series' noise from row to row that its block means are taken to keep.
	leastNoise = 0.3
	// evenLoudness is the ratio of variances up to which the sides of a window count as alike.
	evenLoudness = 1.2
	// Noise below exact, in the model's units, is rounding.
	exact = 1e-6
	// spikeAt is how many deviations a value may lie from the median of its neighbours.
	spikeAt = 3

	// proposeAt is what a squared contrast must reach, beyond 2 log p, to be looked at.
	proposeAt = 14
	// jointCap bounds what one series adds to a joint proposal, which a strong bend in it is not.
	jointCap = 12
	// placesPerArm is how many independent places a bend is taken to have in the length of its shorter
	// side. It was set so that random walks, which are the worst case, keep to the rate.
	placesPerArm = 24
	// diffuseMean is the most that the score of a series without a bend averages, under any of the noises.
	diffuseMean = 1.35
	// mostLocating is how many of the clearest series place a bend, and mostDoubting judge a step.
	mostLocating, mostDoubting = 48, 8

	// The rest are differences of deviance.

	// A bend must be better than a step by beyondStep, and may be worse than a curve by behindCurve.
	beyondStep, behindCurve = 4, 2
	// A step is doubted if something smoother is better by smootherAt, and stands if it is better
	// than a bend, or a line, by standsAt. One shape is clearly better than another by clearlyAt.
	smootherAt, standsAt, clearlyAt = 8, 20, 10
	// withinInterval gives a 95% interval. It lies between χ²'s 3.84, which holds for a bend
	// in white noise, and the 7.35 of a step, which a bend in a random walk is.
	withinInterval = 6
)
