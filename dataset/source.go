package dataset

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"math"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
	"github.com/hdcd-go/hdcd/internal/scratch"
)

// sectionOf returns the rest of r, if r is a regular file or acts like one.
func sectionOf(r io.Reader) *io.SectionReader {
	if f, ok := r.(fs.File); ok {
		// Files under /proc have content but no size.
		if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
			return nil
		}
	}
	f, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	start, err1 := f.Seek(0, io.SeekCurrent)
	end, err2 := f.Seek(0, io.SeekEnd)
	if _, err := f.Seek(start, io.SeekStart); err != nil || err1 != nil || err2 != nil {
		return nil
	}
	return io.NewSectionReader(f, start, end-start)
}

type cancellable struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}

// randomAccess returns the file under buf, or a copy if it is a pipe.
func (in *input) randomAccess(buf *text.Buffer) (*io.SectionReader, error) {
	if in.file != nil {
		return in.file, nil
	}
	return in.hold(buf, math.MaxInt64-1)
}

// hold copies the rest of a pipe, which may have so many bytes. Under a memory limit
// all but a short one goes to scratch.
func (in *input) hold(r io.Reader, limit int64) (*io.SectionReader, error) {
	const growth = 4 // io.ReadAll needs more than twice what it returns
	inMemory := int64(record.MaxHeld)
	if in.opts.MaxMemory > 0 {
		inMemory = min(inMemory, in.opts.MaxMemory/growth)
	} else {
		limit = inMemory
	}
	r = io.LimitReader(r, limit+1)
	start, err := io.ReadAll(io.LimitReader(r, inMemory+1))
	held := io.NewSectionReader(bytes.NewReader(start), 0, int64(len(start)))
	if err == nil && held.Size() > inMemory && inMemory < limit {
		file, size, err := copyToScratch(io.MultiReader(held, r), in.opts.ScratchDir)
		if err != nil {
			return nil, err
		}
		in.close() // an archive's copy has been read to its end
		in.copied, held = file, io.NewSectionReader(file, 0, size)
	}
	if held.Size() > limit {
		err = record.Errorf(ErrLimit, "this format is read from a pipe only up to the limit of %d MiB; give the name of an uncompressed file", limit>>20)
	}
	return held, err
}

func copyToScratch(r io.Reader, dir string) (*scratch.File, int64, error) {
	file, err := scratch.Create(dir, 0)
	if err != nil {
		return nil, 0, err
	}
	size, err := io.Copy(io.NewOffsetWriter(file, 0), r)
	if err != nil {
		file.Close()
		return nil, 0, err
	}
	return file, size, nil
}
