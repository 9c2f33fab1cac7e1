//go:build !linux

package main

import "testing"

func TestOnPrism(t *testing.T) {
	t.Skip("cannot make a private network namespace: only Linux has them")
}
