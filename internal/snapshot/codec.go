package snapshot

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
)

const bufferSize = 64 << 10

var errInconsistent = errors.New("its parts do not fit together")

// A Codec saves the values that it is pointed to, or loads them. Every number and
// truth value takes eight little-endian bytes. After a failure it does nothing.
type Codec struct {
	Version int // of the file

	out          *bufio.Writer // or else:
	in           *bufio.Reader
	err, readErr error // the first fault; and the reader's own, if that was it
	skipsRest    bool
}

// Loading reports whether values go from the file to memory.
func (c *Codec) Loading() bool { return c.in != nil }

// SkipRest lets a load leave values unread. The checksum still covers them.
func (c *Codec) SkipRest() { c.skipsRest = true }

// Fail records a fault, unless err is nil or there already is one.
func (c *Codec) Fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

// Require fails unless ok, and reports whether all is still well.
func (c *Codec) Require(ok bool) bool {
	if !ok {
		c.Fail(errInconsistent)
	}
	return c.err == nil
}

// write leaves a failure to the final Flush.
func (c *Codec) write(data []byte) { _, _ = c.out.Write(data) }

// read returns the next n ≤ bufferSize bytes, which last until the next call, or nil.
func (c *Codec) read(n int) []byte {
	if c.err != nil {
		return nil
	}
	data, err := c.in.Peek(n)
	if !c.Require(err == nil) {
		if err != io.EOF {
			c.readErr = err
		}
		return nil
	}
	_, _ = c.in.Discard(n)
	return data
}

// Int64 transfers each value in turn.
func (c *Codec) Int64(values ...*int64) {
	for _, v := range values {
		if !c.Loading() {
			c.write(binary.LittleEndian.AppendUint64(c.out.AvailableBuffer(), uint64(*v)))
		} else if data := c.read(8); data != nil {
			*v = int64(binary.LittleEndian.Uint64(data))
		}
	}
}

// Int transfers each value in turn.
func (c *Codec) Int(values ...*int) {
	for _, v := range values {
		wide := int64(*v)
		c.Int64(&wide)
		*v = int(wide)
		c.Require(int64(*v) == wide)
	}
}

// Count saves n, or loads a number from 0 to most. It returns that, or 0 after a failure.
func (c *Codec) Count(n, most int) int {
	c.Int(&n)
	if !c.Require(n >= 0 && n <= most) {
		return 0
	}
	return n
}

// Bool transfers a truth value as 0 or 1.
func (c *Codec) Bool(v *bool) {
	n := 0
	if *v {
		n = 1
	}
	*v = c.Count(n, 1) == 1
}

// Float transfers each value in turn, to the last bit.
func (c *Codec) Float(values ...*float64) {
	for _, v := range values {
		bits := int64(math.Float64bits(*v))
		c.Int64(&bits)
		*v = math.Float64frombits(uint64(bits))
	}
}

// Floats transfers a vector whose length both sides know.
func (c *Codec) Floats(values []float64) {
	for i := range values {
		c.Float(&values[i])
	}
}

// Bytes transfers a length and so many bytes. A damaged length costs no more
// memory than the file holds.
func (c *Codec) Bytes(v *[]byte) {
	n := c.Count(len(*v), math.MaxInt)
	if !c.Loading() {
		c.write(*v)
		return
	}
	for *v = nil; len(*v) < n && c.err == nil; {
		*v = append(*v, c.read(min(n-len(*v), bufferSize))...)
	}
	*v = slices.Clip(*v)
}

// String is Bytes for a string.
func (c *Codec) String(v *string) {
	data := []byte(*v)
	c.Bytes(&data)
	*v = string(data)
}
