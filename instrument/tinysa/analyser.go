package tinysa

import (
	"context"
	"fmt"
	"io"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
	"github.com/wallfit/wallfit/internal/radio/power"
)

type analyser struct {
	unit
	path        path
	askedHz     float64 // the bandwidth asked for
	bandwidthHz float64
	// zeroDB is the offset in `scanraw` values, and 0 if the firmware will not say.
	zeroDB float64
	// ownersSweep is put back on Close.
	ownersSweep wire.Band
}

// Open identifies the tinySA on link. It closes link if it fails.
func Open(ctx context.Context, link io.ReadWriteCloser) (instrument.Analyser, error) {
	u, err := openUnit(ctx, link)
	if err != nil {
		return nil, err
	}
	return &analyser{unit: u}, nil
}

func (a *analyser) Tune(ctx context.Context, settings instrument.Settings) (instrument.Setup, error) {
	settings, err := wire.Complete(settings)
	if err != nil {
		return instrument.Setup{}, err
	}
	wanted, err := a.model.pathFor(settings.FrequencyHz)
	if err != nil {
		return instrument.Setup{}, err
	}
	if a.frequencyHz == 0 || a.failure != nil || wanted.mode != a.path.mode || settings.BandwidthHz != a.askedHz {
		a.frequencyHz = 0
		err = a.prepare(ctx, wanted, settings.BandwidthHz)
	}
	if err == nil {
		err = a.setFrequency(ctx, settings.FrequencyHz, wanted)
	}
	if err != nil {
		a.frequencyHz = 0
		return instrument.Setup{}, a.note(err)
	}
	return a.setup(), nil
}

func (a *analyser) setup() instrument.Setup {
	setup := instrument.Setup{
		BandwidthHz: a.bandwidthHz,
		OverloadDBm: a.path.overloadDBm,
		Summary:     a.path.socket + " socket, zero span, attenuation 0 dB",
	}
	if !a.model.ultra {
		setup.Warnings = append(setup.Warnings, fmt.Sprintf("the antenna must be on the tinySA's %s socket", a.path.socket))
	} else if a.frequencyHz > a.model.harmonicAboveHz {
		setup.Warnings = append(setup.Warnings, fmt.Sprintf("above %s this unit works in harmonic mode, where levels are less accurate", wire.MHz(a.model.harmonicAboveHz)))
	}
	return setup
}

// prepare undoes whatever the last user left. `mode` goes first because a change
// of mode resets the rest; staying in a mode resets nothing.
func (a *analyser) prepare(ctx context.Context, p path, bandwidthHz float64) (err error) {
	if err := a.takeOver(ctx); err != nil {
		return err
	}
	if err := a.set(ctx, "mode "+p.mode+" input"); err != nil {
		return err
	}
	// A trigger would hold up a scan in zero span for ever. Clearing it resumes the sweep, so `pause` follows.
	if err := a.offer(ctx, "trigger auto"); err != nil {
		return err
	}
	if err := a.set(ctx, "pause"); err != nil {
		return err
	}
	if a.ownersSweep.HighHz == 0 || p.mode != a.path.mode {
		if a.ownersSweep, err = a.readSweep(ctx); err != nil {
			return err
		}
	}
	a.path, a.askedHz = p, bandwidthHz
	if err := a.clearCorrections(ctx); err != nil {
		return err
	}
	a.bandwidthHz = a.model.filterFor(bandwidthHz)
	if err := a.set(ctx, "attenuate 0", fmt.Sprintf("rbw %.0f", a.bandwidthHz/1e3)); err != nil {
		return err
	}
	return a.readBack(ctx)
}

func (a *analyser) clearCorrections(ctx context.Context) error {
	if a.model.ultra { // the LNA would overload 20 dB sooner
		if err := a.offer(ctx, "lna off"); err != nil {
			return err
		}
	}
	if err := a.set(ctx, "trace dBm"); err != nil {
		return err
	}
	if err := a.offer(ctx, "calc off"); err != nil {
		return err
	}
	return a.clearGain(ctx)
}

// readBack uses the values that recent firmware prints after a command's usage line.
func (a *analyser) readBack(ctx context.Context) error {
	reply, err := a.askIfAble(ctx, "rbw")
	if err != nil {
		return err
	}
	if actualHz, ok := parseBandwidth(reply); ok {
		// Filters go in steps of 1, 3, 10 at the coarsest.
		const coarsestStep = 3.4
		if actualHz < a.askedHz/coarsestStep || actualHz > a.askedHz*coarsestStep {
			return wire.Disturbed("asked for a bandwidth of %g kHz, it uses %g kHz", a.askedHz/1e3, actualHz/1e3)
		}
		a.bandwidthHz = actualHz
	}
	reply, err = a.askIfAble(ctx, "zero")
	a.zeroDB = parseZero(reply)
	return err
}

func (a *analyser) Level(ctx context.Context) (float64, error) {
	if a.frequencyHz == 0 || a.failure != nil {
		return 0, wire.ErrNotTuned
	}
	scan := a.scanRaw
	if a.zeroDB == 0 {
		scan = a.scanText
	}
	levels, err := scan(ctx)
	if err != nil {
		return 0, a.note(err)
	}
	return power.MeanDBm(levels), nil
}

func (a *analyser) Close() error {
	return a.finish(func(ctx context.Context) error {
		if a.path.mode == "" {
			return nil
		}
		commands := []string{"rbw auto", "attenuate auto", "resume"}
		if a.ownersSweep.HighHz > a.ownersSweep.LowHz {
			commands = append([]string{fmt.Sprintf("sweep %.0f %.0f", a.ownersSweep.LowHz, a.ownersSweep.HighHz)}, commands...)
		}
		return a.offer(ctx, commands...)
	})
}
