package prometheus

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log"
	"maps"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// ramp answers as Prometheus would if two series, a and b, equalled the time in seconds.
func ramp(w http.ResponseWriter, r *http.Request) {
	start, _ := strconv.ParseFloat(r.FormValue("start"), 64)
	end, _ := strconv.ParseFloat(r.FormValue("end"), 64)
	step, _ := ParseDuration(r.FormValue("step"))
	if (end-start)/step.Seconds() > 11000 {
		http.Error(w, `{"status":"error","errorType":"bad_data","error":"refused"}`, http.StatusBadRequest)
		return
	}
	var samples []string
	for ms := math.Round(1000 * start); ms <= math.Round(1000*end); ms += float64(step.Milliseconds()) {
		samples = append(samples, fmt.Sprintf(`[%.3f,"%.3[1]f"]`, ms/1000))
	}
	fmt.Fprintf(w, matrix, fmt.Sprintf(`{"metric":{"__name__":"a"},"values":[%s]},{"metric":{"pod":"b"},"values":[%[1]s]}`, strings.Join(samples, ",")))
}

const matrix = `{"status":"success","data":{"resultType":"matrix","result":[%s]}}`

func says(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		io.WriteString(w, body)
	}
}

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func sourceFor(t *testing.T, config Config, queries ...string) (s *Source, notes *[]string) {
	config.Timeout, config.MaxReply = cmp.Or(config.Timeout, time.Minute), cmp.Or(config.MaxReply, 1<<26)
	client, err := NewClient(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	notes = new([]string)
	return &Source{Client: client, Queries: queries, Backoff: time.Millisecond, Note: func(text string) { *notes = append(*notes, text) }}, notes
}

type row map[string]float64

func parseRow(t *testing.T, line string) row {
	var r row
	if _, values, found := strings.Cut(line, `Z",`); found {
		if err := json.Unmarshal([]byte("{"+values), &r); err != nil {
			t.Errorf("%s: %v", line, err)
		}
	}
	return r
}

func copyRows(t *testing.T, s *Source, points int) (rows []row, err error) {
	var text strings.Builder
	err = s.Copy(t.Context(), &text, Grid{Start: 1000, Step: 1000, Points: points})
	for line := range strings.Lines(text.String()) {
		rows = append(rows, parseRow(t, line))
	}
	return rows, err
}

func checkRamp(t *testing.T, s *Source, points int) {
	t.Helper()
	rows, err := copyRows(t, s, points)
	if err != nil || len(rows) != points {
		t.Fatalf("%d of %d rows: %v", len(rows), points, err)
	}
	for i, got := range rows {
		if x := float64(i + 1); !maps.Equal(got, row{"a": x, `{pod="b"}`: x}) {
			t.Fatalf("row %d is %v", i, got)
		}
	}
}

func TestALongRangeComesInPartsWithEachPointOnce(t *testing.T) {
	s, _ := sourceFor(t, Config{URL: serve(t, ramp) + "/api/v1/"}, "q")
	checkRamp(t, s, 2*mostPoints+1)
	s, _ = sourceFor(t, Config{URL: serve(t, ramp), MaxReply: 1000}, strings.Repeat("long ", 1000))
	checkRamp(t, s, 333)
	s, _ = sourceFor(t, Config{URL: serve(t, ramp), MaxReply: 1000}, "q @ end( )")
	if _, err := copyRows(t, s, 333); err == nil || !strings.Contains(err.Error(), "end() would differ") {
		t.Errorf("a query of its own range gave %v", err)
	}
}

func TestNoPartialAnswerPassesForAWholeOne(t *testing.T) {
	whole := fmt.Sprintf(matrix, `{"metric":{},"values":[[1,"1"]]}`)
	for _, c := range []struct {
		first     http.HandlerFunc
		cause     string
		transient bool
	}{
		{says(200, whole[:len(whole)-9]), "damaged", true},
		{says(200, `{"warnings":["remote read failed"],`+whole[1:]), "remote read failed", true},
		{says(200, `{"isPartial":true,`+whole[1:]), "partial", true},
		{says(503, "Service Unavailable"), "503", true},
		{says(429, ""), "429", true},
		{says(503, `{"status":"error","errorType":"timeout","error":"query timed out"}`), "timed out", true},
		{func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, "EOF", true},
		{says(400, `{"status":"error","errorType":"bad_data","error":"1:2: parse error"}`), "parse error", false},
		{says(401, "Unauthorized"), "401", false},
		{says(200, "<html>Sign in</html>"), "not that of Prometheus", false},
		{says(200, fmt.Sprintf(matrix, "")), "no series has a value", false},
		{says(200, fmt.Sprintf(matrix, `{"metric":{},"values":[[99,"1"]]}`)), "not asked for", false},
		{says(200, strings.Repeat(" ", 1<<20)), "beyond the limit", false},
	} {
		s, _ := sourceFor(t, Config{URL: serve(t, c.first), MaxReply: 1 << 16}, "q")
		if rows, err := copyRows(t, s, 3); err == nil || !strings.Contains(err.Error(), c.cause) || rows != nil {
			t.Errorf("%s: got %v, %v", c.cause, rows, err)
		}
		if !c.transient {
			continue
		}
		var requests atomic.Int32
		s, _ = sourceFor(t, Config{URL: serve(t, func(w http.ResponseWriter, r *http.Request) {
			if requests.Add(1) < attempts {
				c.first(w, r)
			} else {
				ramp(w, r)
			}
		})}, "q")
		checkRamp(t, s, 3)
	}
}

func TestASilentServerTimesOut(t *testing.T) {
	s, _ := sourceFor(t, Config{Timeout: 5 * time.Millisecond, URL: serve(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })}, "q")
	if _, err := copyRows(t, s, 3); err == nil || !strings.Contains(err.Error(), "did not answer within") || s.Failures.Load() != attempts {
		t.Errorf("got %v after %d failures", err, s.Failures.Load())
	}
}

func TestWhatIsNoNumberIsAGap(t *testing.T) {
	body := `{"warnings":["PromQL info: a remark"],` + fmt.Sprintf(matrix, `{"metric":{"__name__":"a"},"values":[[2,"1"],[3,"NaN"],[4,"+Inf"],[6,"-2e-3"]]},
		{"metric":{"__name__":"h"},"histograms":[[2,{"count":"1"}]]}`)[1:]
	s, notes := sourceFor(t, Config{URL: serve(t, says(200, body))}, "q")
	rows, err := copyRows(t, s, 6)
	if want := []row{{"a": 1}, nil, nil, nil, {"a": -2e-3}}; err != nil || !reflect.DeepEqual(rows, want) {
		t.Errorf("got %v, %v", rows, err)
	}
	if all := strings.Join(*notes, "\n"); len(*notes) != 3 || !strings.Contains(all, "a remark") || !strings.Contains(all, "infinite") || !strings.Contains(all, "native histograms") {
		t.Errorf("the notes are %q", *notes)
	}
}

func TestTheSeriesOfTwoQueriesStayApart(t *testing.T) {
	s, _ := sourceFor(t, Config{URL: serve(t, ramp)}, "x", "y")
	rows, err := copyRows(t, s, 1)
	if want := []row{{"a": 1, "y a": 1, `x {pod="b"}`: 1, `y {pod="b"}`: 1}}; err != nil || !reflect.DeepEqual(rows, want) {
		t.Errorf("got %v, %v", rows, err)
	}
}

func TestASecretGoesToItsServerAloneAndIsNeverPrinted(t *testing.T) {
	const secret = "s3cret"
	for user, want := range map[string]string{"": "Bearer " + secret, "me": "Basic bWU6czNjcmV0"} {
		elsewhere := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if got := r.Header.Get("Authorization"); got != "" {
				t.Errorf("another port was sent %q", got)
			}
			ramp(w, r)
		})
		home := serve(t, func(w http.ResponseWriter, r *http.Request) {
			switch got := r.Header.Get("Authorization"); {
			case got != want:
				t.Errorf("%s was sent %q", r.URL.Path, got)
			case r.FormValue("query") == "echo":
				http.Error(w, "refused "+got, http.StatusForbidden)
			case strings.HasPrefix(r.URL.Path, "/moved"):
				http.Redirect(w, r, elsewhere+r.URL.RequestURI(), http.StatusFound)
			default:
				http.Redirect(w, r, "/moved"+r.URL.RequestURI(), http.StatusFound)
			}
		})
		config := Config{URL: home, User: user, Secret: func() (string, error) { return secret, nil }}
		s, _ := sourceFor(t, config, "q")
		checkRamp(t, s, 2)
		s, _ = sourceFor(t, config, "echo")
		if _, err := copyRows(t, s, 2); err == nil || !strings.HasSuffix(err.Error(), " <secret>") {
			t.Errorf("got %v", err)
		}
	}
	if _, err := NewClient(Config{URL: "http://me:" + secret + "@localhost"}); err == nil || strings.Contains(err.Error(), secret) {
		t.Errorf("a password in the URL gave %v", err)
	}
}

func TestACertificateIsTrustedOnlyByItsAuthority(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(ramp))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	s, _ := sourceFor(t, Config{URL: server.URL}, "q")
	if _, err := copyRows(t, s, 2); err == nil || s.Failures.Load() != 1 {
		t.Errorf("an unknown authority gave %v after %d failures", err, s.Failures.Load())
	}
	authority := filepath.Join(t.TempDir(), "ca.pem")
	os.WriteFile(authority, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}), 0o600)
	s, _ = sourceFor(t, Config{URL: server.URL, CAFile: authority}, "q")
	checkRamp(t, s, 2)
}

func TestFollowingCatchesUpWithNoGapAfterAnOutage(t *testing.T) {
	const step, history = 5 * time.Millisecond, 20
	var requests atomic.Int32
	s, notes := sourceFor(t, Config{URL: serve(t, func(w http.ResponseWriter, r *http.Request) {
		if n := requests.Add(1); n > 2 && n <= 2+2*attempts {
			http.Error(w, "starting", http.StatusServiceUnavailable)
		} else {
			ramp(w, r)
		}
	})}, "q")
	ctx, stop := context.WithCancel(t.Context())
	reader, writer := io.Pipe()
	start, ended := time.Now().Add(-history*step), make(chan error)
	go func() { ended <- s.Follow(ctx, writer, start, step, step) }()
	lines := bufio.NewScanner(reader)
	for i := int64(0); requests.Load() < 5+2*attempts && lines.Scan(); i++ {
		if got, want := parseRow(t, lines.Text())["a"], start.UnixMilli()+i*step.Milliseconds(); int64(math.Round(1000*got)) != want {
			t.Fatalf("row %d is of %v, want %d", i, got, want)
		}
	}
	stop()
	reader.CloseWithError(ctx.Err())
	if err := <-ended; !errors.Is(err, context.Canceled) || len(*notes) != 2 {
		t.Errorf("it ended with %v, and the notes %q", err, *notes)
	}
}

func TestTimesAndDurations(t *testing.T) {
	now := time.Date(2026, 1, 10, 12, 0, 0, 0, time.UTC)
	for text, ago := range map[string]time.Duration{
		"now": 0, "now-6h": 6 * time.Hour, "1h30m": 90 * time.Minute, "-1w": 168 * time.Hour, "2026-01-10": 12 * time.Hour,
		"2026-01-10T12:00:00+01:00": time.Hour, strconv.FormatInt(now.Unix()-2, 10) + ".5": 1500 * time.Millisecond,
	} {
		if got, err := ParseTime(text, now); err != nil || now.Sub(got) != ago {
			t.Errorf("%s is %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "0s", "5x", "m", "1hh", "yesterday", "999y", "NaN"} {
		if got, err := ParseTime(text, now); err == nil {
			t.Errorf("%q is %v", text, got)
		}
	}
}
