package record

// The limits on input, which docs/input.md states.
const (
	// MaxLine bounds the bytes of a line, a JSON row or an XML element.
	MaxLine = 64 << 20
	// MaxColumns bounds the cells of a record.
	MaxColumns = 1 << 21
	// MaxDepth bounds the nesting of JSON and XML.
	MaxDepth = 64
	// MaxHeld bounds the bytes of input that must be held whole to be read.
	MaxHeld = 1 << 30

	// Compressed input may expand to freeExpansion bytes, or maxExpansion times
	// its size if that is more. Tables of measurements expand 2 to 20 times.
	freeExpansion = 32 << 20
	maxExpansion  = 200

	// ArraySlack is how many times more a .npy array may expand. One of mostly
	// zeros comes near the 1,032 times that deflate can reach.
	ArraySlack = 6
)

// ErrColumns is a record of more than MaxColumns cells.
var ErrColumns = Errorf(ErrLimit, "more than the limit of %d columns", MaxColumns)

// ErrDepth is nesting beyond MaxDepth.
var ErrDepth = Errorf(ErrLimit, "nested deeper than the limit of %d levels", MaxDepth)

// CheckExpansion refuses compressed bytes that expand beyond the limit.
func CheckExpansion(compressed, expanded float64) error {
	if expanded <= max(freeExpansion, maxExpansion*compressed) {
		return nil
	}
	return Errorf(ErrLimit, "it expands beyond the limit of %d MiB and %d times its compressed size; if that is right, store it uncompressed",
		freeExpansion>>20, maxExpansion)
}
