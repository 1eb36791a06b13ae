package tinysa

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"time"
	"unicode"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

const (
	// freshLine ends a half-typed line.
	freshLine = "\r"
	// endScan ends a running scan too, which only a command that takes the sweep's lock does.
	endScan = "\rpause\r"
	// longestScan is how long another program's scan is waited for. Old firmware
	// reads nothing until that is over, which can take more than a minute.
	longestScan = 2 * time.Minute
)

var errStillScanning = wire.Disturbed("it goes on with a scan that another program began; touch its screen, or switch it off and on")

// synchronise brings the shell to a fresh prompt from any state, and returns the reply to `version`.
func (s shell) synchronise(ctx context.Context) (version string, err error) {
	started := time.Now()
	deadline := started.Add(wire.SweepTimeout)
	for opening := freshLine; time.Now().Before(deadline); opening = endScan {
		version, err = s.greet(ctx, opening)
		if errors.Is(err, errStillScanning) {
			if time.Since(started) > longestScan {
				break
			}
			deadline = time.Now().Add(wire.SweepTimeout)
			err = s.awaitEndOfScan(ctx)
		}
		if !errors.Is(err, instrument.ErrNoReply) && !errors.Is(err, instrument.ErrDisturbed) || ctx.Err() != nil {
			break
		}
	}
	return version, err
}

// greet sends opening and asks for the version. It gives errStillScanning if a scan is streaming.
func (s shell) greet(ctx context.Context, opening string) (version string, err error) {
	const patience = 1500 * time.Millisecond // then ask again: an interrupted scan swallows a command
	if err := s.conn.Send(ctx, opening); err != nil {
		return "", err
	}
	var scanning bool
	err = s.conn.Await(ctx, patience/3, func(unread []byte) (int, bool) {
		scanning = wire.HoldsScan(unread)
		return 0, scanning || holdsPrompt(unread)
	})
	if err := unlessSilent(ctx, err); err != nil {
		return "", err
	}
	if scanning {
		return "", errStillScanning
	}
	version, err = s.exchange(ctx, "version", patience, true)
	if err == nil && isGarbled(version) {
		return "", wire.Disturbed("`version` gave %q", wire.Printable(version))
	}
	return version, err
}

// isGarbled reports whether a scan's points have got into the reply to `version`.
func isGarbled(version string) bool {
	isBinary := func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsPrint(r) && !unicode.IsSpace(r) }
	return strings.ContainsFunc(version, isBinary) || strings.Index(version, "tinySA") > 0
}

// awaitEndOfScan asks a scan to end, and passes over its data for a while. It gives
// errStillScanning unless the link fails, as only a greeting can show that the scan is over.
func (s shell) awaitEndOfScan(ctx context.Context) error {
	const patience = 2 * time.Second
	s.conn.Discard()
	if err := s.conn.Send(ctx, endScan); err != nil {
		return err
	}
	// Only a prompt after the echo is the answer; others may be left from before.
	err := s.conn.Await(ctx, patience, func(unread []byte) (int, bool) {
		_, answer, _ := bytes.Cut(unread, []byte("pause\r\n"))
		return 0, holdsPrompt(answer)
	})
	switch {
	case err == nil:
		s.conn.Discard()
	case unlessSilent(ctx, err) == nil:
		wire.StillBusy(ctx, "the tinySA is finishing a scan that another program began; wait, or touch its screen to end it")
	default:
		return err
	}
	return errStillScanning
}

// awaitPrompt lets the unit finish. Its prompt may never come, which is no error.
func (s shell) awaitPrompt(ctx context.Context, timeout time.Duration) error {
	return unlessSilent(ctx, s.conn.Await(ctx, timeout, func(unread []byte) (int, bool) { return 0, holdsPrompt(unread) }))
}

func holdsPrompt(data []byte) bool { return bytes.Contains(data, []byte(strings.TrimSpace(prompt))) }

// unlessSilent passes on any error but that of a wait that was allowed to come to nothing.
func unlessSilent(ctx context.Context, err error) error {
	if errors.Is(err, instrument.ErrNoReply) && ctx.Err() == nil {
		return nil
	}
	return err
}
