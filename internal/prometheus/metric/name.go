// Package metric names a series from its labels, as Prometheus does.
package metric

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// NameLabel holds the name of the metric itself.
const NameLabel = "__name__"

// Name returns, for instance, cpu{mode="idle", pod="a"}.
func Name(labels map[string]string) string {
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(labels)) {
		switch value := strconv.Quote(labels[key]); {
		case key == NameLabel:
		case isIdentifier(key):
			pairs = append(pairs, key+"="+value)
		default:
			pairs = append(pairs, strconv.Quote(key)+"="+value)
		}
	}
	name := labels[NameLabel]
	if name != "" && len(pairs) == 0 {
		return name
	}
	return name + "{" + strings.Join(pairs, ", ") + "}"
}

func isIdentifier(key string) bool {
	return key != "" && key[0]-'0' > 9 && !strings.ContainsFunc(key, func(r rune) bool {
		return r != '_' && !('0' <= r && r <= '9') && !('a' <= r|0x20 && r|0x20 <= 'z')
	})
}
