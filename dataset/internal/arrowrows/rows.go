// Package arrowrows reads Arrow's IPC files, also called Feather, and its streams.
package arrowrows

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/pierrec/lz4/v4"

	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A file starts and ends with Magic. Every message starts with Continuation, and
// so does a stream.
const (
	Magic        = "ARROW1"
	Continuation = "\xff\xff\xff\xff"
)

const name = "Arrow"

// The fields of the tables in Arrow's File.fbs and Message.fbs.
const (
	footerSchema, footerDictionaries, footerBatches = 1, 2, 3

	messageKind, messageHeader, messageBodyLength = 1, 2, 3
	schemaMessage, dictionaryMessage, rowsMessage = 1, 2, 3

	deltaID, deltaBatch, deltaAppends = 0, 1, 2
)

type file struct {
	source   *io.SectionReader
	rows     *columnar.Rows
	arrays   []array
	columns  []int   // their arrays
	messages []int64 // the places of those still to come

	dictionaries map[int64]*record.Record // a cell for each entry
	packed       []byte
	zstd         columnar.Zstd
	lz4          *lz4.Reader
}

type message struct {
	kind         int64
	header       table
	body, length int64
}

// Open reads the schema, and finds the batches of rows.
func Open(source *io.SectionReader, budget record.Budget) (rows *columnar.Rows, err error) {
	defer columnar.Catch(name, &err)
	f := &file{source: source, dictionaries: map[int64]*record.Record{}}
	f.rows = &columnar.Rows{Format: name, Budget: budget, NextGroup: f.nextGroup}
	start, err := f.read(0, int64(len(Magic)))
	if err != nil {
		return nil, err
	}
	find := f.walkStream
	if string(start) == Magic {
		find = f.readFooter
	}
	schema, err := find()
	if err != nil {
		return nil, err
	}
	if schema.integer(schemaEndianness, 2, 0) != 0 {
		return nil, record.Errorf(record.ErrFormat, "the Arrow file is big-endian; save it as Parquet")
	}
	for field := range schema.tables(schemaFields) {
		if err := f.addField(field, "", -1, 0, true); err != nil {
			return nil, err
		}
	}
	f.rows.FindIndex(schema.lookUp(schemaMetadata, "pandas"))
	return f.rows, f.countRows()
}

func (f *file) read(offset, size int64) ([]byte, error) {
	if err := f.rows.Budget.Check("a part of it", min(size, f.source.Size())); err != nil {
		return nil, err
	}
	return columnar.ReadAt(f.source, name, nil, offset, size)
}

func (f *file) readFooter() (schema table, err error) {
	const tailSize, blockSize = int64(4 + len(Magic)), 24
	tail, err := f.read(f.source.Size()-tailSize, tailSize)
	if err != nil {
		return table{}, err
	}
	if string(tail[4:]) != Magic {
		return table{}, damaged("it has no footer")
	}
	size := columnar.Int(tail[:4])
	data, err := f.read(f.source.Size()-tailSize-size, size)
	if err != nil {
		return table{}, err
	}
	footer := rootOf(data)
	for block := range slices.Chunk(slices.Concat(footer.vector(footerDictionaries, blockSize), footer.vector(footerBatches, blockSize)), blockSize) {
		f.messages = append(f.messages, columnar.Int(block[:8]))
	}
	return footer.table(footerSchema), nil
}

func (f *file) walkStream() (schema table, err error) {
	for at := int64(0); at != f.source.Size(); {
		m, err := f.readMessage(at)
		switch {
		case err != nil:
			return table{}, err
		case (at == 0) != (m.kind == schemaMessage):
			return table{}, damaged("a stream has one schema, at its start")
		case at == 0:
			schema = m.header
		case m.kind == 0 && m.body < f.source.Size():
			return table{}, damaged("more follows the end of its stream")
		case m.kind != 0:
			f.messages = append(f.messages, at)
		}
		at = m.body + m.length
	}
	return schema, nil
}

// readMessage returns one of kind 0 for the mark at the end of a stream.
func (f *file) readMessage(at int64) (message, error) {
	prefix, err := f.read(at, 8)
	if err != nil {
		return message{}, err
	}
	if string(prefix[:4]) == Continuation { // which the first versions lack
		prefix, at = prefix[4:], at+4
	}
	size := int64(binary.LittleEndian.Uint32(prefix))
	data, err := f.read(at+4, size)
	if err != nil || size == 0 {
		return message{body: at + 4}, err
	}
	root := rootOf(data)
	m := message{root.integer(messageKind, 1, 0), root.table(messageHeader), at + 4 + size, root.integer(messageBodyLength, 8, 0)}
	if m.length < 0 || m.length > f.source.Size()-m.body {
		return message{}, damaged("a batch lies beyond its end")
	}
	return m, nil
}

func (f *file) countRows() error {
	for _, at := range f.messages {
		m, err := f.readMessage(at)
		if err != nil {
			return err
		}
		if m.kind == rowsMessage {
			f.rows.Total += min(max(m.header.integer(batchRows, 8, 0), 0), 1<<40)
		}
	}
	// A byte for each value, since a column of nulls takes no space.
	return record.CheckExpansion(float64(f.source.Size()), float64(f.rows.Total)*float64(max(1, len(f.columns))))
}

func (f *file) nextGroup() (columnar.Group, error) {
	if len(f.messages) == 0 {
		return columnar.Group{}, io.EOF
	}
	m, err := f.readMessage(f.messages[0])
	f.messages = f.messages[1:]
	switch {
	case err != nil:
		return columnar.Group{}, err
	case m.kind == dictionaryMessage:
		return columnar.Group{}, f.readDictionary(m)
	case m.kind != rowsMessage:
		return columnar.Group{}, damaged("it holds something other than a table")
	}
	b := newBatch(f, m, m.header, f.arrays)
	bytes, err := b.expandedSize()
	return columnar.Group{Rows: b.rows, Bytes: bytes, Open: func(j int) (columnar.Cursor, error) { return b.open(f.columns[j]) }}, err
}

func (f *file) readDictionary(m message) error {
	const entryBytes = 16
	id := m.header.integer(deltaID, 8, 0)
	user := slices.IndexFunc(f.arrays, func(a array) bool { return a.dictionary != nil && a.id == id && a.set != nil })
	if user < 0 {
		return nil
	}
	values := *f.arrays[user].dictionary
	values.parent = -1
	b := newBatch(f, m, m.header.table(deltaBatch), []array{values})
	next, err := b.open(0)
	if err != nil {
		return err
	}
	if f.dictionaries[id] == nil || m.header.integer(deltaAppends, 1, 0) == 0 {
		f.dictionaries[id] = new(record.Record)
	}
	entries := f.dictionaries[id]
	for range b.rows {
		entries.Pad(entries.Len() + 1)
		size := int64(entryBytes*entries.Len() + len(entries.Bytes))
		if err := errors.Join(next(entries, entries.Len()-1), f.checkExpanded("a dictionary", size)); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) checkExpanded(part string, size int64) error {
	if err := record.CheckExpansion(float64(f.source.Size()), float64(size)); err != nil {
		return err
	}
	return f.rows.Budget.Check(part, size)
}

func damaged(cause string) error { return columnar.Damaged(name, errors.New(cause)) }
