// Package npy reads NumPy's array format.
package npy

import (
	"encoding/binary"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// Magic starts every file.
const Magic = "\x93NUMPY"

const maxHeader = 1 << 16

// A Header describes an array. The values follow it at Offset, with no gaps, so
// any block of them can be read in place.
type Header struct {
	Rows, Columns int64 // an array of one dimension has one column
	Vector        bool  // it has one dimension
	Fortran       bool  // columns, not rows, are contiguous
	Offset        int64
	Type
}

// ReadHeader reads up to the first value. It allocates nothing for the shape.
func ReadHeader(r io.Reader) (Header, error) {
	var preamble [12]byte
	size := len(Magic) + 4
	if _, err := io.ReadFull(r, preamble[:size]); err != nil {
		return Header{}, cutHeader(err)
	}
	switch version := preamble[len(Magic)]; version {
	case 1:
	case 2, 3:
		if _, err := io.ReadFull(r, preamble[size:]); err != nil {
			return Header{}, cutHeader(err)
		}
		size += 2
	default:
		return Header{}, record.Errorf(record.ErrFormat, "unknown .npy version %d", version)
	}
	length := binary.LittleEndian.Uint32(preamble[8:])
	if length > maxHeader {
		return Header{}, record.Errorf(record.ErrLimit, "a .npy header of %d bytes is beyond the limit of %d", length, maxHeader)
	}
	dict := make([]byte, length)
	if _, err := io.ReadFull(r, dict); err != nil {
		return Header{}, cutHeader(err)
	}
	h, err := parseDict(string(dict))
	h.Offset = int64(size) + int64(length)
	return h, err
}

func cutHeader(err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return record.Errorf(record.ErrFormat, "the .npy file is truncated: it ends within its header")
	}
	return err
}

// parseDict reads {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }.
func parseDict(dict string) (h Header, err error) {
	dict = strings.NewReplacer(" ", "", `"`, "'").Replace(dict)
	between := func(before, after string) (string, bool) {
		_, rest, found := strings.Cut(dict, before)
		value, _, closed := strings.Cut(rest, after)
		return value, found && closed
	}
	if strings.Contains(dict, "'descr':[") {
		return h, record.Errorf(record.ErrFormat, "the .npy file holds records; save a plain array of numbers")
	}
	descr, hasType := between("'descr':'", "'")
	shape, hasShape := between("'shape':(", ")")
	h.Fortran = strings.Contains(dict, "'fortran_order':True")
	if !hasType || !hasShape || !h.Fortran && !strings.Contains(dict, "'fortran_order':False") {
		return h, record.Errorf(record.ErrFormat, "the .npy header is damaged: it must give descr, fortran_order and shape")
	}
	h.Type, err = parseType(descr)
	if err != nil {
		return h, err
	}

	var dims []int64
	for field := range strings.FieldsFuncSeq(shape, func(r rune) bool { return r == ',' }) {
		n, err := strconv.ParseInt(strings.TrimSuffix(field, "L"), 10, 64)
		if err != nil || n < 0 {
			return h, record.Errorf(record.ErrFormat, "the .npy header is damaged: %.40q is not a possible shape", shape)
		}
		dims = append(dims, n)
	}
	for len(dims) > 2 && dims[len(dims)-1] == 1 {
		dims = dims[:len(dims)-1]
	}
	h.Vector = len(dims) == 1
	if h.Vector {
		dims = append(dims, 1)
	}
	if len(dims) != 2 {
		return h, record.Errorf(record.ErrFormat, "the .npy array has %d dimensions, and one or two are needed", len(dims))
	}
	h.Rows, h.Columns = dims[0], dims[1]
	if h.Rows == 0 || h.Columns == 0 {
		return h, record.Errorf(record.ErrFormat, "the .npy array is empty: its shape is %d × %d", h.Rows, h.Columns)
	}
	if h.Rows > math.MaxInt64/maxSize/h.Columns {
		return h, record.Errorf(record.ErrLimit, "the .npy header claims %d × %d values, more than any file holds", h.Rows, h.Columns)
	}
	return h, nil
}

// Bytes returns the size of the values.
func (h Header) Bytes() int64 { return h.Rows * h.Columns * int64(h.Size) }

// Truncated returns the error for a file with only so many bytes of values.
func (h Header) Truncated(have int64) error {
	return record.Errorf(record.ErrFormat, "the .npy file is truncated: %d × %d values need %d bytes after the header, and it has %d",
		h.Rows, h.Columns, h.Bytes(), have)
}
