package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/ocd"
)

// An Alarm is a monitor's alarm with the stream's own labels.
type Alarm struct {
	DeclaredAfter int64  `json:"declared_after"`
	Time          string `json:"time,omitempty"`
	*alarmLocation
	Series []hdcd.Series `json:"series"`
}

type alarmLocation struct {
	Confidence [2]int64 `json:"confidence"`
	Support    []string `json:"support"`
	Anchor     string   `json:"anchor"`
	Strong     []string `json:"strong"`
}

// NewAlarm labels an alarm. time is the label of the row that declared it.
func NewAlarm(alarm *ocd.Alarm, time string, names []string) Alarm {
	labelled := Alarm{DeclaredAfter: alarm.DeclaredAfter, Time: time, Series: []hdcd.Series{}}
	for _, s := range alarm.Series() {
		labelled.Series = append(labelled.Series, hdcd.Series{Name: names[s.Column], Column: s.Column, Shift: s.After - s.Before, Before: s.Before, After: s.After, Percent: s.Percent})
	}
	if at := alarm.Location; at != nil {
		labelled.alarmLocation = &alarmLocation{at.Confidence, NamesOf(at.Support, names), names[at.Anchor], NamesOf(at.Strong, names)}
	}
	return labelled
}

// NamesOf returns the names of some series. It is never nil.
func NamesOf(series []int, names []string) []string {
	chosen := make([]string, len(series))
	for i, j := range series {
		chosen[i] = names[j]
	}
	return chosen
}

// FewNames lists the first few of names, and counts the rest.
func FewNames(names []string) string {
	const most = 12
	switch {
	case len(names) == 0:
		return "none"
	case len(names) > most:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// WriteJSON writes the alarm as one line, in one call to w.
func (a Alarm) WriteJSON(w io.Writer) error { return JSON(w, a) }

// WriteText writes the alarm as one line for a person, in one call to w.
func (a Alarm) WriteText(w io.Writer) error {
	line := fmt.Sprintf("change declared after row %d", a.DeclaredAfter)
	if a.Time != "" {
		line += " (" + a.Time + ")"
	}
	if at := a.alarmLocation; at != nil {
		line += fmt.Sprintf("; interval [%d, %d]; strong: %s; support: %s; anchor: %s",
			at.Confidence[0], at.Confidence[1], FewNames(at.Strong), FewNames(at.Support), at.Anchor)
	}
	if len(a.Series) > 0 {
		levels := make([]string, len(a.Series))
		for i, s := range a.Series {
			levels[i] = fmt.Sprintf("%s %.4g to %.4g", s.Name, s.Before, s.After)
			if s.Percent != 0 {
				levels[i] += fmt.Sprintf(" (%+.3g%%)", s.Percent)
			}
		}
		line += "; series: " + FewNames(levels)
	}
	_, err := fmt.Fprintln(w, Printable(line))
	return err
}
