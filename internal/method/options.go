package method

import (
	"fmt"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// BadOption returns an error that wraps engine.ErrOption.
func BadOption(format string, args ...any) error {
	return fmt.Errorf("%w: %s", engine.ErrOption, fmt.Sprintf(format, args...))
}

// CheckPositive refuses an option that is neither positive and finite, nor 0 for its default.
func CheckPositive(name string, value float64) error {
	if !(value >= 0 && value <= math.MaxFloat64) {
		return BadOption("%s is %v, and must be positive and finite", name, value)
	}
	return nil
}

// CheckSearch refuses a search that is neither one of the method's, nor empty for its default.
func CheckSearch(name string, search engine.Search, searches []engine.Search) error {
	switch {
	case search == "" || slices.Contains(searches, search):
		return nil
	case searches == nil:
		return BadOption("%s has no search %q, or any to choose from", name, search)
	}
	return BadOption("%s has no search %q; it has %q", name, search, searches)
}
