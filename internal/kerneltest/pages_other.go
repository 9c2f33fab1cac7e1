//go:build !linux && !darwin

package kerneltest

import "testing"

// fencedPages has no guard pages here, so tests check the values alone.
func fencedPages(_ testing.TB, size int) []byte { return make([]byte, (size+7)&^7) }
