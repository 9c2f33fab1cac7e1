package dataset

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sync"

	"github.com/hdcd-go/hdcd/internal/scratch"
)

// labels packs one short text for each row, at two bytes beyond the text itself.
type labels struct {
	blocks []*labelBlock // those after the shelf's
	shelf  *labelShelf
	count  int
	bytes  int64 // in blocks
}

const (
	labelsPerBlock = 256
	maxLabel       = 255 // bytes
)

type labelBlock struct {
	text []byte
	ends [labelsPerBlock + 1]uint16
}

func (l *labels) add(label []byte) {
	i := l.count % labelsPerBlock
	if i == 0 {
		l.blocks = append(l.blocks, &labelBlock{text: make([]byte, 0, labelsPerBlock*min(len(label), maxLabel))})
	}
	if len(label) > maxLabel {
		label = bytes.ToValidUTF8(label[:maxLabel], nil)
	}
	b := l.blocks[len(l.blocks)-1]
	b.text = append(b.text, label...)
	b.ends[i+1] = uint16(len(b.text))
	l.count++
	l.bytes += int64(len(label)) + 2
}

func (l *labels) at(row int) []byte {
	block, i := row/labelsPerBlock, row%labelsPerBlock
	if l.shelf != nil {
		if block < len(l.shelf.ends) {
			return l.shelf.fetch(block).at(i)
		}
		block -= len(l.shelf.ends)
	}
	return l.blocks[block].at(i)
}

func (b *labelBlock) at(i int) []byte { return b.text[b.ends[i]:b.ends[i+1]] }

// A labelShelf is the earlier blocks of labels, in a scratch file.
type labelShelf struct {
	file *scratch.File
	ends []int64 // of each block

	mutex sync.Mutex
	err   error
}

// labelShare is the part of Options.MaxMemory that labels may take besides.
const labelShare = 8

// limit moves the blocks to the shelf, once they are full and too large.
func (l *labels) limit(opts *Options) error {
	if l.count%labelsPerBlock != 0 || opts.holds(l.bytes/8*labelShare) {
		return nil
	}
	if l.shelf == nil {
		file, err := scratch.Create(opts.ScratchDir, 0)
		if err != nil {
			return err
		}
		l.shelf = &labelShelf{file: file}
	}
	var packed []byte
	for _, b := range l.blocks {
		packed, _ = binary.Append(packed[:0], binary.NativeEndian, b.ends[:])
		packed = append(packed, b.text...)
		start := l.shelf.start(len(l.shelf.ends))
		if _, err := l.shelf.file.WriteAt(packed, start); err != nil {
			return err
		}
		l.shelf.ends = append(l.shelf.ends, start+int64(len(packed)))
	}
	l.blocks, l.bytes = slices.Delete(l.blocks, 0, len(l.blocks)), 0
	return nil
}

func (s *labelShelf) start(block int) int64 {
	if block == 0 {
		return 0
	}
	return s.ends[block-1]
}

// fetch reads a block back. After a failure its labels are empty.
func (s *labelShelf) fetch(block int) *labelBlock {
	b, packed := new(labelBlock), make([]byte, s.ends[block]-s.start(block))
	if _, err := s.file.ReadAt(packed, s.start(block)); err != nil {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.err = err
		return b
	}
	size, _ := binary.Decode(packed, binary.NativeEndian, b.ends[:])
	b.text = packed[size:]
	return b
}

func (s *labelShelf) failure() error {
	if s == nil {
		return nil
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.err
}

func (l *labels) close() {
	if l.shelf != nil {
		l.shelf.file.Close()
	}
}
