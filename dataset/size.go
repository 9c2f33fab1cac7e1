package dataset

import "bytes"

// expectedRows returns how many rows to make room for, or 0.
// It never trusts a claim for more than the size of the file could hold.
func (l *layout) expectedRows() int64 {
	in := l.in
	if in.file == nil {
		return 0
	}
	rows := in.knownRows
	if in.lines != nil && rows == 0 {
		rows = in.estimateLines(l.longestRow())
	}
	if rows > in.file.Size()/int64(len(l.series)) {
		return 0
	}
	return rows
}

// longestRow returns about how many bytes the longest row of the sample took.
func (l *layout) longestRow() int {
	const perCell = 64 // of JSON, whose records do not keep their text
	longest := 0
	for _, row := range l.body {
		length := len(row.Bytes)
		if l.in.delimited == nil {
			length += perCell * row.Len()
		}
		longest = max(longest, length)
	}
	return longest
}

// estimateLines measures lines in evenly spread blocks. It adds a margin, since
// room that is never filled costs nothing and too little room costs a copy.
func (in *input) estimateLines(lineLength int) int64 {
	const leastBlock, mostProbes, readShare, margin = 16 << 10, 64, 16, 1.06
	size := in.file.Size()
	block := make([]byte, min(size, int64(max(leastBlock, 3*lineLength))))
	probes := max(2, min(mostProbes, size/readShare/int64(len(block))))
	linesPerByte := 0.0
	for i := range probes {
		n, _ := in.file.ReadAt(block, (size-int64(len(block)))*(2*i+1)/(2*probes)) // reading the rows reports any failure
		first, last := bytes.IndexByte(block[:n], '\n'), bytes.LastIndexByte(block[:n], '\n')
		if first == last {
			return 0
		}
		linesPerByte += float64(bytes.Count(block[first:last], []byte{'\n'})) / float64(last-first) / float64(probes)
	}
	return 2 + int64(margin*linesPerByte*float64(size))
}
