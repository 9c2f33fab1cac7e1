package snapshot

import (
	"bytes"
	"errors"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
)

var errUnusable = errors.New("unusable")

// sample gained its name in version 2.
type sample struct {
	count  int
	on     bool
	values [2]float64
	name   string
}

func (s *sample) transfer(c *Codec) {
	c.Int(&s.count)
	c.Bool(&s.on)
	c.Floats(s.values[:])
	if c.Version >= 2 {
		c.String(&s.name)
	}
}

func format(version int) Format { return Format{"magic", version, errUnusable} }

func save(t *testing.T, version int, s sample) []byte {
	var file bytes.Buffer
	if err := format(version).Save(&file, s.transfer); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestOlderVersionsLoadAndNewerOnesAreRefused(t *testing.T) {
	want := sample{-3, true, [2]float64{math.Pi, math.Inf(-1)}, strings.Repeat("x", 3*bufferSize+1)}
	for _, version := range []int{2, 1} {
		var got sample
		err := format(2).Load(iotest.HalfReader(bytes.NewReader(save(t, version, want))), got.transfer)
		if version == 1 {
			want.name = ""
		}
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("version %d gave %.80v, %v", version, got, err)
		}
	}
	err := format(1).Load(bytes.NewReader(save(t, 2, want)), new(sample).transfer)
	if !errors.Is(err, errUnusable) || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("a newer file gave %v", err)
	}
}

func TestValuesLeftOverOrLackingAreRefused(t *testing.T) {
	var s sample
	for _, transfer := range []func(*Codec){func(*Codec) {}, func(c *Codec) { s.transfer(c); s.transfer(c) }} {
		if err := format(1).Load(bytes.NewReader(save(t, 1, sample{})), transfer); !errors.Is(err, errInconsistent) {
			t.Errorf("got %v", err)
		}
	}
}

func TestFailuresOfTheMediumAreNotBlamedOnTheFile(t *testing.T) {
	file, failure := save(t, 1, sample{}), errors.New("cable pulled")
	for cut := range len(file) + 1 {
		err := format(1).Load(io.MultiReader(bytes.NewReader(file[:cut]), iotest.ErrReader(failure)), new(sample).transfer)
		if !errors.Is(err, failure) || errors.Is(err, errUnusable) {
			t.Fatalf("after %d bytes: %v", cut, err)
		}
	}
	r, w := io.Pipe()
	r.CloseWithError(failure)
	if err := format(1).Save(w, new(sample).transfer); err != failure {
		t.Errorf("saving gave %v", err)
	}
}
