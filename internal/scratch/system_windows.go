package scratch

import (
	"crypto/rand"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

func defaultDir() string { return os.TempDir() }

// openUnnamed has the system delete the file with its last handle, since an open
// file cannot lose its name here.
func openUnnamed(dir string) (*os.File, error) {
	return os.OpenFile(filepath.Join(dir, "hdcd-"+rand.Text()), os.O_RDWR|os.O_CREATE|os.O_EXCL|windows.O_FILE_FLAG_DELETE_ON_CLOSE, 0o600)
}

func reserve(file *os.File, bytes int64) error { return file.Truncate(bytes) }
