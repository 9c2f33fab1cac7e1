package dataset

import (
	"bufio"
	"encoding/binary"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/hdcd-go/hdcd/engine"
)

// A Writer writes a matrix one time point at a time, holding only that row.
type Writer struct {
	out     *bufio.Writer
	encode  func(dst []byte, row []float64) []byte
	encoded []byte
	p       int
	rows    int
	n       int // the rows that the header promised; negative if it gave no count
}

const writeBuffer = 1 << 16

// NewCSVWriter starts a CSV file with a header of names. Values read back
// exactly, and NaN is written as NA.
func NewCSVWriter(w io.Writer, names []string) *Writer {
	out := bufio.NewWriterSize(w, writeBuffer)
	header := make([]string, len(names))
	for j, name := range names {
		// A spreadsheet would run such a name as a formula.
		if name != "" && strings.ContainsRune("=+-@\t\r", rune(name[0])) {
			name = "'" + name
		}
		header[j] = name
	}
	// out keeps its first error, and returns it from WriteRow or Close.
	_ = csv.NewWriter(out).WriteAll([][]string{header})
	return &Writer{out: out, encode: appendCSVRow, p: len(names), n: -1}
}

// NewNPYWriter starts a NumPy file of n rows of p float64 values.
func NewNPYWriter(w io.Writer, n, p int) *Writer {
	const preamble, alignment = len("\x93NUMPY") + 4, 64
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", n, p)
	header += strings.Repeat(" ", alignment-1-(preamble+len(header))%alignment) + "\n"
	start := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	out := bufio.NewWriterSize(w, writeBuffer)
	_, _ = out.Write(append(start, header...))
	return &Writer{out: out, encode: appendNPYRow, p: p, n: n}
}

// WriteRow writes the values of every series at the next time point.
func (w *Writer) WriteRow(row []float64) error {
	if len(row) != w.p {
		return fmt.Errorf("%w: a row of %d values in a file of %d series", engine.ErrShape, len(row), w.p)
	}
	if w.rows == w.n {
		return fmt.Errorf("%w: more than the %d rows in the header", engine.ErrShape, w.n)
	}
	w.rows++
	w.encoded = w.encode(w.encoded[:0], row)
	_, err := w.out.Write(w.encoded)
	return err
}

// Close writes what is buffered. It leaves the underlying writer open.
func (w *Writer) Close() error {
	if err := w.out.Flush(); err != nil {
		return err
	}
	if w.rows < w.n {
		return fmt.Errorf("%w: only %d of the %d rows in the header", engine.ErrShape, w.rows, w.n)
	}
	return nil
}

func appendCSVRow(dst []byte, row []float64) []byte {
	for j, v := range row {
		if j > 0 {
			dst = append(dst, ',')
		}
		switch {
		case math.IsNaN(v):
			dst = append(dst, "NA"...)
		case v == math.Trunc(v) && math.Abs(v) < 1e15:
			dst = strconv.AppendFloat(dst, v, 'f', -1, 64)
		default:
			dst = strconv.AppendFloat(dst, v, 'g', -1, 64)
		}
	}
	return append(dst, '\n')
}

func appendNPYRow(dst []byte, row []float64) []byte {
	for _, v := range row {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
	}
	return dst
}
