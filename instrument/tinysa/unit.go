// Package tinysa drives the tinySA Basic and Ultra through their serial shell,
// as an analyser or as a test transmitter.
package tinysa

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

// unit is what the analyser and the generator share.
type unit struct {
	shell
	model model
	// frequencyHz is where the unit was last set, and 0 if that failed.
	frequencyHz float64
	// failure is the error that left the shell out of step, if any.
	failure error
}

func openUnit(ctx context.Context, link io.ReadWriteCloser) (unit, error) {
	u := unit{shell: shell{wire.New(link)}}
	version, err := u.synchronise(ctx)
	if err == nil {
		u.model, err = parseVersion(version)
	}
	if err != nil {
		_ = u.conn.Close()
	}
	return u, err
}

func (u *unit) Name() string { return u.model.name }

// note passes err on. After one, neither the shell nor the settings are trusted.
func (u *unit) note(err error) error {
	if err != nil {
		u.failure = err
	}
	if errors.Is(err, errRestarted) {
		u.frequencyHz = 0
	}
	return err
}

func (u *unit) regainStep(ctx context.Context) error {
	if u.failure == nil {
		return nil
	}
	_, u.failure = u.synchronise(ctx)
	return u.failure
}

// takeOver comes before any setting. A slow scan, or one that awaits a trigger,
// lets `version` through, and would put its last bytes in the reply to a setting.
func (u *unit) takeOver(ctx context.Context) error {
	if err := u.regainStep(ctx); err != nil {
		return err
	}
	return u.offer(ctx, "pause", "resume")
}

// setFrequency goes through `sweep`, which clamps to the present range, because
// the scan commands check nothing and return numbers at any frequency.
func (u *unit) setFrequency(ctx context.Context, frequencyHz float64, p path) error {
	if u.model.ultra && frequencyHz > ultraModeAboveHz && u.frequencyHz <= ultraModeAboveHz {
		if err := u.offer(ctx, "ultra on"); err != nil {
			return err
		}
	}
	if err := u.set(ctx, fmt.Sprintf("sweep cw %.0f", frequencyHz)); err != nil {
		return err
	}
	sweep, err := u.readSweep(ctx)
	switch {
	case err != nil:
		return err
	case isAt(sweep, frequencyHz):
		u.frequencyHz = frequencyHz
		return nil
	case isAt(sweep, sweep.HighHz) && sweep.HighHz < frequencyHz:
		return wire.OutOfBand(u.model.name, frequencyHz, wire.Band{LowHz: p.band.LowHz, HighHz: sweep.HighHz})
	}
	return wire.Disturbed("asked for %s, it sweeps %s", wire.MHz(frequencyHz), sweep)
}

func isAt(sweep wire.Band, frequencyHz float64) bool {
	const toleranceHz = 100
	return math.Abs(sweep.LowHz-frequencyHz) <= toleranceHz && math.Abs(sweep.HighHz-frequencyHz) <= toleranceHz
}

func (u *unit) readSweep(ctx context.Context) (wire.Band, error) {
	reply, err := u.ask(ctx, "sweep")
	if err != nil {
		return wire.Band{}, err
	}
	if fields := strings.Fields(reply); len(fields) == 3 {
		start, startErr := strconv.ParseUint(fields[0], 10, 40)
		stop, stopErr := strconv.ParseUint(fields[1], 10, 40)
		if errors.Join(startErr, stopErr) == nil {
			return wire.Band{LowHz: float64(start), HighHz: float64(stop)}, nil
		}
	}
	return wire.Band{}, wire.Disturbed("`sweep` gave %q", wire.Printable(reply))
}

// Verify reads the sweep back: a restart, a preset and a change of mode all reset it.
func (u *unit) Verify(ctx context.Context) error {
	if u.frequencyHz == 0 || u.failure != nil && !errors.Is(u.failure, instrument.ErrDisturbed) {
		return wire.ErrNotTuned
	}
	// After a broken reply, the levels before it may still be good. The failure
	// stands, so that the next Tune starts afresh.
	if u.failure != nil {
		if _, err := u.synchronise(ctx); err != nil {
			return u.note(err)
		}
	}
	sweep, err := u.readSweep(ctx)
	if err == nil && !isAt(sweep, u.frequencyHz) {
		err = wire.Disturbed("it now sweeps %s", sweep)
	}
	return u.note(err)
}

// finish runs the last commands and closes the link.
func (u *unit) finish(commands func(context.Context) error) error {
	ctx, cancel := wire.Closing()
	defer cancel()
	err := u.failure
	if !errors.Is(err, instrument.ErrLinkLost) {
		if err = u.regainStep(ctx); err == nil {
			err = commands(ctx)
		}
	}
	return errors.Join(err, u.conn.Close())
}
