package connect

import (
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wallfit/wallfit/instrument/internal/port"
)

// stuckPort never returns from the calls that it names, before the test ends.
type stuckPort struct {
	calls     []string
	testEnded <-chan struct{}
}

func (p stuckPort) enter(call string) {
	if slices.Contains(p.calls, call) {
		<-p.testEnded
	}
}

func (p stuckPort) dial() (io.ReadWriteCloser, error) { p.enter("open"); return p, nil }
func (p stuckPort) SetLine(port.Line) error           { p.enter("speed"); return nil }
func (p stuckPort) Read([]byte) (int, error)          { p.enter("read"); return 0, io.EOF }
func (p stuckPort) Write(b []byte) (int, error)       { p.enter("write"); return len(b), nil }
func (p stuckPort) Close() error                      { p.enter("close"); return nil }

// The clock is simulated, so these times are exact on any machine.
func TestAPortThatBlocksForEver(t *testing.T) {
	for _, calls := range []string{"open", "read", "read close", "read write close", "read speed close"} {
		for _, driver := range append(Drivers(), "") {
			synctest.Test(t, func(t *testing.T) {
				options := Options{Driver: driver, Record: io.Discard, Dial: stuckPort{strings.Fields(calls), t.Context().Done()}.dial}
				started := time.Now()
				if _, err := Analyser(t.Context(), options); err == nil || time.Since(started) > 15*time.Second {
					t.Errorf("stuck in %s, driver %q: %v after %v", calls, driver, err, time.Since(started))
				}
				interrupted, interrupt := context.WithCancel(t.Context())
				time.AfterFunc(100*time.Millisecond, interrupt)
				started = time.Now()
				if _, err := Analyser(interrupted, options); !errors.Is(err, context.Canceled) || time.Since(started) > time.Second {
					t.Errorf("stuck in %s, driver %q, interrupted: %v after %v", calls, driver, err, time.Since(started))
				}
			})
		}
	}
}

func TestALinkThatOpensTooLateIsClosed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		_, err := Analyser(t.Context(), Options{Dial: func() (io.ReadWriteCloser, error) {
			time.Sleep(time.Minute)
			return near, nil
		}})
		if _, farErr := far.Read(make([]byte, 1)); err == nil || !errors.Is(farErr, io.EOF) {
			t.Errorf("got %v, and %v at the far end", err, farErr)
		}
	})
}
