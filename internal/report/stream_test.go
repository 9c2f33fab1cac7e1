package report

import (
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
)

func TestResultJSONEqualsJSON(t *testing.T) {
	result := hdcd.Result{Warnings: []string{`"changepoints":[]`}, Changes: []hdcd.Change{}}
	for index := range 3 {
		var got, want strings.Builder
		if ResultJSON(&got, result) != nil || JSON(&want, result) != nil || got.String() != want.String() {
			t.Errorf("got %s\nwant %s", &got, &want)
		}
		result.Changes = append(result.Changes, hdcd.Change{Index: index, Series: []hdcd.Series{{Name: "a\u009b"}}})
	}
}
