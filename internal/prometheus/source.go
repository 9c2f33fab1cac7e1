package prometheus

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"time"
)

// A Source is some queries to one server. It serves one call.
type Source struct {
	Client  *Client
	Queries []string
	// Note is told what was left out, and of a server that is away.
	Note func(text string)
	// Backoff is the first wait before a request is repeated. Later ones double.
	Backoff time.Duration
	// Patient waits without end for a server that is away. Follow sets it after its first answer.
	Patient bool
	// Failures counts the requests that gave no whole answer.
	Failures atomic.Int64

	points int  // the most to ask for at once
	begun  bool // a row has been written
	owners map[string]int
	noted  map[string]bool
}

const (
	// mostPoints is the API's limit for one series in one reply.
	mostPoints = 11_000
	attempts   = 4
	// mostDoublings keeps the longest wait to 32 times the first.
	mostDoublings = 5
)

// Copy writes a line of JSON for each time of the grid, with the series that have a
// value then. Either it writes all of them, or it fails.
func (s *Source) Copy(ctx context.Context, w io.Writer, g Grid) error {
	s.start()
	err := s.copy(ctx, bufio.NewWriter(w), g, g.Points)
	if err == nil && !s.begun {
		return fmt.Errorf("no series has a value from %s to %s; check the query and the times", label(g.Start), label(g.At(g.Points-1)))
	}
	return err
}

// Follow is Copy from start on, for ever. It asks for each time once that is delay in
// the past. After the server's first answer it waits out any failure that may pass,
// and then goes on from where it was.
func (s *Source) Follow(ctx context.Context, w io.Writer, start time.Time, step, delay time.Duration) error {
	s.start()
	buffered := bufio.NewWriter(w)
	for {
		g := Between(start, time.Now().Add(-delay), step)
		if err := s.copy(ctx, buffered, g, -1); err != nil {
			return err
		}
		if g.Points > 0 && !s.begun {
			s.noteOnce("no series has a value yet; waiting for one")
		}
		start = time.UnixMilli(g.At(g.Points))
		if err := sleep(ctx, time.Until(start.Add(delay))); err != nil {
			return err
		}
	}
}

func (s *Source) start() {
	s.points, s.owners, s.noted = mostPoints, map[string]int{}, map[string]bool{}
}

// copy takes the grid a block at a time. whole is the number of points in the range
// that was asked for, or −1 if that has no end.
func (s *Source) copy(ctx context.Context, w *bufio.Writer, g Grid, whole int) error {
	for g.Points > 0 {
		b := &block{Grid{g.Start, g.Step, min(g.Points, s.points)}, map[string][]float64{}}
		err := s.fill(ctx, b, b.Points == whole)
		if failed, ok := errors.AsType[*failure](err); ok && failed.tooLarge && b.Points > 1 {
			s.points = (b.Points + 1) / 2
			continue
		}
		if err == nil {
			err = s.write(w, b)
		}
		if err != nil {
			return err
		}
		g, s.Patient = g.after(b.Points), whole < 0
	}
	return nil
}

func (s *Source) fill(ctx context.Context, b *block, whole bool) error {
	for number, query := range s.Queries {
		if bare := strings.Join(strings.Fields(query), ""); !whole && (strings.Contains(bare, "@start()") || strings.Contains(bare, "@end()")) {
			return fmt.Errorf("the query %.100q must be asked in parts, in each of which start() and end() would differ; write the time itself", query)
		}
		answer, err := s.persist(ctx, query, b.Grid)
		if err == nil {
			err = s.add(b, number, answer)
		}
		if err != nil {
			return fmt.Errorf("the query %.100q failed: %w", query, err)
		}
	}
	return nil
}

// persist repeats a request whose failure may pass.
func (s *Source) persist(ctx context.Context, query string, g Grid) (*reply, error) {
	for tried := 1; ; tried++ {
		answer, err := s.Client.ask(ctx, query, g)
		failed, known := errors.AsType[*failure](err)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err == nil:
			if tried > attempts {
				s.Note(fmt.Sprintf("%v answers again", s.Client))
			}
			return answer, nil
		}
		s.Failures.Add(1)
		switch {
		case !known || !failed.transient, tried == attempts && !s.Patient:
			return nil, err
		case tried == attempts:
			s.Note(fmt.Sprintf("waiting for %v, to go on from %s: %v", s.Client, label(g.Start), err))
		}
		if err := sleep(ctx, max(failed.wait, s.Backoff<<min(tried-1, mostDoublings))); err != nil {
			return nil, err
		}
	}
}

func (s *Source) noteOnce(text string) {
	const mostNotes = 100 // a server's remarks may never repeat
	if !s.noted[text] && len(s.noted) < mostNotes {
		s.noted[text] = true
		s.Note(text)
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
