package port

import (
	"errors"
	"io"
	"net"
	"testing"
	"testing/synctest"
	"time"
)

// stuckDevice never returns from a read or a write before the test ends.
type stuckDevice struct {
	testEnded <-chan struct{}
	closes    bool
	says      string
}

func (d *stuckDevice) Read(p []byte) (int, error) {
	if n := copy(p, d.says); n > 0 {
		d.says = ""
		return n, nil
	}
	<-d.testEnded
	return 0, io.EOF
}

func (d *stuckDevice) Write([]byte) (int, error) {
	<-d.testEnded
	return 0, io.EOF
}

func (d *stuckDevice) Close() error {
	if !d.closes {
		<-d.testEnded
	}
	return nil
}

// In these tests the clock is simulated, and a wait with no end fails as a deadlock.
func TestSpeedChangesThoughAReadNeverReturns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSerial(func() {}, func(line Line) (io.ReadWriteCloser, error) {
			return &stuckDevice{t.Context().Done(), true, map[int]string{9600: "hello"}[line.Baud]}, nil
		})
		defer s.Close()
		for _, baud := range []int{115200, 500000, 9600} {
			if err := s.SetLine(Line{Baud: baud}); err != nil {
				t.Fatal(err)
			}
			synctest.Wait()
		}
		heard := make([]byte, 5)
		if _, err := io.ReadFull(s, heard); string(heard) != "hello" {
			t.Errorf("heard %q, %v", heard, err)
		}
	})
}

func TestCloseEndsAReadAndUnlocksThoughNothingReturns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		released := make(chan struct{})
		s := newSerial(func() { close(released); <-t.Context().Done() }, func(Line) (io.ReadWriteCloser, error) {
			return &stuckDevice{testEnded: t.Context().Done()}, nil
		})
		if err := s.SetLine(Line{Baud: 9600}); err != nil {
			t.Fatal(err)
		}
		read := make(chan error, 1)
		go func() { _, err := s.Read(make([]byte, 1)); read <- err }()
		go func() { _, _ = s.Write([]byte("x")) }()
		synctest.Wait()
		if err := s.Close(); !errors.Is(err, ErrStuck) || !errors.Is(<-read, io.ErrClosedPipe) {
			t.Errorf("closing gave %v", err)
		}
		<-released
	})
}

func TestADeviceThatOpensAfterCloseIsClosed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		device, far := net.Pipe()
		s := newSerial(func() {}, func(Line) (io.ReadWriteCloser, error) {
			time.Sleep(time.Hour)
			return device, nil
		})
		if err := Do(t.Context(), OpenPatience, func() error { return s.SetLine(Line{Baud: 9600}) }); !errors.Is(err, ErrStuck) {
			t.Errorf("got %v", err)
		}
		_ = s.Close()
		if _, err := far.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
			t.Errorf("the far end got %v", err)
		}
	})
}
