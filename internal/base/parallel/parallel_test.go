package parallel

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
)

func TestForTakesEachTurnOnce(t *testing.T) {
	for _, count := range []int{0, 1, 1000} {
		taken := make([]atomic.Int32, count)
		For(count, func(i int) { taken[i].Add(1) })
		for i := range taken {
			if taken[i].Load() != 1 {
				t.Fatalf("turn %d of %d was taken %d times", i, count, taken[i].Load())
			}
		}
	}
}

func TestTryStopsAtTheFirstFailure(t *testing.T) {
	broken := errors.New("broken")
	err := Try(t.Context(), 1000, func(ctx context.Context, i int) error {
		if i == 0 {
			return broken
		}
		<-ctx.Done()
		return ctx.Err()
	})
	if !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func TestTryStartsNothingOnceItsContextHasEnded(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	err := Try(ctx, 10, func(context.Context, int) error { return errors.New("started") })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
