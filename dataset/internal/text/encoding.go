package text

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\xef\xbb\xbf"

// DecodeUnicode returns b without its byte-order mark, and in UTF-8 if it is in
// UTF-16 or UTF-32.
func DecodeUnicode(b *Buffer) *Buffer {
	var wide encoding.Encoding
	for len(b.Bytes()) < 2 && b.Fill() {
	}
	switch head := b.Bytes(); {
	case len(head) < 2:
	case b.HasPrefix("\xff\xfe\x00\x00"):
		wide = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case b.HasPrefix("\x00\x00\xfe\xff"):
		wide = utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case b.HasPrefix("\xff\xfe") || head[0] != 0 && head[1] == 0:
		wide = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case b.HasPrefix("\xfe\xff") || head[0] == 0 && head[1] != 0:
		wide = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	if wide != nil {
		b = NewBuffer(wide.NewDecoder().Reader(b), b.Live)
	}
	for b.HasPrefix(byteOrderMark) {
		b.Discard(len(byteOrderMark))
	}
	return b
}

// Binary reports whether head has more control characters than text would.
func Binary(head []byte) bool {
	head = head[:min(len(head), 1024)]
	controls, zeros := 0, bytes.Count(head, []byte{0})
	for _, c := range head {
		if c > 0 && c < '\t' || c > '\r' && c < 0x1a {
			controls++
		}
	}
	return controls > 2+len(head)/50 || zeros > 2+len(head)/3
}

// AppendUTF8 appends text, reading the bytes that are not UTF-8 as Windows-1252.
func AppendUTF8(dst, text []byte) []byte {
	if utf8.Valid(text) {
		return append(dst, text...)
	}
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		dst, text = utf8.AppendRune(dst, r), text[size:]
	}
	return dst
}
