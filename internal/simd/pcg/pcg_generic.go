//go:build purego || !amd64

package pcg

// AVX-512 is never active here.
func (s *State) fillVector(*Block) {}
