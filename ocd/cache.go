package ocd

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/hdcd-go/hdcd/internal/snapshot"
)

// cacheVersion must rise whenever the layout, the simulation or one of its defaults
// changes. It is part of each file's name, so releases can share a folder, and an
// entry of another version is simulated again.
const cacheVersion = 1

// A cacheKey is all that simulated thresholds depend on. Zero is a default.
type cacheKey struct {
	Series   int     `json:"p"`
	Method   string  `json:"method"`
	Sparsity string  `json:"sparsity"`
	Beta     float64 `json:"beta"`
	WideGrid bool    `json:"wide_grid,omitempty"`
	Window   int     `json:"window,omitempty"`
	Patience int     `json:"patience"`
	Runs     int     `json:"runs,omitempty"`
	Seed     uint64  `json:"seed,omitempty"`
}

// A cacheEntry is a file of the cache.
type cacheEntry struct {
	Version    int      `json:"version"`
	Settings   cacheKey `json:"settings"`
	Thresholds triple   `json:"thresholds"`
	Checksum   string   `json:"checksum,omitempty"`
}

func newCacheEntry(key cacheKey, thresholds triple) cacheEntry {
	entry := cacheEntry{Version: cacheVersion, Settings: key, Thresholds: thresholds}
	entry.Checksum = digest(entry)
	return entry
}

func digest[T cacheKey | cacheEntry](value T) string {
	text, _ := json.Marshal(value) // its numbers are finite
	return fmt.Sprintf("%.12x", sha256.Sum256(text))
}

func (k cacheKey) path() (string, error) {
	folder := os.Getenv("HDCD_CACHE")
	if folder == "" {
		user, err := os.UserCacheDir()
		if err != nil {
			return "", err
		}
		folder = filepath.Join(user, "hdcd")
	}
	return filepath.Join(folder, fmt.Sprintf("monitor-%d-%s.json", cacheVersion, digest(k))), nil
}

// lookUp takes a file that is damaged for one that is not there.
func (k cacheKey) lookUp() (_ triple, found bool) {
	path, err := k.path()
	if err != nil {
		return triple{}, false
	}
	var entry cacheEntry
	text, err := os.ReadFile(path)
	found = err == nil && json.Unmarshal(text, &entry) == nil && entry == newCacheEntry(k, entry.Thresholds)
	return entry.Thresholds, found
}

func (k cacheKey) store(thresholds triple) error {
	path, err := k.path()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return snapshot.Replace(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(newCacheEntry(k, thresholds)) })
}
