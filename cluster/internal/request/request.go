// Package request carries the flags of a command to the workers, which turn them
// into options as hdcd does.
package request

import (
	"encoding/json"
	"errors"

	"github.com/hdcd-go/hdcd/internal/cli"
)

// Flags are cli.DetectFlags as JSON, which unlike gob tells a 0 from no value.
type Flags struct {
	Common  []byte
	Methods [][]byte // each method's own
}

// Pack prepares flags for the journey.
func Pack(flags cli.DetectFlags) (packed Flags, err error) {
	for _, method := range flags.Plugins {
		own, err := json.Marshal(method)
		if err != nil {
			return Flags{}, err
		}
		packed.Methods = append(packed.Methods, own)
	}
	flags.Plugins = nil
	packed.Common, err = json.Marshal(flags)
	return packed, err
}

// Unpack returns what Pack was given.
func (f Flags) Unpack() (flags cli.DetectFlags, err error) {
	err = json.Unmarshal(f.Common, &flags)
	flags.Plugins = cli.NewMethodFlags().Plugins
	if len(flags.Plugins) != len(f.Methods) {
		return flags, errors.New("this worker has other methods than the launcher; build both from one source")
	}
	for i, method := range flags.Plugins {
		err = errors.Join(err, json.Unmarshal(f.Methods[i], method))
	}
	return flags, err
}
