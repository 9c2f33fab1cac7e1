package prometheus

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

type reply struct {
	Status, ErrorType, Error string
	Warnings, Infos          []string
	IsPartial                bool // as VictoriaMetrics says it
	Data                     struct {
		ResultType string
		Result     []struct {
			Metric     map[string]string
			Values     []sample
			Histograms []json.RawMessage
		}
	}
}

// A sample is written as [seconds, "value"].
type sample struct {
	time  int64 // in milliseconds
	value float64
}

func (s *sample) UnmarshalJSON(text []byte) error {
	when, value, _ := bytes.Cut(bytes.Trim(text, "[]"), []byte(","))
	seconds, err := strconv.ParseFloat(string(bytes.TrimSpace(when)), 64)
	if err == nil {
		s.time = int64(math.Round(1000 * seconds))
		s.value, err = strconv.ParseFloat(string(bytes.Trim(value, "\" \t\r\n")), 64)
	}
	if err != nil {
		return fmt.Errorf("%.40s is not a time and a value", text)
	}
	return nil
}

func decodeReply(status int, body []byte, acceptPartial bool) (*reply, *failure) {
	answer := new(reply)
	err := json.Unmarshal(body, answer)
	transient := status == http.StatusTooManyRequests || status >= http.StatusInternalServerError
	switch {
	case err == nil && answer.Status == "error":
		tooLarge := strings.Contains(answer.Error, "too many samples") || strings.Contains(answer.Error, "maximum resolution")
		return nil, &failure{text: answer.ErrorType + ": " + answer.Error, transient: transient && !tooLarge, tooLarge: tooLarge}
	case status != http.StatusOK:
		return nil, &failure{text: fmt.Sprintf("%d %s: %s", status, http.StatusText(status), bytes.Join(bytes.Fields(body), []byte(" "))), transient: transient}
	case err != nil && bytes.HasPrefix(body, []byte("{")): // as when a proxy cuts it short
		return nil, &failure{text: "its reply is damaged: " + err.Error(), transient: true}
	case err != nil || answer.Status != "success" || answer.Data.ResultType != "matrix":
		return nil, &failure{text: "its reply is not that of Prometheus to a range query"}
	}
	// Remarks on the query itself come under this prefix. Any other warning is about
	// storage that could not be read.
	storage := slices.IndexFunc(answer.Warnings, func(w string) bool { return !strings.HasPrefix(w, "PromQL ") })
	switch {
	case acceptPartial:
	case storage >= 0:
		return nil, &failure{text: "its answer may be partial, since it warns: " + answer.Warnings[storage], transient: true}
	case answer.IsPartial:
		return nil, &failure{text: "it says that its answer is partial", transient: true}
	}
	return answer, nil
}
