//go:build !linux && !darwin && !windows

package memory

// Available returns 0, since the free memory is not known here.
func Available() int64 { return 0 }
