// Package wire gives the drivers a link on which every read and write has a
// deadline, and the checks that they share.
package wire

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/port"
)

const (
	// SweepTimeout is the longest wait for a measurement. With the time to
	// close, it keeps every failure under 15 s.
	SweepTimeout = 11500 * time.Millisecond
	// ReplyTimeout is the longest wait for anything else.
	ReplyTimeout = 6 * time.Second
	// CloseTimeout is the time allowed for leaving the unit usable.
	CloseTimeout = 1500 * time.Millisecond

	writeTimeout  = 3 * time.Second
	closePatience = 500 * time.Millisecond
	// maxBuffered is ten times the longest trace of any supported unit.
	maxBuffered = 2 << 20
)

// Conn reads its link all the time, so that a streaming unit never fills the
// system's buffer with stale sweeps. It serves one goroutine.
type Conn struct {
	link    io.ReadWriteCloser
	arrived chan struct{}
	unread  []byte
	// collected counts every byte that has reached unread.
	collected int
	// written gets the outcome of the write under way, which must end by writeDue.
	written  chan error
	writeDue time.Time

	mu         sync.Mutex
	incoming   []byte
	overflowed bool
	readErr    error

	closed atomic.Bool
}

// A pacedLink wants to know when its reader has dealt with so many bytes and waits for more.
type pacedLink interface{ Awaited(bytesRead int) }

// New starts reading link. Given a *Conn, it returns that.
func New(link io.ReadWriteCloser) *Conn {
	if conn, ok := link.(*Conn); ok {
		return conn
	}
	conn := &Conn{link: link, arrived: make(chan struct{}, 1)}
	go conn.pump()
	return conn
}

func (c *Conn) pump() {
	chunk := make([]byte, 16<<10)
	for {
		n, err := c.link.Read(chunk)
		c.mu.Lock()
		if len(c.incoming) > maxBuffered {
			c.incoming, c.overflowed = c.incoming[:0], true
		}
		c.incoming = append(c.incoming, chunk[:n]...)
		c.readErr = err
		c.mu.Unlock()
		c.wake()
		if err != nil {
			return
		}
	}
}

func (c *Conn) wake() {
	select {
	case c.arrived <- struct{}{}:
	default:
	}
}

// collect moves what has arrived to c.unread, and reports why no more will come.
func (c *Conn) collect() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.unread = append(c.unread, c.incoming...)
	c.collected += len(c.incoming)
	c.incoming = c.incoming[:0]
	if c.overflowed || len(c.unread) > 2*maxBuffered {
		c.unread, c.overflowed = nil, false
		return Disturbed("it sent more than could be read")
	}
	if c.readErr != nil {
		return lost(c.readErr)
	}
	if c.closed.Load() { // the link's own Read may never say so
		return instrument.ErrLinkLost
	}
	return nil
}

func lost(cause error) error {
	if errors.Is(cause, io.EOF) || errors.Is(cause, io.ErrClosedPipe) {
		return instrument.ErrLinkLost
	}
	return fmt.Errorf("%w (%w)", instrument.ErrLinkLost, cause)
}

// A Parser looks at the unread bytes, and says how many it has dealt with and
// whether it has all that it wanted. It must not keep the slice.
type Parser func(unread []byte) (used int, done bool)

// Await calls parse now and whenever more arrives, until it is done.
func (c *Conn) Await(ctx context.Context, timeout time.Duration, parse Parser) error {
	deadline := time.NewTimer(timeout)
	defer deadline.Stop()
	for expired := false; ; {
		err := c.collect()
		used, done := parse(c.unread)
		c.unread = c.unread[used:]
		switch {
		case done && !errors.Is(err, instrument.ErrDisturbed):
			return nil
		case err != nil:
			return err
		case expired:
			return instrument.ErrNoReply
		}
		if player, ok := c.link.(pacedLink); ok && timeout > 0 {
			player.Awaited(c.collected)
		}
		select {
		case <-c.arrived:
		case <-deadline.C:
			expired = true
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// Discard drops what has arrived and not been read.
func (c *Conn) Discard() {
	_ = c.collect() // a lost link is reported again by the next call
	c.unread = nil
}

// Send writes text. A serial port has no write timeout of its own. If ctx ends
// first, the write goes on, and the next one waits its turn.
func (c *Conn) Send(ctx context.Context, text string) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err := c.awaitWrite(ctx); err != nil {
		return err
	}
	if c.closed.Load() {
		return instrument.ErrLinkLost
	}
	written := make(chan error, 1)
	c.written, c.writeDue = written, time.Now().Add(writeTimeout)
	go func() {
		_, err := io.WriteString(c.link, text)
		written <- err
	}()
	return c.awaitWrite(ctx)
}

// awaitWrite waits for the write under way, if there is one.
func (c *Conn) awaitWrite(ctx context.Context) error {
	if c.written == nil {
		return nil
	}
	var overdue <-chan time.Time
	if len(c.written) == 0 { // one that has ended is not late, however long ago it began
		overdue = time.After(time.Until(c.writeDue))
	}
	select {
	case err := <-c.written:
		if c.written = nil; err != nil {
			return lost(err)
		}
		return nil
	case <-overdue:
		c.written = nil
		_ = c.Close() // the stuck write could otherwise land among later ones
		return lost(errors.New("it takes no more input"))
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// Read makes a Conn a link that can be handed to a driver.
func (c *Conn) Read(p []byte) (n int, err error) {
	err = c.Await(context.Background(), ReplyTimeout, func(unread []byte) (int, bool) {
		n = copy(p, unread)
		return n, n > 0
	})
	return n, err
}

func (c *Conn) Write(p []byte) (int, error) {
	if err := c.Send(context.Background(), string(p)); err != nil {
		return 0, err
	}
	return len(p), nil
}

// Close closes the link. It does not wait long for a port that cannot drain.
func (c *Conn) Close() error {
	if c.closed.Swap(true) {
		return nil
	}
	defer c.wake()
	if err := port.Do(context.Background(), closePatience, c.link.Close); !errors.Is(err, port.ErrStuck) {
		return err
	}
	return nil
}

// Pause waits, unless ctx ends first.
func Pause(ctx context.Context, duration time.Duration) error {
	select {
	case <-time.After(duration):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
