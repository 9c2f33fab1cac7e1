// Package parquetrows reads Parquet files one row at a time, holding one page
// of each column.
package parquetrows

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// Magic starts every file.
const Magic = "PAR1"

// Rows is the record.Named source of a file.
type Rows struct {
	// Total is the number of rows that the file claims.
	Total int64
	// Index has the columns that pandas stored a data frame's index in.
	Index []int
	// Notes say which columns cannot be read.
	Notes []string

	names   []string
	columns []column
	groups  []parquet.RowGroup
	left    int64 // rows of the current group
	rec     record.Record
}

type column struct {
	set    setter // nil for a list
	reader parquet.ColumnChunkValueReader
	buffer []parquet.Value
	batch  []parquet.Value // what is left of buffer
}

// Open reads the file's footer.
func Open(r io.ReaderAt, size int64) (rows *Rows, err error) {
	defer catch(&err)
	file, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, damaged(err)
	}
	rows = &Rows{groups: file.RowGroups()}
	paths := file.Schema().Columns()
	if len(paths) > record.MaxColumns {
		return nil, record.ErrColumns
	}
	var expanded float64
	for _, group := range file.Metadata().RowGroups {
		rows.Total += group.NumRows
		// A byte for each value, since runs of one value take no space.
		expanded += max(float64(group.TotalByteSize), float64(group.NumRows)*float64(len(paths)))
	}
	if err := record.CheckExpansion(float64(size), expanded); err != nil {
		return nil, err
	}
	batch := min(256, max(4, 1<<16/(len(paths)+1)))
	for _, path := range paths {
		leaf, _ := file.Schema().Lookup(path...)
		name, c := strings.Join(path, "."), column{}
		if leaf.MaxRepetitionLevel > 0 {
			name = path[0]
			rows.Notes = append(rows.Notes, fmt.Sprintf("cannot read column %.60q, which holds lists", name))
		} else {
			c = column{set: setterFor(leaf.Node.Type()), buffer: make([]parquet.Value, batch)}
		}
		rows.names, rows.columns = append(rows.names, name), append(rows.columns, c)
	}
	rows.findIndex(file)
	return rows, nil
}

func (r *Rows) findIndex(file *parquet.File) {
	var frame struct {
		Index []json.RawMessage `json:"index_columns"`
	}
	if text, ok := file.Lookup("pandas"); !ok || json.Unmarshal([]byte(text), &frame) != nil {
		return
	}
	for _, entry := range frame.Index {
		var name string
		if json.Unmarshal(entry, &name) == nil && slices.Contains(r.names, name) {
			r.Index = append(r.Index, slices.Index(r.names, name))
		}
	}
}

// Names returns the names of the columns.
func (r *Rows) Names() []string { return r.names }

// Next returns the next row.
func (r *Rows) Next() (rec *record.Record, err error) {
	defer catch(&err)
	for r.left <= 0 {
		if !r.nextGroup() {
			return nil, io.EOF
		}
	}
	r.left--
	r.rec.Reset(r.rec.Line + 1)
	r.rec.Pad(len(r.columns))
	for j := range r.columns {
		c := &r.columns[j]
		if c.set == nil {
			continue
		}
		if len(c.batch) == 0 {
			n, err := c.reader.ReadValues(c.buffer)
			if n == 0 || err != nil && err != io.EOF {
				return nil, damaged(fmt.Errorf("row %d, column %.60q: %v", r.rec.Line, r.names[j], err))
			}
			c.batch = c.buffer[:n]
		}
		if !c.batch[0].IsNull() {
			c.set(&r.rec, j, c.batch[0])
		}
		c.batch = c.batch[1:]
	}
	return &r.rec, nil
}

func (r *Rows) nextGroup() bool {
	for j := range r.columns {
		if c := &r.columns[j]; c.reader != nil {
			_ = c.reader.Close() // it only returns buffers to their pools
			c.reader, c.batch = nil, nil
		}
	}
	if len(r.groups) == 0 {
		return false
	}
	for j, chunk := range r.groups[0].ColumnChunks() {
		r.columns[j].reader = parquet.NewColumnChunkValueReader(chunk)
	}
	r.left, r.groups = r.groups[0].NumRows(), r.groups[1:]
	return true
}

// catch turns the panics of parquet-go on a damaged file into an error.
func catch(err *error) {
	if p := recover(); p != nil {
		*err = damaged(fmt.Errorf("%v", p))
	}
}

func damaged(err error) error {
	return record.Errorf(record.ErrFormat, "the Parquet file is damaged or cut short: %v", err)
}
