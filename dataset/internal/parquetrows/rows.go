// Package parquetrows reads Parquet files, holding one page of each column.
//
// parquet-go supplies the format's definitions and Thrift. Its own reader would
// add a millisecond to the start of every program, and cannot keep to a budget.
package parquetrows

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/hdcd-go/hdcd/dataset/internal/arrowrows"
	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// Magic starts and ends every file.
const Magic = "PAR1"

const name = "Parquet"

// A footer is the part of format.FileMetaData that is needed, which for a wide
// file is a tenth of the size.
type footer struct {
	Schema   []format.SchemaElement `thrift:"2,required"`
	Groups   []rowGroup             `thrift:"4,required"`
	Metadata []format.KeyValue      `thrift:"5,optional"`
}

type rowGroup struct {
	Columns []struct {
		Chunk chunk `thrift:"3,required"`
	} `thrift:"1,required"`
	Rows int64 `thrift:"3,required"`
}

type chunk struct {
	Codec        format.CompressionCodec `thrift:"4,required"`
	Expanded     int64                   `thrift:"6,required"`
	Size         int64                   `thrift:"7,required"`
	DataAt       int64                   `thrift:"9,required"`
	DictionaryAt int64                   `thrift:"11,optional"`
}

func (f *footer) lookUp(key string) string {
	for _, entry := range f.Metadata {
		if entry.Key == key {
			return entry.Value
		}
	}
	return ""
}

type file struct {
	source  *io.SectionReader
	budget  record.Budget
	groups  []rowGroup // those still to come
	columns []column
	packed  []byte // the page that was last read
	zstd    columnar.Zstd
}

// Open reads the file's footer.
func Open(source *io.SectionReader, budget record.Budget) (rows *columnar.Rows, err error) {
	defer columnar.Catch(name, &err)
	meta, err := readFooter(source, budget)
	if err != nil {
		return nil, err
	}
	f := &file{source: source, budget: budget, groups: meta.Groups}
	rows = &columnar.Rows{Format: name, Budget: budget, NextGroup: f.nextGroup}
	arrow, _ := base64.StdEncoding.DecodeString(meta.lookUp("ARROW:schema")) // it only refines the types
	schema := schemaWalk{elements: meta.Schema[1:], refined: arrowrows.Refinements(arrow), rows: rows}
	if err := schema.children(meta.Schema[0], branch{}); err != nil {
		return nil, err
	}
	f.columns = schema.columns
	expanded := 0.0
	for _, group := range meta.Groups {
		if len(group.Columns) != len(f.columns) || group.Rows < 0 {
			return nil, damaged("a row group does not match the schema")
		}
		rows.Total += group.Rows
		// A byte for each value, since runs of one value take no space.
		expanded += max(float64(group.bytes()), float64(group.Rows)*float64(max(1, len(f.columns))))
	}
	rows.FindIndex(meta.lookUp("pandas"))
	return rows, record.CheckExpansion(float64(source.Size()), expanded)
}

func readFooter(source *io.SectionReader, budget record.Budget) (*footer, error) {
	const tailSize = int64(4 + len(Magic))
	tail, err := columnar.ReadAt(source, name, nil, source.Size()-tailSize, tailSize)
	if err != nil {
		return nil, err
	}
	size := int64(binary.LittleEndian.Uint32(tail))
	if string(tail[4:]) != Magic || size > source.Size() {
		return nil, damaged("it has no footer")
	}
	if err := budget.Check("its footer", size); err != nil {
		return nil, err
	}
	data, err := columnar.ReadAt(source, name, nil, source.Size()-tailSize-size, size)
	if err != nil {
		return nil, err
	}
	meta := new(footer)
	if _, err := decode(data, meta); err != nil {
		return nil, columnar.Damaged(name, err)
	}
	return meta, nil
}

func (g rowGroup) bytes() (total int64) {
	for _, c := range g.Columns {
		total += min(max(c.Chunk.Expanded, 0), 1<<40)
	}
	return total
}

func (f *file) nextGroup() (columnar.Group, error) {
	if len(f.groups) == 0 {
		return columnar.Group{}, io.EOF
	}
	group := f.groups[0]
	f.groups = f.groups[1:]
	return columnar.Group{Rows: group.Rows, Bytes: group.bytes(), Open: func(j int) (columnar.Cursor, error) {
		if f.columns[j].set == nil {
			return nil, nil
		}
		return newCursor(f, &f.columns[j], group.Columns[j].Chunk).next, nil
	}}, nil
}

func damaged(cause string) error { return columnar.Damaged(name, errors.New(cause)) }

// decode reads the structure at the start of data, and returns its length.
func decode[T footer | format.PageHeader](data []byte, into *T) (int, error) {
	protocol := new(thrift.CompactProtocol)
	// The decoder follows any depth of nesting, which could overflow the stack.
	r := protocol.NewReaderFromBytes(data)
	if err := skip(r, thrift.STRUCT, 0); err != nil {
		return 0, err
	}
	return r.BytesRead(), thrift.Unmarshal(protocol, data[:r.BytesRead()], into)
}

func skip(r thrift.Reader, kind thrift.Type, depth int) (err error) {
	if depth > record.MaxDepth {
		return record.ErrDepth
	}
	switch kind {
	case thrift.TRUE, thrift.FALSE, thrift.I8:
		_, err = r.ReadInt8()
	case thrift.I16, thrift.I32, thrift.I64:
		_, err = r.ReadInt64()
	case thrift.DOUBLE:
		_, err = r.ReadFloat64()
	case thrift.BINARY:
		_, err = r.ReadBytes()
	case thrift.LIST:
		var list thrift.List
		list, err = r.ReadList()
		for i := int32(0); i < list.Size && err == nil; i++ {
			err = skip(r, list.Type, depth+1)
		}
	case thrift.STRUCT:
		for err == nil {
			var field thrift.Field
			field, err = r.ReadField()
			if err != nil || field.Type == thrift.STOP {
				break
			}
			if field.Type != thrift.TRUE && field.Type != thrift.FALSE { // which are their own value
				err = skip(r, field.Type, depth+1)
			}
		}
	default:
		err = errors.New("it holds a Thrift type that Parquet does not use")
	}
	return err
}
