package tinysa

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

const (
	prompt = "ch> "
	banner = "tinySA Shell"
	// optionalTimeout is the wait for a command that the driver can do without.
	optionalTimeout = time.Second
	// stall is how long a reply may stop part-way: longer than one point of the slowest scan.
	stall = 3 * time.Second
)

var (
	errRestarted = wire.Disturbed("it restarted")
	errRefused   = errors.New("the tinySA refused a command")
)

// shell talks to the unit's command line. A reply is whatever follows the
// command's echo, so banners, spare prompts and old replies are passed over.
type shell struct {
	conn *wire.Conn
}

// start sends a command and reads up to the end of its echo.
func (s shell) start(ctx context.Context, command string, timeout time.Duration) error {
	if err := s.conn.Send(ctx, command+"\r"); err != nil {
		return err
	}
	echo, restarted := []byte(command+"\r\n"), false
	err := s.conn.Await(ctx, timeout, func(unread []byte) (int, bool) {
		skipped, _, found := bytes.Cut(unread, echo)
		if at := bytes.Index(skipped, []byte(banner)); at >= 0 && command != "version" {
			restarted = true
			return at + len(banner), true
		}
		if !found {
			return 0, false
		}
		return len(skipped) + len(echo), true
	})
	if restarted {
		return errRestarted
	}
	return naming(command, err)
}

// exchange runs a command and returns its text. If text is expected, a prompt
// with nothing before it is a spare one.
func (s shell) exchange(ctx context.Context, command string, timeout time.Duration, expectText bool) (string, error) {
	started := time.Now()
	if err := s.start(ctx, command, timeout); err != nil {
		return "", err
	}
	var reply string
	err := s.awaitWhole(ctx, timeout-time.Since(started), textStall, func(unread []byte) (int, bool) {
		for used := 0; ; {
			text, _, found := bytes.Cut(unread[used:], []byte(strings.TrimSpace(prompt)))
			if !found {
				return used, false
			}
			used += len(text) + len(prompt) - 1
			if reply = strings.TrimSpace(string(text)); reply != "" || !expectText {
				return used, true
			}
		}
	})
	if strings.Contains(reply, banner) {
		return "", errRestarted
	}
	return reply, naming(command, err)
}

// awaitWhole is Await for a reply that may be cut short, as a touch leaves one with no prompt.
// stallAfter says how long the unread bytes may stay as they are, or 0 if the reply has not begun.
func (s shell) awaitWhole(ctx context.Context, timeout time.Duration, stallAfter func([]byte) time.Duration, parse wire.Parser) error {
	deadline := time.Now().Add(timeout)
	var pending int
	var allowed time.Duration
	for {
		wait, before, whole := time.Until(deadline), pending, false
		stalling := allowed > 0 && allowed < wait
		if stalling {
			wait = allowed
		}
		err := s.conn.Await(ctx, wait, func(unread []byte) (int, bool) {
			used, done := parse(unread)
			whole, pending, allowed = done, len(unread)-used, stallAfter(unread[used:])
			return used, done || pending != before
		})
		switch {
		case stalling && errors.Is(err, instrument.ErrNoReply) && ctx.Err() == nil:
			return errCutShort
		case err != nil || whole:
			return err
		case time.Now().After(deadline):
			return instrument.ErrNoReply
		}
	}
}

func textStall(unread []byte) time.Duration {
	if len(bytes.TrimSpace(unread)) == 0 {
		return 0
	}
	return stall
}

func naming(command string, err error) error {
	if errors.Is(err, instrument.ErrNoReply) {
		return fmt.Errorf("%w `%s`", err, command)
	}
	return err
}

// ask runs a command that prints something.
func (s shell) ask(ctx context.Context, command string) (string, error) {
	return s.exchange(ctx, command, wire.ReplyTimeout, true)
}

// askIfAble runs a command that prints something only on some firmware.
func (s shell) askIfAble(ctx context.Context, command string) (string, error) {
	reply, err := s.exchange(ctx, command, optionalTimeout, true)
	if errors.Is(err, instrument.ErrNoReply) && ctx.Err() == nil {
		return "", nil // the next command is found by its echo, or fails in its turn
	}
	return reply, err
}

// set runs commands that print nothing unless they fail.
func (s shell) set(ctx context.Context, commands ...string) error {
	for _, command := range commands {
		reply, err := s.exchange(ctx, command, wire.ReplyTimeout, false)
		if err != nil {
			return err
		}
		if reply != "" {
			return fmt.Errorf("%w: `%s` gave %q; update its firmware", errRefused, command, wire.Printable(reply))
		}
	}
	return nil
}

// offer runs commands that older firmware lacks, along with the feature that they switch off.
func (s shell) offer(ctx context.Context, commands ...string) error {
	for _, command := range commands {
		_, err := s.exchange(ctx, command, optionalTimeout, false)
		if unlessSilent(ctx, err) != nil {
			return err
		}
	}
	return nil
}

// clearGain zeroes `ext_gain`, which cannot be read back. Only firmware without it may refuse.
func (s shell) clearGain(ctx context.Context) error {
	const command = "ext_gain 0"
	reply, err := s.exchange(ctx, command, wire.ReplyTimeout, false)
	if err == nil && reply != "" && reply != "ext_gain?" {
		return wire.Disturbed("`%s` gave %q", command, wire.Printable(reply))
	}
	return err
}
