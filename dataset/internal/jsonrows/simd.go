package jsonrows

import (
	"math"

	"github.com/klauspost/cpuid/v2"
	"github.com/minio/simdjson-go"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// haveSIMD also asks for AVX512BW, which simdjson-go uses wherever it finds AVX512F.
var haveSIMD = simdjson.SupportedCPU() && (!cpuid.CPU.Has(cpuid.AVX512F) || cpuid.CPU.Has(cpuid.AVX512BW))

const (
	// maxSIMD bounds a value for simdjson-go, whose buffers take up to 40 times as much.
	maxSIMD = 1 << 20
	// restAfterFailure is how many rows go straight to the portable parser after
	// a failure, which costs simdjson-go its buffers. Files with NaN fail often.
	restAfterFailure = 1000
)

// A simdParser parses strict JSON through simdjson-go.
type simdParser struct {
	parsed *simdjson.ParsedJson
	iter   simdjson.Iter
	rest   int
}

// parse reports whether it read data into r. If not, the portable parser reads
// it, or says what is wrong and where.
func (p *simdParser) parse(data []byte, r *row) bool {
	if p.rest > 0 {
		p.rest--
		return false
	}
	if !haveSIMD || len(data) > maxSIMD {
		return false
	}
	var err error
	p.parsed, err = simdjson.Parse(data, p.parsed)
	if err != nil {
		p.rest = restAfterFailure
		return false
	}
	p.iter = p.parsed.Iter()
	p.iter.AdvanceInto() // the root
	return p.walk(p.iter.AdvanceInto(), r, 0)
}

func (p *simdParser) walk(tag simdjson.Tag, r *row, depth int) bool {
	it, parent := &p.iter, len(r.path)
	switch tag {
	case simdjson.TagFloat, simdjson.TagUint:
		v, _ := it.Float() // like the other accessors, it fails only for another tag
		r.number(v)
	case simdjson.TagInteger:
		v, _ := it.Int()
		r.integer(v)
	case simdjson.TagString:
		text, _ := it.StringBytes()
		r.text(text)
	case simdjson.TagBoolTrue:
		r.number(1)
	case simdjson.TagBoolFalse:
		r.number(0)
	case simdjson.TagNull:
		r.null()
	case simdjson.TagArrayStart:
		for i := range math.MaxInt {
			tag = it.AdvanceInto()
			if tag == simdjson.TagArrayEnd {
				break
			}
			if r.enterIndex(parent, i); depth >= record.MaxDepth || !p.walk(tag, r, depth+1) {
				return false
			}
		}
	case simdjson.TagObjectStart:
		for it.AdvanceInto() != simdjson.TagObjectEnd {
			key, err := it.StringBytes()
			if r.enterKey(parent, key); err != nil || depth >= record.MaxDepth || !p.walk(it.AdvanceInto(), r, depth+1) {
				return false
			}
		}
	default:
		return false
	}
	return true
}
