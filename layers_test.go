package hdcd_test

import (
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
)

const module = "github.com/hdcd-go/hdcd"

// layers runs from the top down, as in docs/architecture.md. A folder belongs
// with the folder that holds it; "." is the root package alone.
var layers = [][]string{
	{"cmd", "internal/cli", "bench"},
	{"dataset", "internal/report", "internal/prometheus"},
	{"."},
	{"internal/kinds"},
	{"internal/describe"},
	methodLayer: {"ocd"}, // and the folders of hdcd.Methods
	{"internal/method"},
	{"internal/calibrate"},
	{"internal/threshold"},
	{"internal/prepare"},
	{"internal/model", "internal/posterior", "sim"},
	{"internal/panel"},
	{"engine"},
	{"internal/search"},
	{"internal/screen"},
	{"internal/sums"},
	{"internal/robust"},
	{"internal/store"},
	{"internal/parallel", "internal/interval"},
	{"kernels", "internal/simd", "internal/failure", "internal/race", "internal/memory", "internal/pages", "internal/scratch", "internal/snapshot"},
}

const methodLayer = 5

func init() {
	for _, m := range hdcd.Methods() {
		folder, _ := folderOf(reflect.TypeOf(m).Elem().PkgPath())
		layers[methodLayer] = append(layers[methodLayer], folder)
	}
}

// forTests are the packages that only tests and benchmarks may import.
var forTests = []string{"internal/plain", "internal/reference", "internal/kerneltest", "internal/contract", "internal/ratetest"}

func within(folder string, parents []string) bool {
	return slices.ContainsFunc(parents, func(parent string) bool { return folder == parent || strings.HasPrefix(folder, parent+"/") })
}

func layerOf(folder string) int {
	return slices.IndexFunc(layers, func(layer []string) bool { return within(folder, layer) })
}

func folderOf(path string) (folder string, ours bool) {
	if path == module {
		return ".", true
	}
	return strings.CutPrefix(path, module+"/")
}

// goList returns the words of each line that go list prints.
func goList(t *testing.T, args ...string) (lines [][]string) {
	if testing.Short() {
		t.Skip("runs go list")
	}
	out, err := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, words)
		}
	}
	return lines
}

func TestImportsPointDownTheLayers(t *testing.T) {
	for _, paths := range goList(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...") {
		from, _ := folderOf(paths[0])
		if within(from, forTests) {
			continue
		}
		if layerOf(from) < 0 {
			t.Errorf("%s is in no layer", from)
		}
		for _, path := range paths[1:] {
			switch to, ours := folderOf(path); {
			case !ours, within(to, forTests) && within(from, []string{"bench"}):
			case layerOf(to) < layerOf(from):
				t.Errorf("%s imports %s, which is not below it", from, to)
			}
		}
	}
}

func TestTheLibraryLinksFewModules(t *testing.T) {
	args := []string{"-deps", "-f", "{{with .Module}}{{.Path}}{{end}}", "."}
	for _, folder := range layers[methodLayer] {
		args = append(args, "./"+folder)
	}
	allowed := []string{module, "github.com/klauspost/cpuid/v2", "gonum.org/v1/gonum", "golang.org/x"}
	for _, linked := range goList(t, args...) {
		if !within(linked[0], allowed) {
			t.Errorf("detecting links %s", linked[0])
		}
	}
}
