//go:build !linux && !windows

package scratch

import "os"

func defaultDir() string { return os.TempDir() }

func openUnnamed(dir string) (*os.File, error) { return createAndUnlink(dir) }

// reserve leaves a full disk to be found by a write.
func reserve(*os.File, int64) error { return nil }
