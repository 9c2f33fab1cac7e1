package model

// Every number that is a choice. Sizes are in deviations, evidence in squared deviations,
// and sharpness and prices in twice the logarithm of a Bayes factor, which is much the same.
const (
	// Reading.
	fewJumps      = 8    // fewer jumps than this are steps, and no held reading or noise
	flagToggles   = 4    // a two-valued series that toggles this often is a flag
	stuckWithin   = 4    // a stuck value is the last reading if it is this near the one before
	counterLags   = 0.94 // a counter's rises differ at lag 2 by at least this share of lag 1; a trend's by 0.9
	relativePower = 0.62 // noise is relative if it grows as this power of the level; counts have ½
	relativeRange = 3    // and the level varies this many times as much as the noise
	relativeSure  = 2.5  // and the growth has this many standard errors

	// Cycles.
	cycleSample    = 24    // series searched for periods
	swingMemory    = 0.3   // a coefficient below minus this suggests a short cycle
	mostCycles     = 4     // periods at once
	fewestCycles   = 3     // repetitions that one series needs
	lineSlack      = 0.3   // cycles by which its peak may fall short of those
	manyCycles     = 10    // with fewer, profile and baseline take more turns
	lineShare      = 0.02  // of a series' variance that a spectral line must hold
	lineBias       = 0.005 // cycles by which the highest line may be off
	lineHeight     = 3     // times 2 + ln n, by which it must exceed the frequencies around it
	cycleShare     = 0.03  // of the rest that a profile must amount to
	cycleAt        = 3     // standard errors of a profile above chance
	profileClip    = 1.5   // times the 94th percentile, at which a profile's residuals are clipped
	recurringShare = 0.75  // of the periods in which a spike must recur to be part of the profile
	finestPhases   = 64    // of a period that is not whole
	wholeGain      = 1.25  // a whole period is preferred unless it leaves this much more variance
	harmonicDoubt  = 0.1   // rows to which a multiple of a period must be known to be taken for whole
	twiceAtLeast   = 1.9   // repetitions that do if many series share the period
	twiceCover     = 0.9   // of those that one series must cover
	fewWitnesses   = 4     // such series
	repeatRatio    = 12    // how much more their two periods share than they differ
	unsharedShare  = 0.7   // of the variance between the two that a profile is judged against, at least
	finestTwice    = 256   // phases of such a profile that are told apart

	// Noise.
	block         = 8      // rows whose jumps are averaged
	tailAt        = 2.5    // the 90th percentile of the jumps counts for at most this
	clipAt        = 1.8    // residuals are clipped here, at a cost of 2% to Gaussian noise
	sparseFloor   = 2.4    // a clipped value never counts for more than this
	leastInside   = 0.5    // share of a segment that is taken to lie within the clipping
	loudAt        = 1.5    // a stretch whose jumps are this many times the usual is loud
	loudShare     = 0.6875 // of a stretch's jumps beyond that percentile, which makes it loud and no tail
	volatileAt    = 3      // and this makes the trait
	memoryOfShort = 0.75   // a larger lag-1 coefficient is taken for wander,
	memoryOfLong  = 0.84   // or up to this one
	forgettings   = 60     // in a series this many times as long as its memory
	longLag       = 32     // rows after which a short memory is spent
	highestMemory = 0.95   // that a long-run variance is computed for
	forgetGain    = 1.3    // a moving average needs a filter that forgets this much faster than that lag implies
	forgetAt      = 0.1    // by which that must lower the coefficient
	agreement     = 3.5    // standard errors within which a coefficient is pooled
	leastDoubt    = 0.3    // n times a coefficient's variance is at least this
	memorySlack   = 2.3    // and by which residuals may raise what differences gave a short series

	// The pilot's steps.
	ShortestSegment          = 5       // rows; anything shorter is a burst
	pilotPrice               = 4       // of a step, beyond Bonferroni's 2 ln(np)
	laterDiscount            = 2       // once the series has one, since there are then fewer places to choose from
	priceKept                = 0.8     // share of the price that a step must keep once its neighbours are fitted
	loudShort                = 4       // a segment in a loud stretch must be up to this many times longer
	abruptShare              = 0.65    // of a step's rise within 9 rows that must come within 3
	leastScale               = 0.2     // of the residuals, when sharpness is measured
	slowestGain, fastestGain = 1.5, 16 // of the smoothers that compete with steps, times a segment's length
	mostGain                 = 0.9     // and in any case
	sureStep                 = 1.2     // times the price that an abrupt step needs within 9 rows
	rampAt                   = 5       // clipping limits beyond which a step that is not abrupt is a ramp
	jumpMemory               = 0.4     // from this coefficient on, a step is placed by its jump
	sureOfRow                = 3       // if the log odds for one row are this
	jumpCaution              = 1.2     // times the innovations' clipped variance
	lightFreedom             = 12      // of Student's law for them, unless the series has spikes
	staircaseGain            = 1.8     // a lone staircase is shown to the methods this much steeper
	plainStep                = 64      // a step that every method finds between any two rows

	// Steady or restless.
	wanderAt      = 3.5  // standard errors by which contrasts may exceed what memory explains
	wanderAmong   = 2.5  // the same among restless series
	wanderSharp   = 6    // the same with sharp steps, or a memory that is known to end
	inflateAt     = 3    // an excess beyond this is allowed for in the scale
	misfitSlack   = 1.1  // a ratio of variances that counts as none
	testedMemory  = 0.9  // the largest coefficient whose contrasts are predicted
	bluntAt       = 2    // sharpness below which steps are blunt; minus this makes them wander
	sharpEach     = 1.8  // allowed for each step, or among restless series asked of each
	sharpAmong    = 8    // asked of steps among restless series
	surelySharp   = 30   // for each step, beyond any doubt
	companyPrior  = 0.05 // steps expected near any one by chance, at least
	restlessShare = 0.2  // of the series, which puts the others among restless ones
	fewBlunt      = 3    // series with blunt steps of their own, which makes all suspect
	bluntShare    = 0.04 // if they are this share
	pooledWander  = 1.15 // variance of the whitened series' contrasts, which does so too
	pooledSure    = 2.5  // at this many standard errors
	hiddenMemory  = 0.1  // lag-1 coefficient behind the factors, which does so too
	ownBursts     = 5    // a series with this many bursts is bursty by nature
	glance        = 512  // rows that show whether a long series is plainly restless

	// Events.
	ownShare                      = 0.3            // of the rate of false alarms, for each kind of event that the model finds
	outlierAt                     = 3.5            // a value further from its level is a spike, or in a run
	tailPower                     = 3              // by which spikes beyond those seen become rarer
	echoFrom, echoExtra, echoMost = 0.2, 0.15, 0.9 // from this coefficient on, this much more of a value is expected in the next, up to this
	tailShowsIn                   = 5000           // so many values tell a heavy tail from a Gaussian one
	runLoud                       = 1.2            // times the mean size of its neighbours, against which a run is sized
	widestShare                   = 12             // a contrast's halves are at most this part of the series
	ownEvents                     = 12             // contrasts that a series' events may spoil, for each row of width
	tailAlone                     = 0.0005         // the furthest quantile that one series is judged against
	tailInCompany                 = 0.006          // the same when others move with it
	outerTail, innerTail          = 0.02, 0.1      // the quantiles between those and the median
	leastWidth                    = 0.5            // the least deviation of a jump, in units
	nearestTail                   = 0.3            // the nearest quantile that a sum is judged against
	leastGrowth                   = 0.636          // of the deviation from one width to the next; white noise has 0.707
	farTail                       = 3.1            // a tail that is seen less far than this is extended
	heavyPower                    = 1.2            // by this power of its heaviness for each deviation
	heaviest                      = 1.4            // the most heaviness that counts
	heavyByChance                 = 0.04           // and that which does not
	mostFreedom                   = 200            // degrees that a deviation is trusted with
	onsetGain                     = 2.2            // how much less the first jump of a loud stretch need stand out from it
	onsetCalm                     = 2              // and how much more from the eight rows before
	largeAt                       = 9              // evidence from which a series counts as moving
	mostEach                      = 20             // the most that one adds beyond that
	companyAt                     = 12             // what the others must add for the largest to be in company
	denseClip                     = 4              // deviates are clipped here in the sum of all
	denseCaution                  = 1.5            // divides that sum's log chance, since its tail is extrapolated
	factorLeak                    = 0.15           // of a large move of the factors that errors in the loadings leave in that sum
	longestBurst                  = 12             // rows, in a restless series
	burstEdge                     = 0.3            // of its height, below which a burst has ended
	slowReturn                    = 6              // the height of a burst of four rows or more, at that width
	secondRow                     = 3              // how far off a second row must be for a spike to be a burst
	leastShoulder                 = 0.05           // and what share of the height
	together                      = 2              // rows within which bursts start together
	sureApart                     = 1e-9           // chance below which jumps in neighbouring rows are two

	// Across series.
	mostFactors       = 8
	sampledSeries     = 2048 // from which factors and loud rows are found
	fewestWindows     = 32   // sampled at each width
	sampleClip        = 2.5  // at which their contrasts are clipped
	edgeRoom          = 1.5  // beyond the root of the Marchenko–Pastur edge, for chance
	edgeOfFew         = 0.35 // a factor has the variance of two series, or of twice this share of them
	hopelessFactor    = 0.75 // of that edge, below which the search gives up early
	edgeOverlap       = 3    // windows whose variance a factor must hold, since they overlap
	leastOwnShare     = 0.05 // of a series' variance that factors are taken to leave
	leastUndiscounted = 0.25 // and of a deviate's, when series are named
	redundancyPower   = 0.7  // between the ½ that a dense sum needs and the 1 that groups of copies do
)

const (
	mostWidths = 16
	tiny       = 1e-9
)
