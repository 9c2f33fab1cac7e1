package arrowrows

import (
	"encoding/binary"

	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
)

// A table is one of FlatBuffers, in which Arrow describes its data. Its fields go
// by their position in the format's definition. The zero table has none.
type table struct {
	data []byte
	at   int
}

func rootOf(data []byte) table { return table{data: data}.follow(0) }

func (t table) follow(at int) table {
	return table{t.data, at + int(binary.LittleEndian.Uint32(t.data[at:]))}
}

// place returns where a field is, or 0 if it is absent.
func (t table) place(field int) int {
	if t.data == nil {
		return 0
	}
	directory := t.data[t.at-int(int32(binary.LittleEndian.Uint32(t.data[t.at:]))):]
	entry := 4 + 2*field
	if entry >= int(binary.LittleEndian.Uint16(directory)) || binary.LittleEndian.Uint16(directory[entry:]) == 0 {
		return 0
	}
	return t.at + int(binary.LittleEndian.Uint16(directory[entry:]))
}

func (t table) integer(field, size int, absent int64) int64 {
	if at := t.place(field); at != 0 {
		return columnar.Int(t.data[at:][:size])
	}
	return absent
}

func (t table) table(field int) table {
	if at := t.place(field); at != 0 {
		return t.follow(at)
	}
	return table{}
}

// vector returns the bytes of a vector whose items have this size.
func (t table) vector(field, size int) []byte {
	v := t.table(field)
	if v.data == nil {
		return nil
	}
	length := uint64(size) * uint64(binary.LittleEndian.Uint32(v.data[v.at:]))
	return v.data[v.at+4:][:length:length]
}

func (t table) text(field int) string { return string(t.vector(field, 1)) }

// tables yields those of a vector.
func (t table) tables(field int) func(func(table) bool) {
	return func(yield func(table) bool) {
		for i := range len(t.vector(field, 4)) / 4 {
			if !yield(t.follow(t.table(field).at + 4 + 4*i)) {
				return
			}
		}
	}
}

// lookUp returns the value for a key in a vector of pairs.
func (t table) lookUp(field int, key string) string {
	for pair := range t.tables(field) {
		if string(pair.vector(0, 1)) == key {
			return pair.text(1)
		}
	}
	return ""
}
