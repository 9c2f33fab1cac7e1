package hdcd

import (
	"strings"
	"sync"

	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/rivals"
	"github.com/hdcd-go/hdcd/sparselik"
)

// A Method is one way to find changes: an [esac.Method], an [inspect.Method], a
// [sparselik.Method], or a rival from [MethodNamed]. Its fields are its own
// settings, and their tags make them flags of hdcd detect.
type Method interface {
	// String returns the name that hdcd detect --method takes.
	String() string
	// Handle is how this package runs the method. Only this module can make one.
	Handle() method.Handle
}

// Methods returns a pointer to a new zero value of every method, the default
// first. The last are the rivals with which the papers compare their own, from l2
// to berk-jones; docs/rivals.md defines them.
func Methods() []Method {
	methods := []Method{
		new(esac.Method),
		new(inspect.Method),
		new(sparselik.Method),
	}
	for _, rival := range rivals.All() {
		methods = append(methods, rival)
	}
	return methods
}

// defaults are never modified.
var defaults = sync.OnceValue(Methods)

// MethodNamed returns the one of [Methods] that has this name.
func MethodNamed(name string) (Method, error) {
	var names []string
	for _, m := range Methods() {
		if m.String() == name {
			return m, nil
		}
		names = append(names, m.String())
	}
	return nil, method.BadOption("there is no method %q; choose from %s", name, strings.Join(names, ", "))
}
