package dataset

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"

	"github.com/hdcd-go/hdcd/dataset/internal/npy"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

// maxWindow is the most history that zstd itself accepts without being asked.
const maxWindow = 128 << 20

// decompress returns what buf expands to, or nil if it is not compressed.
func decompress(buf *text.Buffer) (io.Reader, error) {
	e := &expander{compressed: countingReader{r: buf}}
	var err error
	switch {
	case buf.HasPrefix("\x1f\x8b"):
		e.format = "gzip"
		e.plain, err = gzip.NewReader(&e.compressed)
	case buf.HasPrefix("\x28\xb5\x2f\xfd") || buf.HasPrefix("\x50\x2a\x4d\x18"): // or a skippable frame
		e.format = "zstd"
		// At a concurrency of one it starts no goroutine, and so needs no Close.
		e.plain, err = zstd.NewReader(bufio.NewReader(&e.compressed),
			zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(maxWindow))
	case buf.HasPrefix("BZh") && bzip2Block(buf):
		e.format, e.plain = "bzip2", bzip2.NewReader(&e.compressed)
	default:
		return nil, nil
	}
	return e, e.explain(err)
}

func bzip2Block(buf *text.Buffer) bool {
	for level := '1'; level <= '9'; level++ {
		if buf.HasPrefix("BZh" + string(level) + "1AY&SY") {
			return true
		}
	}
	return false
}

// An expander decompresses within the limit.
type expander struct {
	format     string
	compressed countingReader
	plain      io.Reader
	expanded   int64
	head       []byte // of what it expands to
}

// slackFor returns how many times the usual limit a file that starts so may expand.
func slackFor(head []byte) float64 {
	if bytes.HasPrefix(head, []byte(npy.Magic)) {
		return record.ArraySlack
	}
	return 1
}

func (e *expander) Read(p []byte) (int, error) {
	n, err := e.plain.Read(p)
	e.head = append(e.head, p[:min(n, len(npy.Magic)-len(e.head))]...)
	e.expanded += int64(n)
	if err := record.CheckExpansion(slackFor(e.head)*float64(e.compressed.count), float64(e.expanded)); err != nil {
		return 0, err
	}
	return n, e.explain(err)
}

func (e *expander) explain(err error) error {
	switch {
	case err == nil || err == io.EOF:
		return err
	case e.compressed.failure != nil:
		return e.compressed.failure
	case errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return record.Errorf(ErrLimit, "its zstd window is beyond the limit of %d MiB; decompress it first", maxWindow>>20)
	}
	return record.Errorf(ErrFormat, "its %s compression is damaged or cut short: %v", e.format, err)
}

type countingReader struct {
	r       io.Reader
	count   int64
	failure error
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count += int64(n)
	if err != io.EOF {
		c.failure = err
	}
	return n, err
}
