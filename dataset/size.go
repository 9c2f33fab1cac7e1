package dataset

import "bytes"

// expectedRows returns how many rows of the given width to make room for, or 0.
// It never trusts a claim for more than the size of the file could hold.
func (in *input) expectedRows(width int) int64 {
	if in.file == nil {
		return 0
	}
	rows := in.knownRows
	if in.lines != nil {
		rows = in.estimateLines()
	}
	if rows > in.file.Size()/int64(width) {
		return 0
	}
	return rows
}

// estimateLines counts the lines of a small file. Of a large one it counts those
// in evenly spread blocks and adds a margin, since room that is never filled
// costs nothing and too little room costs a copy.
func (in *input) estimateLines() int64 {
	const blockSize, probes, enough, margin = 64 << 10, 256, 2000, 1.06
	block, size := make([]byte, blockSize), in.file.Size()
	for stride := max(blockSize, size/probes); ; stride = max(blockSize, stride/8) {
		lines, seen := 1, int64(0)
		for offset := int64(0); offset < size; offset += stride {
			n, _ := in.file.ReadAt(block, offset) // reading the rows reports any failure
			lines, seen = lines+bytes.Count(block[:n], []byte{'\n'}), seen+int64(n)
		}
		if stride == blockSize {
			return int64(lines)
		} else if lines >= enough {
			return int64(margin * float64(lines) * float64(size) / float64(seen))
		}
	}
}
