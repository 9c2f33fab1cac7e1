//go:build !windows

package scratch

import "os"

func createAndUnlink(dir string) (*os.File, error) {
	file, err := os.CreateTemp(dir, "hdcd-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}
