package report

import (
	"bufio"
	"encoding/binary"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
)

// A MatrixWriter writes a matrix one time point at a time, holding only that row.
type MatrixWriter struct {
	out     *bufio.Writer // which keeps its first error
	encode  func(dst []byte, row []float64) []byte
	encoded []byte
}

func newMatrixWriter(w io.Writer, encode func(dst []byte, row []float64) []byte) *MatrixWriter {
	return &MatrixWriter{out: bufio.NewWriterSize(w, 1<<16), encode: encode}
}

// NewCSVWriter starts a CSV file, whose values read back exactly. Unless start is
// zero, a first column holds the days from then.
func NewCSVWriter(w io.Writer, names []string, start time.Time) *MatrixWriter {
	m := newMatrixWriter(w, appendCSVRow)
	var header []string
	if day := start; !day.IsZero() {
		header, m.encode = []string{"date"}, func(dst []byte, row []float64) []byte {
			dst, day = append(day.AppendFormat(dst, time.DateOnly), ','), day.AddDate(0, 0, 1)
			return appendCSVRow(dst, row)
		}
	}
	for _, name := range names {
		header = append(header, spreadsheetText(name))
	}
	_ = csv.NewWriter(m.out).WriteAll([][]string{header})
	return m
}

// NewNPYWriter starts a NumPy file of n rows of p float64 values.
func NewNPYWriter(w io.Writer, n, p int) *MatrixWriter {
	const preamble, alignment = len("\x93NUMPY") + 4, 64
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", n, p)
	header += strings.Repeat(" ", alignment-1-(preamble+len(header))%alignment) + "\n"
	start := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	m := newMatrixWriter(w, appendNPYRow)
	_, _ = m.out.Write(append(start, header...))
	return m
}

// WriteRow writes the values of every series at the next time point.
func (m *MatrixWriter) WriteRow(row []float64) error {
	m.encoded = m.encode(m.encoded[:0], row)
	_, err := m.out.Write(m.encoded)
	return err
}

// Flush writes what is buffered.
func (m *MatrixWriter) Flush() error { return m.out.Flush() }

func appendCSVRow(dst []byte, row []float64) []byte {
	for j, v := range row {
		if j > 0 {
			dst = append(dst, ',')
		}
		format := byte('g')
		if v == math.Trunc(v) && math.Abs(v) < 1e15 { // a count has no exponent
			format = 'f'
		}
		dst = strconv.AppendFloat(dst, v, format, -1, 64)
	}
	return append(dst, '\n')
}

func appendNPYRow(dst []byte, row []float64) []byte {
	for _, v := range row {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
	}
	return dst
}
