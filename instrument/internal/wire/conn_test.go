package wire

import (
	"context"
	"errors"
	"io"
	"net"
	"testing"
	"testing/synctest"
	"time"
)

// A transmitter must still be told to switch off after Ctrl-C.
func TestAnInterruptedWriteKeepsTheLinkAndItsTurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		conn := New(near)
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		if err := conn.Send(ctx, "on;"); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
		heard := make(chan []byte)
		go func() { all, _ := io.ReadAll(far); heard <- all }()
		time.Sleep(2 * writeTimeout)
		err := errors.Join(conn.Send(t.Context(), "off"), conn.Close())
		if all := <-heard; err != nil || string(all) != "on;off" {
			t.Errorf("heard %q, %v", all, err)
		}
	})
}
