package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/hdcd-go/hdcd/ocd"
)

// An Alarm is a monitor's alarm with the stream's own labels.
type Alarm struct {
	DeclaredAfter int64  `json:"declared_after"`
	Time          string `json:"time,omitempty"`
	*alarmLocation
}

type alarmLocation struct {
	Confidence [2]int64 `json:"confidence"`
	Support    []string `json:"support"`
	Anchor     string   `json:"anchor"`
	Strong     []string `json:"strong"`
}

// NewAlarm labels an alarm. time is the label of the row that declared it.
func NewAlarm(alarm *ocd.Alarm, time string, names []string) Alarm {
	labelled := Alarm{DeclaredAfter: alarm.DeclaredAfter, Time: time}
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
	_, err := fmt.Fprintln(w, Printable(line))
	return err
}
