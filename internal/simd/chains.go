package simd

// MaxVectors is the most vectors in a chain.
const MaxVectors = 4

// A Chain is a few vectors of splits that are measured from the same line across a
// panel, and perhaps the same again further along. Its cell at lane i of vector v is
// k rows into an interval of Width rows, and lies in these columns:
//
//	Spacing   k                          the cell        the line's ends
//	0         Left + v                   At + v + i      Start + i, End + i
//	above 0   Left + Spacing·(16v + i)   At + 16v + i    Start, End
//
// So with no Spacing, each lane has an interval of its own. Each repeat adds Advance to
// all three columns. Cells outside 0 < k < Width are padding, and get arbitrary sums.
// Width is at most MaxWidth. Left is above 0, or else above −Width with 16·Spacing ≤ Width.
type Chain struct {
	Start, End, At       int32
	Left, Width, Spacing int32
	Vectors              int32
	Repeats, Advance     int32
	// Pooled, if above 0, is a number of repeats of which only the largest Squares are kept,
	// and no Hinges. That is quicker. It needs Repeats to be 1, one group, and nothing to add to.
	Pooled int32
	Margin int32 // where its cells start in Exceed's margins
	Marked int32 // Exceed leaves 0 here if it marks none of the cells
}

// MaxWidth keeps every k, and every count in a panel, exact in a float32.
const MaxWidth = 1 << 22

// Size returns how many Sums the chain takes: those of its first repeat, then the next.
func (c *Chain) Size() int { return int(c.Vectors) * int(c.Repeats) }

// laneNumbers is read by the assembly too.
var laneNumbers = [Lanes]float32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}

// place returns k and the interval's height there, k(Width − k)/Width.
func (c *Chain) place(vector, lane int) (k, height float32) {
	k = float32(int(c.Left)+max(1, Lanes*int(c.Spacing))*vector) + float32(c.Spacing)*laneNumbers[lane]
	width := float32(c.Width)
	return k, k * (width - k) * (1 / width)
}

// Sums are two sums over the series, for each cell of a vector.
type Sums struct{ Squares, Hinges [Lanes]float32 }

// fits reports whether the chain is well formed, and reads only so many columns.
func (c *Chain) fits(columns int) bool {
	last := max(int64(c.At)+Lanes*int64(c.Vectors), int64(c.Start)+1, int64(c.End)+1)
	if c.Spacing == 0 {
		last = max(int64(c.At)+int64(c.Vectors)-1, int64(c.Start), int64(c.End)) + Lanes
	}
	return c.wellFormed() && c.Start|c.End|c.At|c.Advance|c.Pooled >= 0 && last+int64(c.places()-1)*int64(c.Advance) <= int64(columns)
}

// places returns how many times the chain is measured.
func (c *Chain) places() int { return int(max(c.Repeats, c.Pooled)) }

func (c *Chain) wellFormed() bool { return uint32(c.Vectors-1) < MaxVectors && c.Repeats > 0 }
