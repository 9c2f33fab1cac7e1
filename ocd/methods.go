package ocd

// A Method is a procedure for declaring a change.
type Method int

// The methods. OCD, OCDPrime and Grid say when and where the change happened. The
// first two need memory that grows as p², and the others as p.
const (
	OCD         Method = iota // Chen, Wang and Samworth (2022)
	OCDPrime                  // their ocd′, which aggregates over the later part of each tail
	Mei                       // Mei (2010): one CUSUM for each series and sign
	XieSiegmund               // Xie and Siegmund (2013): a mixture likelihood over a window
	Chan                      // Chan (2017): the same, with heavier tails
	Grid                      // Moen: tests of every sparsity at O(log t) lags, with no Beta
)

var methods = [...]definition{
	OCD:         multiscaleMethod("ocd"),
	OCDPrime:    multiscaleMethod("ocd-prime"),
	Mei:         meiMethod,
	XieSiegmund: xieSiegmundMethod,
	Chan:        chanMethod,
	Grid:        gridMethod,
}

// Methods lists every method.
func Methods() []Method {
	all := make([]Method, len(methods))
	for i := range all {
		all[i] = Method(i)
	}
	return all
}

// String returns the method's name on the command line.
func (m Method) String() string {
	var names [len(methods)]string
	for i := range methods {
		names[i] = methods[i].name
	}
	return nameOf(m, names[:])
}

// A definition is all that the rest of the package knows of a method.
type definition struct {
	name       string
	statistics []int // those that it has

	// The options that it takes.
	hasScales bool // Sparsity and WideGrid
	hasWindow bool
	locates   bool // ExtraRows; its procedure is a locator

	start   func(p int, o Options) procedure
	vectors func(p int, o Options) float64 // its memory, in vectors of p float64s
	// theory returns a threshold for each statistic, if so many are watched. It
	// is nil if the method's paper has none.
	theory func(p int, o Options, watched int) triple
	// fitted is theory for a formula that was fitted to simulations. It is nil, or
	// returns zeros, where there is none.
	fitted func(p int, o Options, watched int) triple
}

func (o Options) method() *definition { return &methods[o.Method] }

// watched lists the statistics that can raise an alarm.
func (o Options) watched() []int {
	switch {
	case !o.method().hasScales || o.Sparsity == Adaptive:
		return o.method().statistics
	case o.Sparsity == Dense:
		return []int{diagonal, dense}
	}
	return []int{diagonal, sparse}
}
