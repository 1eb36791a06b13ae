package scpi

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
	"github.com/wallfit/wallfit/internal/radio/power"
)

func (a *analyser) Level(ctx context.Context) (float64, error) {
	if a.failure != nil || a.askedHz == 0 {
		return 0, wire.ErrNotTuned
	}
	ctx, cancel := context.WithTimeoutCause(ctx, wire.SweepTimeout, instrument.ErrNoReply)
	defer cancel()
	started := time.Now()
	err := a.sweep(ctx)
	if a.lastSweep = time.Since(started); err != nil {
		return 0, a.note(err)
	}
	level, err := a.readLevel(ctx)
	return level, a.note(err)
}

// sweep returns once the trace holds a sweep that began after the call.
func (a *analyser) sweep(ctx context.Context) error {
	const sweeping, completed = 1 << 3, 1 << 8
	if a.model.wait == byClock {
		return a.outwaitSweep(ctx)
	}
	if err := a.send(ctx, ":INIT"); err != nil {
		return err
	}
	if a.model.wait == byCompletedBit {
		if answered, err := a.poll(ctx, ":STAT:OPER?", completed, completed); answered || err != nil {
			return err
		}
	}
	if a.unanswered["*OPC?"] {
		return a.outwaitSweep(ctx)
	}
	reply, err := a.ask(ctx, "*OPC?", min(3*patience+2*a.lastSweep, wire.SweepTimeout))
	if err != nil {
		return err
	}
	if !agrees(reply, "1") {
		return wire.Disturbed("`*OPC?` gave %q", wire.Printable(reply))
	}
	if a.model.wait == bySweepingBit {
		_, err = a.poll(ctx, ":STAT:OPER:COND?", sweeping, 0)
	}
	return err
}

// poll waits until the bits of a status register under mask are as wanted.
func (a *analyser) poll(ctx context.Context, query string, mask, wanted int) (answered bool, err error) {
	for started := time.Now(); ; {
		reply, answered, err := a.askIfAble(ctx, query)
		if err != nil || !answered {
			return false, err
		}
		status, ok := parseNumber(reply)
		if !ok {
			return false, wire.Disturbed("`%s` gave %q", query, wire.Printable(reply))
		}
		if int(status)&mask == wanted {
			return true, nil
		}
		// The pause grows with the wait, so that it adds about 2% at any sweep time.
		if err := wire.Pause(ctx, time.Millisecond+time.Since(started)/25); errors.Is(err, instrument.ErrNoReply) {
			return false, fmt.Errorf("%w: its sweep does not end; set its trigger to free run", err)
		} else if err != nil {
			return false, err
		}
	}
}

// outwaitSweep is for a unit that cannot say when a sweep ends: it waits out the one under way, and the next.
func (a *analyser) outwaitSweep(ctx context.Context) error {
	const retrace = 50 * time.Millisecond
	sweepTime := 500 * time.Millisecond
	if a.model.wait == byClock {
		reply, _, err := a.askIfAble(ctx, ":SWE:TIME?")
		if err != nil {
			return err
		}
		if milliseconds, ok := parseNumber(reply); ok {
			sweepTime = time.Duration(min(milliseconds, 1e6) * float64(time.Millisecond))
		}
	}
	return wire.Pause(ctx, 2*(sweepTime+retrace))
}

func (a *analyser) readLevel(ctx context.Context) (float64, error) {
	if a.byMarker {
		return a.readMarker(ctx)
	}
	reply, err := a.query(ctx, a.model.trace, 3*patience)
	switch {
	case errors.Is(err, errUnanswered) && !a.model.known():
		a.byMarker = true
		return a.readMarker(ctx)
	case errors.Is(err, errUnanswered):
		return 0, wire.Disturbed("it passed over `%s`", a.model.trace)
	case err != nil:
		return 0, err
	}
	levels := parseTrace([]byte(reply))
	switch {
	case levels == nil:
		return 0, wire.Disturbed("its trace holds no levels in dBm: %q", wire.Printable(reply))
	case a.tuned.spanHz != 0:
		return slices.Max(levels), nil
	}
	return power.MeanDBm(levels), nil
}

func (a *analyser) readMarker(ctx context.Context) (float64, error) {
	if err := a.send(ctx, ":CALC:MARK1:STAT ON", ":CALC:MARK1:MODE POS", ":CALC:MARK1:MAX"); err != nil {
		return 0, err
	}
	level, err := a.askNumber(ctx, ":CALC:MARK1:Y?")
	if err == nil && !isLevel(level) {
		return 0, wire.Disturbed("its marker reads %g, which is no level in dBm", level)
	}
	return level, err
}
