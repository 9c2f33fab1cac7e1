package scratch

// Strips views an array as a table that is cut into strips of Strip columns, each
// stored row after row. Whole columns can be written a strip at a time, and yet a
// few whole rows can be read in long runs. It is an engine.BlockReader.
type Strips struct {
	Reader
	Rows, Width, Strip int
}

// ReadBlock fills dst with a block, row after row.
func (s Strips) ReadBlock(dst []float64, row, rows, column, columns int) error {
	buffer := Borrow()
	defer buffer.Return()
	for first := column - column%s.Strip; first < column+columns; first += s.Strip {
		width := min(s.Strip, s.Width-first)
		from, to := max(first, column), min(first+width, column+columns)
		for r, step := 0, len(buffer)/width; r < rows; r += step {
			count := min(step, rows-r)
			if err := s.ReadValues(buffer[:count*width], int64(first)*int64(s.Rows)+int64(row+r)*int64(width)); err != nil {
				return err
			}
			for i := range count {
				copy(dst[(r+i)*columns+from-column:], buffer[i*width:][from-first:to-first])
			}
		}
	}
	return nil
}
