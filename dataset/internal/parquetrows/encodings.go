package parquetrows

import (
	"encoding/binary"

	"github.com/parquet-go/parquet-go/format"

	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// values yields those of a page that are not null, each valid until the next. They
// are decoded as they are asked for, so a page takes no more than its own size.
type values func() []byte

// plainDictionary is what older writers call format.RLEDictionary.
const plainDictionary format.Encoding = 2

func (c *cursor) decoder(encoding format.Encoding, data []byte) (values, error) {
	integer := c.kind == format.Int32 || c.kind == format.Int64
	switch {
	case encoding == format.Plain && c.kind == format.Boolean:
		return bytesOf((&runs{packed: data, left: 8 * uint64(len(data)), width: 1}).next, 1), nil
	case encoding == format.Plain:
		return c.plain(data), nil
	case len(data) == 0: // as in a page of nulls, from which no value is asked
		return func() []byte { return data[:1] }, nil
	case encoding == plainDictionary || encoding == format.RLEDictionary:
		indices := &runs{data: data[1:], width: int(data[0])}
		return func() []byte { return c.dictionary(indices.next()) }, nil
	case encoding == format.RLE && c.kind == format.Boolean:
		return bytesOf((&runs{data: data[4:], width: 1}).next, 1), nil
	case encoding == format.ByteStreamSplit && c.width > 0 && c.width <= len(data) && len(data)%c.width == 0:
		return joinStreams(data, c.width), nil
	case encoding == format.DeltaBinaryPacked && integer:
		return bytesOf(newDeltas(data).next, c.width), nil
	case encoding == format.DeltaLengthByteArray && c.kind == format.ByteArray:
		return lengthsThenBytes(data), nil
	case encoding == format.DeltaByteArray && (c.kind == format.ByteArray || c.kind == format.FixedLenByteArray):
		shared, rest := newDeltas(data), lengthsThenBytes(newDeltas(data).after())
		var value []byte
		return func() []byte {
			value = append(value[:uint32(shared.next())], rest()...)
			return value
		}, nil
	}
	return nil, record.Errorf(record.ErrFormat, "a page of %v in the Parquet encoding %v cannot be read", c.kind, encoding)
}

func (c *column) plain(data []byte) values {
	return func() []byte {
		width := c.width
		if c.kind == format.ByteArray {
			width, data = int(binary.LittleEndian.Uint32(data)), data[4:]
		}
		value := data[:width]
		data = data[width:]
		return value
	}
}

// bytesOf keeps the low bytes of each integer. So 32-bit differences add up to the
// same whether the writer let them wrap or, as DuckDB does, gave them 33 bits.
func bytesOf(next func() uint64, width int) values {
	var value [8]byte
	return func() []byte {
		binary.LittleEndian.PutUint64(value[:], next())
		return value[:width]
	}
}

func joinStreams(data []byte, width int) values {
	value, count, i := make([]byte, width), len(data)/width, 0
	return func() []byte {
		for k := range value {
			value[k] = data[k*count+i]
		}
		i++
		return value
	}
}

func lengthsThenBytes(data []byte) values {
	lengths, rest := newDeltas(data), newDeltas(data).after()
	return func() []byte {
		value := rest[:uint32(lengths.next())]
		rest = rest[len(value):]
		return value
	}
}

// uvarint cuts a number off data.
func uvarint(data *[]byte) uint64 {
	v, n := binary.Uvarint(*data)
	*data = (*data)[n-1:][1:] // out of range unless there was one
	return v
}

func zigzag(data *[]byte) uint64 {
	v := uvarint(data)
	return v>>1 ^ -(v & 1)
}

// bitsAt returns the number of so many bits, at most 64, that starts at a bit of data.
func bitsAt(data []byte, at uint64, width int) uint64 {
	shift := int(at % 8)
	spanned := data[at/8:][:(shift+width+7)/8]
	v := columnar.Uint(spanned[:min(len(spanned), 8)]) >> shift
	if len(spanned) > 8 {
		v |= uint64(spanned[8]) << (64 - shift)
	}
	return v & (1<<width - 1)
}

// runs reads the hybrid of repeated and bit-packed numbers.
type runs struct {
	data   []byte
	width  int
	left   uint64 // in this run
	packed []byte // nil if it repeats value
	at     uint64
	value  uint64
}

func (r *runs) next() uint64 {
	for r.left == 0 {
		header := uvarint(&r.data)
		r.left, r.packed, r.at = header>>1, nil, 0
		if header&1 == 0 {
			size := (r.width + 7) / 8
			r.value, r.data = columnar.Uint(r.data[:size]), r.data[size:]
		} else {
			size := min(r.left*uint64(r.width), uint64(len(r.data))) // the last may lack its padding
			r.left, r.packed, r.data = 8*r.left, r.data[:size:size], r.data[size:]
		}
	}
	r.left--
	if r.packed == nil {
		return r.value
	}
	r.at += uint64(r.width)
	return bitsAt(r.packed, r.at-uint64(r.width), r.width)
}

// deltas reads integers stored as differences, in blocks of bit-packed miniblocks.
type deltas struct {
	data                      []byte
	miniblocks, perMiniblock  uint64
	count, done, value, least uint64
	widths                    []byte // of the rest of the block
	packed                    []byte
	width                     int
	taken                     uint64 // from packed
}

func newDeltas(data []byte) *deltas {
	d := &deltas{data: data}
	perBlock := uvarint(&d.data)
	d.miniblocks, d.count, d.value = uvarint(&d.data), uvarint(&d.data), zigzag(&d.data)
	d.perMiniblock = perBlock / d.miniblocks
	d.taken = d.perMiniblock
	return d
}

func (d *deltas) next() uint64 {
	d.done++
	if d.done == 1 {
		return d.value
	}
	if d.taken == d.perMiniblock {
		d.nextMiniblock()
	}
	d.value += d.least + bitsAt(d.packed, d.taken*uint64(d.width), d.width)
	d.taken++
	return d.value
}

func (d *deltas) nextMiniblock() {
	if len(d.widths) == 0 {
		d.least = zigzag(&d.data)
		d.widths, d.data = d.data[:d.miniblocks], d.data[d.miniblocks:]
	}
	d.width, d.widths, d.taken = int(d.widths[0]), d.widths[1:], 0
	size := min(d.perMiniblock*uint64(d.width)/8, uint64(len(d.data)))
	d.packed, d.data = d.data[:size:size], d.data[size:]
}

// after returns what follows the integers.
func (d *deltas) after() []byte {
	for done := uint64(1); done < d.count; done += d.perMiniblock {
		d.nextMiniblock()
	}
	return d.data
}
