package main

import (
	"strings"
	"testing"
)

func TestCalibrationIsReadOnce(t *testing.T) {
	inDataFolder(t)
	oneMachine(t, "calibrate a.csv --runs 20 -o saved.json")
	command := process(t, "detect a.csv --json --calibration /dev/stdin")
	command.Stdin = strings.NewReader(read(t, "saved.json"))
	checkEqual(t, "a piped calibration", execute(t, command), oneMachine(t, "detect a.csv --json --calibration saved.json"))
}

// No job is launched, so nothing need listen at the endpoint.
func TestPipeIsNotLeftToWorkersElsewhere(t *testing.T) {
	inPrivateNetwork(t, func() {
		inDataFolder(t)
		command := process(t, "detect /dev/stdin --json --runner flink --endpoint localhost:8073 --work-dir work")
		command.Stdin = strings.NewReader(read(t, "a.csv"))
		if got, want := execute(t, command), oneMachine(t, "detect a.csv --json"); got.stdout != want.stdout {
			t.Errorf("got %+v\nwant %+v", got, want)
		}
	})
}

func TestPipedBaselineCannotServeSeveralFiles(t *testing.T) {
	inDataFolder(t)
	command := process(t, "detect a.csv c.csv --baseline /dev/stdin")
	command.Stdin = strings.NewReader(read(t, "a.csv"))
	checkRefused(t, "a piped baseline", execute(t, command), 2, "for one file")
}
