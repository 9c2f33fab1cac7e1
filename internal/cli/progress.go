package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	barDelay   = 300 * time.Millisecond // quick work shows no bar
	barRefresh = 100 * time.Millisecond
	barWidth   = 24
)

// Progress starts a progress bar, if standard error is a terminal; otherwise
// update is nil. Call finish, which erases the bar, before printing anything.
func (e *Env) Progress(label string) (update func(done float64), finish func()) {
	if file, ok := e.Stderr.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return nil, func() {}
	}
	b := &bar{w: e.Stderr, label: label, next: time.Now().Add(barDelay)}
	return b.update, b.erase
}

type bar struct {
	w     io.Writer
	label string

	mu    sync.Mutex
	next  time.Time // when to draw again
	drawn int       // columns in use
}

func (b *bar) update(done float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	now := time.Now()
	if now.Before(b.next) || !(done >= 0 && done <= 1) {
		return
	}
	b.next = now.Add(barRefresh)
	line := fmt.Sprintf("%s [%-*s] %3.0f%%", b.label, barWidth, strings.Repeat("=", int(done*barWidth)), 100*done)
	b.drawn = len(line)
	fmt.Fprint(b.w, "\r", line)
}

// erase uses spaces, which every terminal understands. Two more cover a ^C.
func (b *bar) erase() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.drawn > 0 {
		fmt.Fprintf(b.w, "\r%*s\r", b.drawn+2, "")
		b.drawn = 0
	}
}
