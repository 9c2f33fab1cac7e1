package main

import (
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// listen serves the monitor's own metrics until stop is called.
func (m *monitor) listen() (stop func(), err error) {
	address := m.Listen
	if _, err := strconv.ParseUint(strings.TrimPrefix(address, ":"), 10, 16); err == nil {
		address = "127.0.0.1:" + strings.TrimPrefix(address, ":")
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("--listen: %w", err)
	}
	m.env.Note(fmt.Sprintf("serving http://%v/metrics", listener.Addr()))
	const patience = 10 * time.Second
	server := &http.Server{Handler: m, ReadTimeout: patience, WriteTimeout: patience, IdleTimeout: 30 * patience, ErrorLog: log.New(io.Discard, "", 0)}
	go server.Serve(listener)
	return func() { server.Close() }, nil
}

// ServeHTTP answers in Prometheus' text format.
func (m *monitor) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path != "/metrics" {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	for _, g := range m.metrics() {
		kind := "gauge"
		if strings.HasSuffix(g.name, "_total") {
			kind = "counter"
		}
		fmt.Fprintf(w, "# HELP hdcd_%[1]s %s\n# TYPE hdcd_%[1]s %[3]s\nhdcd_%[1]s %[4]v\n", g.name, g.help, kind, g.value)
	}
}

type ownMetric struct {
	name, help string
	value      float64
}

func (m *monitor) metrics() []ownMetric {
	m.watching.Lock()
	defer m.watching.Unlock()
	var ratio, failures float64
	trainingLeft := m.Detector.Train
	if d := m.detector; d != nil {
		values, limits := d.Statistics(), d.Thresholds()
		for _, pair := range [][2]float64{{values.Diagonal, limits.Diagonal}, {values.Dense, limits.Dense}, {values.Sparse, limits.Sparse}} {
			if pair[1] > 0 {
				ratio = max(ratio, pair[0]/pair[1])
			}
		}
		trainingLeft = d.TrainingLeft()
	}
	if m.source != nil {
		failures = float64(m.source.Failures.Load())
	}
	return []ownMetric{
		{"statistic_ratio", "The largest statistic over its threshold. At 1 there is an alarm, and it starts again.", ratio},
		{"alarms_total", "Alarms since the process started.", float64(m.alarms)},
		{"rows_total", "Rows taken since the process started.", float64(m.accepted)},
		{"skipped_rows_total", "Malformed rows since the process started.", float64(m.skipped)},
		{"training_rows_left", "Rows still to come before watching starts.", float64(trainingLeft)},
		{"lag_seconds", "The age of the last row: by its own time if that is in RFC 3339, or else by its arrival.", time.Since(m.lastRow).Seconds()},
		{"query_failures_total", "Requests to Prometheus that gave no whole answer.", failures},
	}
}

// noteRow records when the row in hand is from.
func (m *monitor) noteRow() {
	when, err := time.Parse(time.RFC3339Nano, m.stream.Time())
	if err != nil {
		when = time.Now()
	}
	m.lastRow = when
}

// guarded does something to the monitor while no scrape looks at it.
func (m *monitor) guarded(do func() error) error {
	m.watching.Lock()
	defer m.watching.Unlock()
	return do()
}
