package describe

// Moved picks from their standard scores the series that have a part in a change, the clearest first.
func Moved(scores []float64) []int { return movedOrClearest(scores) }
