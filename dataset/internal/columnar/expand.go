package columnar

import (
	"bytes"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
)

// ErrSize is compressed data that does not expand to the size that it claims.
var ErrSize = errors.New("compressed data has the wrong length")

// ExpandStream fills dst from src, which must hold just that much.
func ExpandStream[R io.Reader](dst, src []byte, open func(io.Reader) (R, error)) error {
	r, err := open(bytes.NewReader(src))
	if err != nil {
		return err
	}
	if _, err := io.ReadFull(r, dst); err != nil {
		return err
	}
	// Reading to the end is what checks a checksum.
	_, err = io.ReadFull(r, make([]byte, 1))
	if err == nil {
		return ErrSize
	} else if err != io.EOF {
		return err
	}
	return nil
}

// A Zstd expands blocks of zstd.
type Zstd struct{ decoder *zstd.Decoder }

// Expand fills dst from src, which must hold just that much.
func (z *Zstd) Expand(dst, src []byte) error {
	if z.decoder == nil {
		// At a concurrency of one it starts no goroutine, and so needs no Close.
		z.decoder, _ = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)) // the options are valid
	}
	got, err := z.decoder.DecodeAll(src, dst[:0:len(dst)])
	if err == nil && len(got) != len(dst) {
		return ErrSize
	}
	copy(dst, got)
	return err
}
