package text

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// Western is the code page of text that is not UTF-8, unless it shows another.
const Western = "windows-1252"

// A codePage comes with a rough model of the text that is written in it.
type codePage struct {
	names    string // the usual one first
	encoding encoding.Encoding
	rarity   float64 // the log of the odds against meeting it

	letters string // outside ASCII, the most frequent first
	rare    string // further letters
	latin   bool   // they stand among ASCII letters

	// With two bytes to a character, the usual characters have these first bytes.
	firstLead, lastLead byte
	usual               float64 // their number
	kana                bool    // it is for Japanese
}

func codePages() []codePage {
	const russian = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъёіїє"
	return []codePage{
		{names: Western + " cp1252 latin1 iso-8859-1", encoding: charmap.Windows1252, latin: true, letters: "éäüöáóíèãçåñàßøúêôõâæ", rare: "îûùìòëïœšžðþý"},
		{names: "windows-1250 cp1250", encoding: charmap.Windows1250, rarity: 3, latin: true, letters: "áíéěłčřóšžýęąśćżůăńőúöüţşîňźťľďűđ"},
		{names: "windows-1254 cp1254", encoding: charmap.Windows1254, rarity: 3, latin: true, letters: "ıüşçğöi"},
		{names: "windows-1251 cp1251", encoding: charmap.Windows1251, rarity: 3, letters: russian},
		{names: "koi8-r", encoding: charmap.KOI8R, rarity: 6, letters: russian},
		{names: "cp866 ibm866", encoding: charmap.CodePage866, rarity: 6, letters: russian},
		{names: "windows-1253 cp1253", encoding: charmap.Windows1253, rarity: 5, letters: "αοτειρνσκμπηυςλίάέόήγδύχωθφώβξζψ"},
		{names: "windows-1255 cp1255", encoding: charmap.Windows1255, rarity: 5, letters: "יוהמלארתבשנםעדחקפסכגןטצזךףץ"},
		{names: "windows-1256 cp1256", encoding: charmap.Windows1256, rarity: 5, letters: "اليمونرتبةعدسفهكقأحجشطصىخإضزذثغئءظ"},
		{names: "windows-874 cp874 tis-620", encoding: charmap.Windows874, rarity: 5, letters: "านรอกเง่มยลว้ดทีัิสตะปบคหแพขจไุใช็ืโูำ์ณถผศษซธญภึ"},
		{names: "gbk gb2312 gb18030 cp936", encoding: simplifiedchinese.GB18030, rarity: 3, firstLead: 0xb0, lastLead: 0xd7, usual: 3755},
		{names: "shift_jis sjis cp932", encoding: japanese.ShiftJIS, rarity: 3, firstLead: 0x81, lastLead: 0x98, usual: 3500, kana: true},
		{names: "euc-jp", encoding: japanese.EUCJP, rarity: 7, firstLead: 0xb0, lastLead: 0xcf, usual: 2965, kana: true},
		{names: "euc-kr cp949", encoding: korean.EUCKR, rarity: 4, firstLead: 0xb0, lastLead: 0xc8, usual: 2350},
		{names: "big5 cp950", encoding: traditionalchinese.Big5, rarity: 4, firstLead: 0xa4, lastLead: 0xc6, usual: 5401},
	}
}

// CodePageNames returns the usual name of each.
func CodePageNames() (names []string) {
	for _, page := range codePages() {
		names = append(names, strings.Fields(page.names)[0])
	}
	return names
}

// DecodeCodePage returns b in UTF-8, or nil if there is no code page of that name.
func DecodeCodePage(b *Buffer, name string) *Buffer {
	if strings.EqualFold(name, "utf-8") || strings.EqualFold(name, "utf8") {
		return b
	}
	for _, page := range codePages() {
		if slices.Contains(strings.Fields(page.names), strings.ToLower(name)) {
			return NewBuffer(page.encoding.NewDecoder().Reader(b), b.Live)
		}
	}
	return nil
}

// GuessCodePage returns the likeliest for the start of b, or "" if that is UTF-8.
// From live input it waits for one line.
func GuessCodePage(b *Buffer) string {
	const enough, enoughOdd = 64 << 10, 4 << 10
	for len(b.Bytes()) < enough && !(b.Live && wholeLines(b.Bytes()) > 0) && b.Fill() {
	}
	head := b.Bytes()[:min(len(b.Bytes()), enough)]
	if utf8.Valid(head) {
		return ""
	}
	// A word that comes again is no further evidence.
	var sample []byte
	for word := range bytes.FieldsFuncSeq(head, func(r rune) bool { return r < '@' }) {
		if len(sample) < enoughOdd && slices.Max(word) >= utf8.RuneSelf && !bytes.Contains(sample, word) {
			sample = append(append(sample, word...), ' ')
		}
	}
	if isMostlyUTF8(sample) {
		return ""
	}
	best, bestScore := "", math.Inf(-1)
	for _, page := range codePages() {
		if score := page.logLikelihood(sample); score > bestScore {
			best, bestScore = strings.Fields(page.names)[0], score
		}
	}
	return best
}

func isMostlyUTF8(sample []byte) bool {
	good, bad := 0, 0
	for _, r := range string(sample) {
		if r == utf8.RuneError {
			bad++
		} else if r >= utf8.RuneSelf {
			good++
		}
	}
	return good > bad
}

// The logs of rough chances, for each character.
const (
	logImpossible = -25
	logRare       = -13
	logRareLetter = -7
	logSymbol     = -5
	logLetter     = -3.5 // of ASCII
	logMisplaced  = -4   // beside a letter of the wrong alphabet, or a capital in a word
)

func (p codePage) logLikelihood(sample []byte) float64 {
	decoded, _ := p.encoding.NewDecoder().Bytes(sample) // what it cannot decode it replaces
	total, before := -p.rarity, ' '
	letters := []rune(p.letters)
	for _, r := range string(decoded) {
		rank := slices.Index(letters, unicode.ToLower(r))
		switch {
		case r == ' ':
		case r < utf8.RuneSelf:
			total += logLetter
		case r == utf8.RuneError:
			total += logImpossible
		case strings.ContainsRune("°µ²³€£¥±·–—‘’“”«»½‰\u00a0（）℃", r):
			total += logSymbol
		case p.usual > 0:
			total += p.logWide(r)
		case rank >= 0: // Zipf's law, flattened at the top
			total -= math.Log(2.2 * float64(rank+4))
		case strings.ContainsRune(p.rare, unicode.ToLower(r)):
			total += logRareLetter
		default:
			total += logRare
		}
		if p.usual == 0 && unicode.IsLetter(r) && unicode.IsLetter(before) {
			foreign, afterForeign := r >= utf8.RuneSelf, before >= utf8.RuneSelf
			if p.latin && foreign && afterForeign || !p.latin && foreign != afterForeign {
				total += logMisplaced / 2
			}
			if foreign && unicode.IsUpper(r) && unicode.IsLower(before) {
				total += logMisplaced
			}
		}
		before = r
	}
	return total
}

func (p codePage) logWide(r rune) float64 {
	const kana, uneven = 170, 3 // their number, and what the uneven use of characters saves
	raw, _ := p.encoding.NewEncoder().String(string(r))
	switch {
	case len(raw) != 2:
	case p.kana && unicode.In(r, unicode.Hiragana, unicode.Katakana):
		return -math.Log(kana)
	case p.firstLead <= raw[0] && raw[0] <= p.lastLead && (raw[1] > 0xa0 || p.firstLead < 0xb0):
		return -math.Log(p.usual / uneven)
	}
	return logRare
}
