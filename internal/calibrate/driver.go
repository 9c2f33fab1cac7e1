package calibrate

import "context"

// A Driver carries out plans in Run's place, as hdcd-cluster does to share them
// among machines.
type Driver func(plan Plan, local Local) ([][]float64, error)

// Local carries out a plan in this process, with the trials that Run was given.
type Local func(Plan) ([][]float64, error)

type driverKey struct{}

// WithDriver returns a context in which Run hands its plan to the driver.
func WithDriver(ctx context.Context, driver Driver) context.Context {
	return context.WithValue(ctx, driverKey{}, driver)
}
