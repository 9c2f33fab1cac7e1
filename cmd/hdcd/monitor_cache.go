package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/ocd"
)

// cacheVersion must rise whenever the simulation or one of its defaults changes.
const cacheVersion = 1

// slowSimulation is the series × patience above which the wait is explained.
const slowSimulation = 2e6

// cachedThresholds is a file of the cache.
type cachedThresholds struct {
	Version    int            `json:"version"`
	Settings   string         `json:"settings"`
	Thresholds ocd.Statistics `json:"thresholds"`
	Checksum   string         `json:"checksum"`
}

func newCachedThresholds(settings string, thresholds ocd.Statistics) cachedThresholds {
	return cachedThresholds{cacheVersion, settings, thresholds, digest(fmt.Sprint(settings, thresholds))}
}

func digest(text string) string { return fmt.Sprintf("%.12x", sha256.Sum256([]byte(text))) }

// simulatedThresholds looks in the cache first, unless told not to. A file that
// is damaged is replaced, and a cache that cannot be written costs only time.
func simulatedThresholds(ctx context.Context, env *cli.Env, p int, o ocd.Options, useCache bool) (ocd.Statistics, error) {
	settings := fmt.Sprintf("p=%d method=%v sparsity=%d beta=%v wide-grid=%v window=%d patience=%d runs=%d seed=%d",
		p, o.Method, o.Sparsity, o.Beta, o.WideGrid, o.Window, o.Patience, o.Runs, o.Seed)
	folder, cacheErr := cacheFolder()
	path := filepath.Join(folder, fmt.Sprintf("monitor-%d-%s.json", cacheVersion, digest(settings)))
	if useCache && cacheErr == nil {
		var cached cachedThresholds
		text, err := os.ReadFile(path)
		if err == nil && json.Unmarshal(text, &cached) == nil && cached == newCachedThresholds(settings, cached.Thresholds) {
			return cached.Thresholds, nil
		}
	}

	progress, finish := env.Progress("simulating thresholds")
	o.Progress = func(done float64) {
		if done == 0 && float64(p)*float64(o.Patience) > slowSimulation {
			env.Note("simulating thresholds for this many series and this patience is slow; --thresholds theory starts at once")
		}
		if progress != nil {
			progress(done)
		}
	}
	thresholds, err := ocd.Calibrate(ctx, p, o)
	finish()
	if err != nil || !useCache {
		return thresholds, err
	}
	if cacheErr == nil {
		cacheErr = os.MkdirAll(folder, 0o777)
	}
	if cacheErr == nil {
		cacheErr = env.WriteFile(path, func(w io.Writer) error {
			return json.NewEncoder(w).Encode(newCachedThresholds(settings, thresholds))
		})
	}
	if cacheErr != nil {
		env.Warn(fmt.Sprintf("the thresholds were not cached (%v); set HDCD_CACHE to a folder for them", cacheErr))
	}
	return thresholds, nil
}

func cacheFolder() (string, error) {
	if folder := os.Getenv("HDCD_CACHE"); folder != "" {
		return folder, nil
	}
	folder, err := os.UserCacheDir()
	return filepath.Join(folder, "hdcd"), err
}
