// Package rfexplorer drives the RF Explorer analysers, with or without an
// expansion module. They stream sweeps, and have no zero span.
package rfexplorer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

var errRestarted = wire.Disturbed("it restarted")

type analyser struct {
	stream
	// owners is put back on Close.
	owners config
	// bands holds the range of each module that has been active, keyed by config.expansion.
	bands    map[bool]wire.Band
	prepared bool
	lost     bool

	// tuned is zero while the unit's state is unknown.
	tuned       state
	frequencyHz float64
	// retuned is true until the first sweep after Tune has come.
	retuned     bool
	lastLevelAt time.Time
	unverified  int
}

// state is whatever decides the meaning of a sweep.
type state struct {
	config          config
	stage, restarts int
}

// Open identifies the RF Explorer on link. It closes link if it fails.
func Open(ctx context.Context, link io.ReadWriteCloser) (instrument.Analyser, error) {
	a := &analyser{stream: stream{conn: wire.New(link), stage: unreported}, bands: map[bool]wire.Band{}}
	err := a.refresh(ctx)
	if a.generator {
		err = errors.New("this RF Explorer is a signal generator, not an analyser; try another port")
	}
	if err != nil {
		_ = a.conn.Close()
		return nil, err
	}
	a.owners = a.config
	return a, nil
}

func (a *analyser) Name() string { return a.model.String() }

func (a *analyser) state() state {
	c := a.config
	c.topDBm, c.bottomDBm = 0, 0 // these only scale the screen
	return state{c, max(a.stage, 0), a.restarts}
}

// note passes err on. After one, the settings are not trusted.
func (a *analyser) note(err error) error {
	if err != nil {
		a.tuned, a.prepared, a.lost = state{}, false, errors.Is(err, instrument.ErrLinkLost)
	}
	return err
}

func (a *analyser) unchanged() error {
	switch {
	case a.tuned == state{}:
		return wire.ErrNotTuned
	case a.restarts != a.tuned.restarts:
		return errRestarted
	case a.state() != a.tuned:
		return wire.Disturbed("its settings changed; keep fingers off its keys")
	}
	return nil
}

func (a *analyser) Level(ctx context.Context) (float64, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, wire.SweepTimeout, fmt.Errorf("%w with a sweep", instrument.ErrNoReply))
	defer cancel()
	if err := a.awaitFreshSweep(ctx); err != nil {
		return 0, a.note(err)
	}
	a.lastLevelAt = time.Now()
	a.unverified++
	return a.carrierDBm(), nil
}

// awaitFreshSweep passes over the sweep under way, unless it began only just now.
func (a *analyser) awaitFreshSweep(ctx context.Context) error {
	const justNow = 50 * time.Millisecond
	started, seen := time.Now(), a.sweeps
	if err := a.catchUp(ctx); err != nil {
		return err
	}
	fresh := !a.retuned && a.sweeps == seen && started.Sub(a.lastLevelAt) < justNow
	if err := a.awaitSweep(ctx); err != nil {
		return err
	}
	// A sweep left from before retuning would have come at once.
	fresh = fresh || a.retuned && time.Since(started) > time.Second
	if a.retuned = false; fresh {
		return nil
	}
	return a.awaitSweep(ctx)
}

func (a *analyser) awaitSweep(ctx context.Context) error {
	patience := wire.ReplyTimeout // then ask again, in case the unit was put on hold
	for seen := a.sweeps; ; patience = wire.SweepTimeout {
		_, err := a.within(ctx, patience, func() bool { return a.sweeps > seen || !a.inStep || a.unchanged() != nil })
		if err == nil {
			err = a.unchanged()
		}
		if err != nil || a.sweeps > seen {
			return err
		}
		if err := a.refresh(ctx); err != nil {
			return err
		}
	}
}

// carrierDBm is the point on the frequency or, where the points are close
// together, the strongest of those that a carrier may have drifted to.
func (a *analyser) carrierDBm() float64 {
	const driftHz = 20e3
	c := a.config
	reachHz := max(math.Abs(c.missHz(a.frequencyHz))+1, min(driftHz, 1.5*c.stepHz))
	if math.Abs(c.missHz(a.frequencyHz)) > c.stepHz/4 {
		reachHz = c.stepHz
	}
	strongest := byte(math.MaxUint8)
	for i, halfDecibelsDown := range a.sweep {
		if math.Abs(c.startHz+float64(i)*c.stepHz-a.frequencyHz) <= reachHz {
			strongest = min(strongest, halfDecibelsDown)
		}
	}
	return -float64(strongest)/2 + float64(c.offsetDB) + a.stageCorrectionDB()
}

// stageCorrectionDB follows the maker's library, for a stage that could not be switched out.
func (a *analyser) stageCorrectionDB() float64 {
	uncalibrated := a.uncalibrated[0]
	if a.config.expansion {
		uncalibrated = a.uncalibrated[1]
	}
	if !a.module().hostCorrects || uncalibrated {
		return 0
	}
	return map[int]float64{1: 30, 2: -25, 3: 60}[a.stage]
}

func (a *analyser) module() module {
	if a.config.expansion {
		return moduleOf(a.model.expansion)
	}
	return moduleOf(a.model.main)
}

// Verify relies on the unit announcing each change. Asking costs a sweep, so it
// asks only after a run of levels.
func (a *analyser) Verify(ctx context.Context) error {
	err := a.catchUp(ctx)
	if err == nil && a.unchanged() == nil && (a.unverified > 1 || !a.inStep) {
		err = a.refresh(ctx)
	}
	if a.unverified = 0; err == nil {
		err = a.unchanged()
	}
	return a.note(err)
}

func (a *analyser) Close() error {
	timeout := wire.CloseTimeout
	if a.tuned != (state{}) { // a unit that is working is given time to lose a command or two
		timeout *= 2
	}
	ctx, cancel := context.WithTimeoutCause(context.Background(), timeout, instrument.ErrNoReply)
	defer cancel()
	var err error
	if !a.lost && a.frequencyHz != 0 {
		err = a.restore(ctx)
	}
	return errors.Join(err, a.conn.Close())
}

// restore gives the owner's offset, number of points and sweep back. The unit goes on sweeping.
func (a *analyser) restore(ctx context.Context) error {
	if a.config.offsetDB != a.owners.offsetDB {
		restored := func() bool { return a.config.offsetDB == a.owners.offsetDB }
		if _, err := a.insist(ctx, restored, offsetCommand(a.owners.offsetDB)); err != nil {
			return err
		}
	}
	if a.config.points != a.owners.points {
		command := pointsCommand(a.owners.points)
		if _, err := a.insist(ctx, func() bool { return a.config.points == a.owners.points }, command, command); err != nil {
			return err
		}
	}
	if a.config.expansion != a.owners.expansion || a.config.sweep() == a.owners.sweep() {
		return nil
	}
	ours, command := a.config.startHz, sweepCommand(a.owners.sweep(), a.owners.topDBm, a.owners.bottomDBm)
	seen := a.configs
	moved := func() bool { return a.configs > seen && (a.config.startHz != ours || ours == a.owners.startHz) }
	_, err := a.insist(ctx, moved, command, command)
	return err
}
