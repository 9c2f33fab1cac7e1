package workload

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"

	"github.com/hdcd-go/hdcd/sim"
)

// An RCall is a workload in an R package. Each piece of code is one line, and
// sees n, p and the p × n matrix X.
type RCall struct {
	Package string
	Setup   string // run once, untimed; may be empty
	Code    string // the only part that is timed
	Answer  string // the indices, from the code's value `result`; empty if there are none to compare
}

// rServer evaluates each line of its input, and marks its reply so that
// whatever a package prints can be told from it.
const rServer = `input <- file("stdin", "r"); ` +
	`while (length(line <- readLines(input, 1)) > 0) { ` +
	`reply <- tryCatch(c("@ok", eval(parse(text = line), globalenv())), error = function(e) c("@error", conditionMessage(e))); ` +
	`writeLines(c("", chartr(intToUtf8(10), " ", paste(reply, collapse = " ")))); flush(stdout()) }`

// An rSession is a running R, so that its start is never timed.
type rSession struct {
	process *exec.Cmd
	in      io.WriteCloser
	out     *bufio.Reader
}

// startR loads a package, and returns its name with its version. The error
// wraps ErrSkipped if R or the package is not installed.
func startR(ctx context.Context, pkg string) (r *rSession, label string, err error) {
	r = &rSession{process: exec.CommandContext(ctx, "Rscript", "-e", rServer)}
	r.process.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1")
	r.in, err = r.process.StdinPipe()
	if err != nil {
		return nil, "", err
	}
	out, err := r.process.StdoutPipe()
	if err != nil {
		return nil, "", err
	}
	r.out = bufio.NewReader(out)
	if err := r.process.Start(); err != nil {
		return nil, "", fmt.Errorf("%w: %v", ErrSkipped, err)
	}
	version, err := r.eval(fmt.Sprintf("library(%s); as.character(packageVersion(%[1]q))", pkg))
	if err != nil {
		r.close()
		return nil, "", fmt.Errorf("%w: %v", ErrSkipped, err)
	}
	return r, "R package " + pkg + " " + version, nil
}

func (r *rSession) close() {
	r.in.Close()
	r.process.Wait()
}

func (r *rSession) eval(code string) (string, error) {
	if _, err := fmt.Fprintln(r.in, code); err != nil {
		return "", fmt.Errorf("sending to R: %w", err)
	}
	for {
		line, err := r.out.ReadString('\n')
		if err != nil {
			return "", fmt.Errorf("reading from R: %w", err)
		}
		switch mark, reply, _ := strings.Cut(strings.TrimSpace(line), " "); mark {
		case "@ok":
			return reply, nil
		case "@error":
			return "", fmt.Errorf("in R: %s", reply)
		}
	}
}

// load gives R the very same values: its p × n matrix is laid out as our n × p.
func (r *rSession) load(data sim.Data, setup string) error {
	file, err := os.CreateTemp("", "hdcd-bench-*.f64")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := cmp.Or(binary.Write(file, binary.LittleEndian, data.Values), file.Close()); err != nil {
		return err
	}
	_, err = r.eval(fmt.Sprintf(`n <- %d; p <- %d; X <- matrix(readBin(%q, "double", %d, endian = "little"), nrow = p); {%s}; NULL`,
		data.N, data.P, file.Name(), len(data.Values), setup))
	return err
}

// time makes the call, on R's own clock.
func (r *rSession) time(call string) (float64, error) {
	reply, err := r.eval(`start <- Sys.time(); result <- {` + call + `}; as.numeric(Sys.time() - start, units = "secs")`)
	if err != nil {
		return 0, err
	}
	return strconv.ParseFloat(reply, 64)
}

func (r *rSession) indices(code string) ([]int, error) {
	reply, err := r.eval("sort(as.integer(" + code + "))")
	if err != nil {
		return nil, err
	}
	var indices []int
	for field := range strings.FieldsSeq(reply) {
		index, err := strconv.Atoi(field)
		if err != nil {
			return nil, err
		}
		indices = append(indices, index)
	}
	return indices, nil
}
