// Package parallel runs the turns of a loop on every core.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls turn with each index from 0 to count-1, in any order, and returns when all have ended.
// The caller's goroutine takes turns too, so a loop of one turn starts no other.
func For(count int, turn func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
			turn(i)
		}
	}
	var others sync.WaitGroup
	for range min(count, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}

// Try is For with turns that may fail. After a failure, or once ctx ends, no further turn starts, and the
// context given to those still running ends. It returns the first failure.
func Try(ctx context.Context, count int, turn func(ctx context.Context, i int) error) error {
	var first atomic.Pointer[error]
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	For(count, func(i int) {
		if ctx.Err() != nil {
			return
		}
		if err := turn(ctx, i); err != nil {
			first.CompareAndSwap(nil, &err)
			stop()
		}
	})
	if failure := first.Load(); failure != nil {
		return *failure
	}
	return ctx.Err()
}
