package text

import (
	"io"
	"slices"
	"sync"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
)

const (
	// A chunk is read in one piece of chunkSize, or in more if that ends no line.
	chunkSize    = 256 << 10
	maxChunkSize = 2 << 20
	// maxThreads is about where taking the rows in order becomes the slowest step.
	maxThreads = 4
)

// A chunk is the next part of the input, cut at a line end if it has one.
type chunk struct {
	batch
	text   []byte
	err    error // what came after text
	parsed chan struct{}
}

// A lookahead reads and parses chunks on several threads, and gives them out in
// order. The thread that takes them works on one whenever it would have to wait.
type lookahead struct {
	free, queue chan *chunk
	quit        chan struct{}
	workers     sync.WaitGroup

	mutex    sync.Mutex // guards the next five
	source   io.Reader
	place    int64  // of carried
	carried  []byte // the start of a line
	err      error
	splitter splitter

	current *chunk
	unread  []byte // of current
}

func newLookahead(source io.Reader, carried []byte, place int64, s splitter, threads int) *lookahead {
	threads = min(threads, maxThreads)
	chunks := 2*threads + 1
	a := &lookahead{
		free: make(chan *chunk, chunks), queue: make(chan *chunk, chunks), quit: make(chan struct{}),
		source: source, place: place, carried: slices.Clone(carried), splitter: s,
	}
	for range chunks {
		a.free <- &chunk{parsed: make(chan struct{}, 1)}
	}
	for range threads - 1 {
		a.workers.Go(func() {
			for {
				select {
				case c := <-a.free:
					a.prepare(c)
				case <-a.quit:
					return
				}
			}
		})
	}
	return a
}

func (a *lookahead) stop() {
	close(a.quit)
	a.workers.Wait()
}

func (a *lookahead) setMark(mark byte) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.splitter.mark = mark
}

func (a *lookahead) prepare(c *chunk) {
	a.mutex.Lock()
	place, s := a.place, a.splitter
	whole := a.fill(c)
	a.queue <- c
	a.mutex.Unlock()
	c.parse(c.text[:whole], place, s)
	c.parsed <- struct{}{}
}

// fill reads the next chunk, and returns the length of its whole lines.
func (a *lookahead) fill(c *chunk) (whole int) {
	text := append(c.text[:0], a.carried...)
	for whole == 0 && a.err == nil && len(text) < maxChunkSize {
		text = slices.Grow(text, chunkSize+1+number.Padding)
		for want := len(text) + chunkSize; len(text) < want && a.err == nil; {
			var n int
			n, a.err = readSome(a.source, text[len(text):want])
			text = text[:len(text)+n]
		}
		whole = wholeLines(text)
	}
	size := len(text)
	if whole > 0 && a.err == nil {
		size = whole
	}
	a.carried = append(a.carried[:0], text[size:]...)
	c.text, c.err = slices.Grow(text[:size], 1+number.Padding), a.err
	a.place += int64(size)
	return whole
}

// advance makes the next chunk the current one.
func (a *lookahead) advance() {
	if a.current != nil {
		a.free <- a.current
	}
	a.current = helpUntil(a, a.queue)
	helpUntil(a, a.current.parsed)
	a.unread = a.current.text
}

func helpUntil[T any](a *lookahead, ready <-chan T) T {
	for len(ready) == 0 {
		select {
		case result := <-ready:
			return result
		case c := <-a.free:
			a.prepare(c)
		}
	}
	return <-ready
}

func (a *lookahead) ended() bool { return a.current != nil && a.current.err != nil }

// Read copies the text of the chunks, for a record that runs on past its own.
func (a *lookahead) Read(p []byte) (int, error) {
	if len(a.unread) == 0 && !a.ended() {
		a.advance()
	}
	n := copy(p, a.unread)
	a.unread = a.unread[n:]
	if len(a.unread) > 0 {
		return n, nil
	}
	return n, a.current.err
}

// handOver swaps the next chunk for an empty buffer and a spent batch, with no copy.
func (a *lookahead) handOver(in *Buffer, b *batch) {
	if len(in.Bytes()) > 0 || len(a.unread) > 0 || a.ended() {
		return
	}
	a.advance()
	c := a.current
	in.origin, in.start, in.end, in.err = in.Place(), 0, len(c.text), c.err
	in.data, c.text, a.unread = c.text[:cap(c.text)], in.data, nil
	*b, c.batch = c.batch, *b
}
