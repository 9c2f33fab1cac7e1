package main

import (
	"cmp"
	"context"
	"io"
	"os"
	"reflect"
	"strings"
	"sync"
	"time"

	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/prometheus"
)

// prometheusFlags ask a server for the rows, in place of a file.
type prometheusFlags struct {
	Prometheus string       `group:"Prometheus" placeholder:"URL" help:"Ask this server for the rows, in place of a file."`
	Query      []string     `group:"Prometheus" sep:"none" placeholder:"Q" help:"A PromQL query. Give it more than once for several."`
	Start      string       `group:"Prometheus" placeholder:"T" help:"The first time, as 2026-01-02T15:04:05Z, seconds since 1970 or now-6h (default: a day before the end; for monitor, as far back as its training)."`
	Step       durationFlag `group:"Prometheus" placeholder:"D" help:"The time between rows, such as 30s (default: 1m, or more for over 10,000 rows)."`

	Server struct {
		TokenFile     string       `placeholder:"FILE" help:"Holds a bearer token. HDCD_PROMETHEUS_TOKEN may instead."`
		User          string       `placeholder:"NAME" help:"For basic authentication."`
		PasswordFile  string       `placeholder:"FILE" help:"Holds that user's password. HDCD_PROMETHEUS_PASSWORD may instead."`
		CAFile        string       `name:"ca-file" placeholder:"FILE" help:"The certificates to trust, in PEM form."`
		Timeout       durationFlag `placeholder:"2m" help:"The most time for one request."`
		MaxReply      cli.SizeFlag `placeholder:"128MiB" help:"The largest reply. A range that needs more is asked for in parts."`
		AcceptPartial bool         `help:"Take an answer even if the server warns that some of its storage could not be read."`
	} `embed:"" prefix:"prometheus-" group:"Prometheus"`
}

type durationFlag time.Duration

func (d *durationFlag) UnmarshalText(text []byte) error {
	parsed, err := prometheus.ParseDuration(string(text))
	*d = durationFlag(parsed)
	return err
}

const (
	usualStep    = time.Minute
	usualSpan    = 24 * time.Hour
	usualRows    = 10_000 // the most for which usualStep is kept
	usualTimeout = 2 * time.Minute
	usualReply   = 128 << 20
	firstBackoff = time.Second / 2
)

// source checks the flags. It returns nil if they name no server.
func (f *prometheusFlags) source(env *cli.Env, hasFile bool) (*prometheus.Source, error) {
	s := &f.Server
	switch {
	case f.Prometheus == "" && reflect.ValueOf(*f).IsZero():
		return nil, nil
	case f.Prometheus == "":
		return nil, cli.Usagef("a flag for Prometheus was given without --prometheus URL")
	case hasFile:
		return nil, cli.Usagef("give a file or --prometheus, not both")
	case len(f.Query) == 0:
		return nil, cli.Usagef("--prometheus needs a --query")
	case s.User != "" && s.TokenFile != "", s.User == "" && s.PasswordFile != "":
		return nil, cli.Usagef("give either a token, or --prometheus-user and a password")
	}
	config := prometheus.Config{
		URL: f.Prometheus, User: s.User, Secret: secretFrom(s.TokenFile, "HDCD_PROMETHEUS_TOKEN"), CAFile: s.CAFile, AcceptPartial: s.AcceptPartial,
		Timeout: cmp.Or(time.Duration(s.Timeout), usualTimeout), MaxReply: cmp.Or(int64(s.MaxReply), usualReply),
	}
	if s.User != "" {
		config.Secret = secretFrom(s.PasswordFile, "HDCD_PROMETHEUS_PASSWORD")
		if config.Secret == nil {
			return nil, cli.Usagef("--prometheus-user needs --prometheus-password-file or HDCD_PROMETHEUS_PASSWORD")
		}
	}
	client, err := prometheus.NewClient(config)
	if err != nil {
		return nil, cli.Usagef("%w", err)
	}
	return &prometheus.Source{Client: client, Queries: f.Query, Note: env.Note, Backoff: firstBackoff}, nil
}

// secretFrom returns nil if there is neither a file nor such a variable.
func secretFrom(file, variable string) func() (string, error) {
	if file == "" && os.Getenv(variable) == "" {
		return nil
	}
	return func() (string, error) {
		if file == "" {
			return strings.TrimSpace(os.Getenv(variable)), nil
		}
		text, err := os.ReadFile(file)
		return strings.TrimSpace(string(text)), err
	}
}

// grid returns the times from --start to end. Without --start they are multiples of the
// step, so that asking again a little later gives the same rows.
func (f *prometheusFlags) grid(end string, now time.Time) (prometheus.Grid, error) {
	last, err := prometheus.ParseTime(cmp.Or(end, "now"), now)
	if err != nil {
		return prometheus.Grid{}, cli.Usagef("--end: %w", err)
	}
	first := last.Add(-usualSpan)
	if f.Start != "" {
		first, err = prometheus.ParseTime(f.Start, now)
	}
	if err != nil {
		return prometheus.Grid{}, cli.Usagef("--start: %w", err)
	}
	if !first.Before(last) {
		return prometheus.Grid{}, cli.Usagef("--start, %s, is not before the end, %s", first.UTC().Format(time.RFC3339), last.UTC().Format(time.RFC3339))
	}
	step := cmp.Or(time.Duration(f.Step), usualStep*(1+last.Sub(first)/usualStep/usualRows))
	if f.Start == "" {
		first = first.Truncate(step)
	}
	return prometheus.Between(first, last, step), nil
}

// feed has write supply an input of env, under the name that it returns, to be read
// with the options as it leaves them. stop ends the writing.
func feed(ctx context.Context, env *cli.Env, s *prometheus.Source, opts *dataset.Options, write func(context.Context, io.Writer) error) (name string, stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	reader, writer := io.Pipe()
	var writing sync.WaitGroup
	writing.Go(func() { writer.CloseWithError(write(ctx, writer)) })
	name, opts.Time = s.Client.String(), prometheus.TimeKey
	env.Inputs = map[string]io.Reader{name: reader}
	return name, func() {
		cancel()
		reader.Close()
		writing.Wait()
		s.Client.Close()
	}
}
