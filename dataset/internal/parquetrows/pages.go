package parquetrows

import (
	"compress/gzip"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/s2"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A cursor reads one column of one row group.
type cursor struct {
	*column
	file       *file
	codec      format.CompressionCodec
	at, end    int64 // of the next page, and of the last
	dictionary func(i uint64) []byte

	page   []byte
	left   int32 // of its rows
	levels runs
	values values
}

func newCursor(f *file, c *column, where chunk) *cursor {
	at := where.DataAt
	if where.DictionaryAt > 0 && where.DictionaryAt < at {
		at = where.DictionaryAt
	}
	return &cursor{column: c, file: f, codec: where.Codec, at: at, end: at + where.Size}
}

func (c *cursor) next(rec *record.Record, j int) error {
	for c.left <= 0 {
		if err := c.readPage(); err != nil {
			return err
		}
	}
	c.left--
	if c.level == 0 || c.levels.next() == uint64(c.level) {
		c.set(rec, j, c.values())
	}
	return nil
}

// readHeader tries ever more bytes, since nothing says how long a header is.
func (c *cursor) readHeader() (h format.PageHeader, err error) {
	const usual, longest = 256, 4 << 20
	f := c.file
	for size := int64(usual); ; size *= 8 {
		f.packed, err = columnar.ReadAt(f.source, name, f.packed, c.at, min(size, f.source.Size()-c.at))
		if err != nil {
			return h, err
		}
		length, err := decode(f.packed, &h)
		if err == nil {
			c.at += int64(length)
			return h, nil
		}
		if int64(len(f.packed)) < size || size > longest {
			return h, columnar.Damaged(name, err)
		}
	}
}

func (c *cursor) readPage() error {
	if c.at >= c.end {
		return damaged("it has fewer values than rows")
	}
	h, err := c.readHeader()
	if err != nil {
		return err
	}
	v2 := h.DataPageHeaderV2.V
	if err := c.load(h, int(v2.RepetitionLevelsByteLength+v2.DefinitionLevelsByteLength)); err != nil {
		return err
	}
	data, levelBits := c.page, bits.Len(uint(c.level))
	var encoding format.Encoding
	switch h.Type {
	case format.DictionaryPage:
		c.dictionary, c.page = c.indexDictionary(data, int(h.DictionaryPageHeader.V.NumValues)), nil
		return nil
	case format.DataPage:
		v1 := h.DataPageHeader.V
		c.left, encoding = v1.NumValues, v1.Encoding
		if c.level > 0 && v1.DefinitionLevelEncoding != format.RLE {
			return record.Errorf(record.ErrFormat, "its nulls are in Parquet's obsolete %v encoding; write the file again", v1.DefinitionLevelEncoding)
		}
		if c.level > 0 {
			end := 4 + int(binary.LittleEndian.Uint32(data))
			c.levels, data = runs{data: data[4:end:end], width: levelBits}, data[end:]
		}
	case format.DataPageV2:
		end := v2.RepetitionLevelsByteLength + v2.DefinitionLevelsByteLength
		c.left, encoding = v2.NumValues, v2.Encoding
		c.levels, data = runs{data: data[v2.RepetitionLevelsByteLength:end:end], width: levelBits}, data[end:]
	default:
		return nil
	}
	c.values, err = c.decoder(encoding, data)
	return err
}

// load reads the body of a page, whose first so many bytes are never compressed.
func (c *cursor) load(h format.PageHeader, bare int) (err error) {
	f, size, expanded := c.file, int64(h.CompressedPageSize), int(h.UncompressedPageSize)
	if expanded < 0 {
		return damaged("a page has a negative size")
	}
	if err := record.CheckExpansion(float64(f.source.Size()), float64(expanded)); err != nil {
		return err
	}
	if err := f.budget.Check("a page", max(size, int64(expanded))); err != nil {
		return err
	}
	f.packed, err = columnar.ReadAt(f.source, name, f.packed, c.at, size)
	if err != nil {
		return err
	}
	c.at += size
	if h.CRC != 0 && uint32(h.CRC) != crc32.ChecksumIEEE(f.packed) {
		return damaged("a page fails its checksum")
	}
	if stored := h.DataPageHeaderV2.V.IsCompressed; c.codec == format.Uncompressed || stored.Valid && !stored.V || len(f.packed) == bare {
		c.page = slices.Clip(append(c.page[:0], f.packed...))
		return nil
	}
	c.page = slices.Grow(c.page[:0], expanded)[:expanded:expanded]
	copy(c.page, f.packed[:bare])
	return f.expand(c.codec, c.page[bare:], f.packed[bare:])
}

func (f *file) expand(codec format.CompressionCodec, dst, src []byte) (err error) {
	size := len(dst)
	switch codec {
	case format.Snappy:
		size, err = s2.DecodedLen(src)
		if err == nil && size == len(dst) {
			_, err = s2.Decode(dst, src)
		}
	case format.Lz4Raw:
		size, err = lz4.UncompressBlock(src, dst)
	case format.Zstd:
		err = f.zstd.Expand(dst, src)
	case format.Gzip:
		err = columnar.ExpandStream(dst, src, gzip.NewReader)
	case format.Brotli:
		err = columnar.ExpandStream(dst, src, func(r io.Reader) (io.Reader, error) { return brotli.NewReader(r), nil })
	default:
		return record.Errorf(record.ErrFormat, "it is compressed with %v, which cannot be read; write the file with zstd or snappy", codec)
	}
	if err == nil && size != len(dst) {
		err = columnar.ErrSize
	}
	if err != nil {
		return columnar.Damaged(name, err)
	}
	return nil
}

func (c *column) indexDictionary(data []byte, count int) func(i uint64) []byte {
	if c.kind != format.ByteArray {
		width := uint64(c.width)
		return func(i uint64) []byte { return data[i*width:][:width] }
	}
	var starts []uint32
	for at := 0; len(starts) < count; at += 4 + int(binary.LittleEndian.Uint32(data[at:])) {
		starts = append(starts, uint32(at))
	}
	return func(i uint64) []byte { return data[starts[i]+4:][:binary.LittleEndian.Uint32(data[starts[i]:])] }
}
