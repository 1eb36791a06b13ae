package port

import (
	"context"
	"errors"
	"time"
)

// OpenPatience is how long the system may take to open, set or list ports. A Bluetooth port needs seconds.
const OpenPatience = 6 * time.Second

// ErrStuck means that a call to the system did not return in time.
var ErrStuck = errors.New("the system's driver for the port does not respond; unplug the analyser and plug it in again")

// Within gives what call gives, unless patience or ctx runs out first. A call to the system cannot be
// interrupted, so it is then left running, and discard (if not nil) gets whatever it yields in the end.
func Within[T any](ctx context.Context, patience time.Duration, call func() (T, error), discard func(T)) (T, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, patience, ErrStuck)
	defer cancel()
	type outcome struct {
		value T
		err   error
	}
	returned := make(chan outcome)
	go func() {
		value, err := call()
		select {
		case returned <- outcome{value, err}:
		case <-ctx.Done():
			if err == nil && discard != nil {
				discard(value)
			}
		}
	}()
	select {
	case got := <-returned:
		return got.value, got.err
	case <-ctx.Done():
		var none T
		return none, context.Cause(ctx)
	}
}

// Do is Within for a call that yields nothing.
func Do(ctx context.Context, patience time.Duration, call func() error) error {
	_, err := Within(ctx, patience, func() (struct{}, error) { return struct{}{}, call() }, nil)
	return err
}
