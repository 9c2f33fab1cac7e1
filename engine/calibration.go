package engine

import (
	"encoding/json"
	"fmt"
	"io"
)

// A Calibration holds thresholds that were simulated for one method, shape and
// set of options, with a record of how.
type Calibration struct {
	Method string `json:"method"`
	N      int    `json:"n"`
	P      int    `json:"p"`
	// Settings spells out the options on which the thresholds depend.
	Settings       string  `json:"settings"`
	Noise          string  `json:"noise"`
	FalseAlarmRate float64 `json:"false_alarm_rate"`
	Runs           int     `json:"runs"`
	Seed           uint64  `json:"seed"`
	// Thresholds are in the method's own order.
	Thresholds []float64 `json:"thresholds"`
}

const (
	calibrationFormat  = "hdcd calibration"
	calibrationVersion = 1
	maxCalibrationSize = 64 << 20
)

type calibrationHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type storedCalibration struct {
	calibrationHeader
	Calibration
}

// Save writes the calibration as JSON, which every later release can load.
func (c *Calibration) Save(w io.Writer) error {
	if c == nil {
		return fmt.Errorf("%w: it is nil", ErrCalibration)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(storedCalibration{calibrationHeader{calibrationFormat, calibrationVersion}, *c})
}

// LoadCalibration reads what Save wrote.
func LoadCalibration(r io.Reader) (*Calibration, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxCalibrationSize))
	if err != nil {
		return nil, err
	}
	// The header comes first, since another version's fields may have other types.
	var header calibrationHeader
	if err := json.Unmarshal(text, &header); err != nil {
		return nil, fmt.Errorf("%w: it is not the JSON that calibrating saves: %w", ErrCalibration, err)
	}
	switch {
	case header.Format != calibrationFormat:
		return nil, fmt.Errorf("%w: its format is %q, not %q", ErrCalibration, header.Format, calibrationFormat)
	case header.Version != calibrationVersion:
		return nil, fmt.Errorf("%w: it has format version %d, and this release reads version %d", ErrCalibration, header.Version, calibrationVersion)
	}
	var c Calibration
	if err := json.Unmarshal(text, &c); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrCalibration, err)
	}
	if c.Method == "" || c.N < 1 || c.P < 1 || len(c.Thresholds) == 0 {
		return nil, fmt.Errorf("%w: it lacks its method, shape or thresholds", ErrCalibration)
	}
	return &c, nil
}
