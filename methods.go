package hdcd

// Methods returns a pointer to a new zero value of every method, the default
// first.
func Methods() []Method {
	return withRivals([]Method{
		new(ESAC),
		new(Inspect),
		new(SparseLikelihood),
	})
}
