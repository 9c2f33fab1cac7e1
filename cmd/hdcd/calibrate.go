package main

import (
	"context"

	"github.com/hdcd-go/hdcd/internal/cli"
)

type calibrateCommand struct {
	Request cli.CalibrateFlags `embed:""`
	Input   cli.InputFlags     `embed:""`
}

func (*calibrateCommand) Help() string {
	return `The threshold serves any data of that shape, with the same method and flags.

Examples:

	hdcd calibrate -n 365 -p 24 --false-alarm-rate 0.05 -o year.json
	hdcd calibrate pumps.csv --noise t:5 -o heavy.json
	hdcd detect pumps.csv --calibration year.json`
}

func (c *calibrateCommand) Run(ctx context.Context, env *cli.Env) error {
	opts, err := c.Request.Options(ctx, env, c.Input.Options())
	if err != nil {
		return err
	}
	return c.Request.Calibrate(ctx, env, opts)
}
