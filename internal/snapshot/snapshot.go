// Package snapshot stores the running state of a detector in a file that later
// releases can read.
//
// A file is a magic string, a version, the values, and a checksum. It names no Go
// type or field. Instead each type has one method that hands its values to a
// [Codec] in a fixed order, and that method serves for saving and for loading. To
// change a layout, raise the version and branch on [Codec.Version] in the method.
package snapshot

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
)

// A Format is one sort of file.
type Format struct {
	Magic   string
	Version int   // the one that is written, and the newest that is read
	Err     error // what every fault of a file wraps
}

// intact is the CRC-32 of any bytes that end in their own little-endian CRC-32.
const intact = 0x2144df1c

// Save writes a file of the values that transfer hands over.
func (f Format) Save(w io.Writer, transfer func(*Codec)) error {
	checksum := crc32.NewIEEE()
	c := &Codec{Version: f.Version, out: bufio.NewWriterSize(io.MultiWriter(w, checksum), bufferSize)}
	c.write(binary.LittleEndian.AppendUint32([]byte(f.Magic), uint32(f.Version)))
	transfer(c)
	c.Fail(c.out.Flush())
	if c.err != nil {
		return c.err
	}
	_, err := w.Write(binary.LittleEndian.AppendUint32(nil, checksum.Sum32()))
	return err
}

// Load reads r to its end, into the values that transfer hands over. After an
// error they must be thrown away.
func (f Format) Load(r io.Reader, transfer func(*Codec)) error {
	if r == nil {
		return fmt.Errorf("%w: the reader is nil", f.Err)
	}
	checksum := crc32.NewIEEE()
	c := &Codec{in: bufio.NewReaderSize(io.TeeReader(r, checksum), bufferSize)}
	header := c.read(len(f.Magic) + 4)
	switch {
	case c.readErr != nil:
		return c.readErr
	case header == nil || string(header[:len(f.Magic)]) != f.Magic:
		return fmt.Errorf("%w: it is not the state of a detector", f.Err)
	}
	version := binary.LittleEndian.Uint32(header[len(f.Magic):])
	if version < 1 || version > uint32(f.Version) {
		return fmt.Errorf("%w: its format is version %d, and this release reads up to version %d", f.Err, version, f.Version)
	}
	c.Version = int(version)
	transfer(c)

	// Damage can pass for any other fault, so it is ruled out first.
	left, err := io.Copy(io.Discard, c.in)
	if err := errors.Join(c.readErr, err); err != nil {
		return err
	}
	if checksum.Sum32() != intact {
		return fmt.Errorf("%w: it is corrupt or cut short, as its checksum does not match", f.Err)
	}
	c.Require(left == crc32.Size || c.skipsRest)
	if c.err != nil {
		return fmt.Errorf("%w: %w", f.Err, c.err)
	}
	return nil
}
