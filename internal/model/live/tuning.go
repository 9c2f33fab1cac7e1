package live

// Every number that is a choice. Sizes are in deviations of a series' forecast errors.
const (
	// Outliers.
	outlierAt                   = 3    // a larger error is an outlier
	spikeAt                     = 4.5  // a larger one, alone, is no evidence at all
	shockAt                     = 7    // a larger one is not carried on by a series that has shown no such shocks
	shockPower                  = 3    // of the tail that is assumed for one that has
	shockSafety                 = 10   // patiences in which a shock may pass for a jump
	carryFrom                   = 0.3  // a smaller lag-1 coefficient cannot tell a shock from a bad reading
	plainStep                   = 64   // a step that every method finds at once
	longestRun                  = 16   // outliers in succession that are a change, however common outliers are
	runSafety                   = 20   // patiences in which outliers may make such a run
	shortestBurst, longestBurst = 3, 7 // spikes in succession that a series may have by itself
	fewBursts                   = 2    // in a pool, which make them a habit
	clusterRate                 = 8    // times as likely is an outlier amid a loud stretch
	gaussianTail                = 2e-3 // a rate of outliers on one side that Gaussian noise explains
	gaussianRare                = 2e-5 // the same of spikes
	clusterSafety               = 0.25 // added to a variance that clusters, for what the local one misses
	rounding                    = 1e-6 // the least tick, as a share of how far a series swings
	fewTicks                    = 3    // lone departures that make a flat series a coarse one
	coarseTies                  = 8    // a series is coarse if one value in so many repeats the last
	lastingTick                 = 0.6  // the least deviation, in ticks, of a coarse series with memory
	tickShare                   = 0.75 // of the variance that bounds the tails of a coarse series

	// Learning.
	warmUp        = 8    // values before a series gives evidence
	trustedLevel  = 4    // values that must agree on a level that was given up
	relearnScale  = 2    // multiplies the deviation of a series that has changed
	longestSums   = 8192 // values after which the sums, but not the level, start to forget
	poolSize      = 128  // neighbouring series that lend each other strength
	estimateRows  = 128  // between two estimates of the coefficients
	estimateLag   = 48   // rows before one takes effect, so that a change is declared first
	agreement     = 3.5  // standard errors within which a coefficient is pooled
	ownSure       = 3.5  // standard errors at which one series shows a trait
	poolSure      = 2.5  // and at which a pool does
	shortBias     = 50   // values' worth of slow noise that a learnt mean hides
	slowSafety    = 3    // multiplies the slow noise that shows, since a longer look would show more
	slowBias      = 10   // over the values, by which a learnt mean lowers the slow coefficient
	wanderSlack   = 0.25 // of added variance, which a faint change may cause before it is declared
	wanderSafety  = 2    // multiplies the variance that a misfit was measured to add
	walkFrom      = 0.9  // a series starts as a walk above this lag-1 coefficient
	risesPerReset = 16   // at least, in what is read as a counter
	largeCount    = 16   // from which counts can be taken in logarithms
	oldestCycle   = 16   // periods after which a profile starts to forget
	finestPhases  = 64   // of a period that is not whole

	// Series together.
	mostFactors     = 8
	mostSlowFactors = 2
	rowsPerFactor   = 12
	slowBlock       = 8    // rows whose sums show a slow factor
	edgeSlack       = 1.5  // added to the root of the Marchenko–Pastur edge
	leastOwnNoise   = 0.03 // keeps a series that the factors explain from being blown up
	wideAt, nearAt  = 5, 4 // spreads beyond which a value has less say in the factors
	copySlack       = 1e-3 // of a jump, within which a copy still follows its original
	copyDigits      = 1e-7 // and of its value, for rounding
	mostPaired      = 512  // series in which every pair is compared
	loudAt          = 3.5  // standard errors of a row's energy at which it is turned down

	// Fits.
	settledRows  = 512  // of the last fit, unless there may be a cycle to find
	longestFit   = 4096 // or of the training, if that is longer
	freshLook    = 1.25 // times the values, with which habits are examined again
	cycleSample  = 12   // series searched for periods while monitoring
	newcomerRows = 128  // the longest training of a series that joins
	stormAlarms  = 3    // in quick succession, which show the model itself to be wrong
)
