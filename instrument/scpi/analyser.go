// Package scpi drives Rigol, Siglent, Rohde & Schwarz, Keysight, GW Instek and
// Anritsu analysers over a serial port or a raw socket. Any other model gets the
// commands that these share, and a warning.
package scpi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

// usualOverloadDBm is a cautious figure for a mixer with no attenuation before it.
const usualOverloadDBm = -15

type analyser struct {
	session
	// owners is put back on Close.
	owners *tuning
	// askedHz is the bandwidth that the unit was prepared for, and 0 until it is.
	askedHz float64
	setup   instrument.Setup
	tuned   tuning
	// byMarker is set once a model of no known dialect has passed over the trace query.
	byMarker  bool
	lastSweep time.Duration
}

// Open identifies the analyser on link. It closes link if it fails.
func Open(ctx context.Context, link io.ReadWriteCloser) (instrument.Analyser, error) {
	s, err := openSession(ctx, link)
	if err != nil {
		return nil, err
	}
	return &analyser{session: s}, nil
}

func (a *analyser) Tune(ctx context.Context, settings instrument.Settings) (instrument.Setup, error) {
	settings, err := wire.Complete(settings)
	if err == nil {
		err = a.checkBand(settings.FrequencyHz)
	}
	if err != nil {
		return instrument.Setup{}, err
	}
	if err := a.tune(ctx, settings); err != nil {
		a.askedHz = 0 // half set up, so not to be verified
		return instrument.Setup{}, a.note(err)
	}
	return a.setup, nil
}

func (a *analyser) tune(ctx context.Context, settings instrument.Settings) (err error) {
	afresh := a.failure != nil || settings.BandwidthHz != a.askedHz
	if afresh {
		if err := a.prepare(ctx); err != nil {
			return err
		}
	}
	if a.tuned, err = a.setFrequency(ctx, settings.FrequencyHz); err != nil {
		return err
	}
	if a.tuned.spanHz != 0 {
		if err := a.narrowSpan(ctx, settings); err != nil {
			return err
		}
	}
	if afresh {
		return a.setReceiver(ctx, settings.BandwidthHz)
	}
	return nil
}

// prepare undoes whatever the last user left that would change a level.
func (a *analyser) prepare(ctx context.Context) error {
	if err := a.enterMode(ctx); err != nil {
		return err
	}
	if a.owners == nil {
		owners, err := a.readTuning(ctx)
		if err != nil {
			return err
		}
		a.owners = &owners
	}
	a.setup = instrument.Setup{OverloadDBm: cmp.Or(a.model.overloadDBm, usualOverloadDBm), Summary: "zero span"}
	if !a.model.known() {
		a.warn("this model is not known, so it gets only the commands that most analysers share; check a level against its screen")
	}
	for _, needed := range []struct {
		spellings []setting
		check     string
	}{
		{a.model.units, "its levels are in dBm"},
		{a.model.clearWrite, "trace 1 is in clear write, not max hold or average"},
		{a.model.levelOffset, "it has no level offset or external gain"},
	} {
		confirmed, err := a.establish(ctx, needed.spellings...)
		if err != nil {
			return err
		}
		if !confirmed {
			a.warn("check on the analyser's screen that " + needed.check + ": it did not confirm that")
		}
	}
	return nil
}

func (a *analyser) warn(warning string) { a.setup.Warnings = append(a.setup.Warnings, warning) }

// narrowSpan is for a unit with no zero span.
func (a *analyser) narrowSpan(ctx context.Context, settings instrument.Settings) (err error) {
	if err := a.send(ctx, hertz(":FREQ:SPAN", settings.BandwidthHz), hertz(":FREQ:CENT", settings.FrequencyHz), "*CLS"); err != nil {
		return err
	}
	if a.tuned, err = a.readTuning(ctx); err != nil {
		return err
	}
	if !a.tuned.isAt(settings.FrequencyHz) || a.tuned.spanHz > 3*settings.BandwidthHz {
		return wire.Disturbed("it keeps a span of %s", wire.MHz(a.tuned.spanHz))
	}
	a.setup.Summary = fmt.Sprintf("span %g kHz", a.tuned.spanHz/1e3)
	return nil
}

// setReceiver comes after the span, on which sweep time and bandwidth depend.
func (a *analyser) setReceiver(ctx context.Context, bandwidthHz float64) (err error) {
	// A narrow video filter would not settle within the sweep.
	commands := []string{":FORM ASC", hertz(a.model.bandwidth, bandwidthHz), hertz(a.model.videoBandwidth(), bandwidthHz)}
	commands = append(commands, a.model.comforts...)
	commands = append(commands, a.model.attenuation+" 0")
	if output := a.model.source.output; output != "" { // it would leak into the input
		commands = append(commands, output+" OFF")
	}
	continuous := map[bool]string{true: ":INIT:CONT ON", false: ":INIT:CONT OFF"}[a.model.wait == byClock]
	if err := a.offer(ctx, append(commands, continuous, "*CLS")...); err != nil {
		return err
	}
	if a.setup.BandwidthHz, err = a.askNumber(ctx, a.model.bandwidth+"?"); err != nil {
		return err
	}
	// Bandwidths go in steps of 1, 3, 10, and models round up or down.
	if ratio := a.setup.BandwidthHz / bandwidthHz; ratio < 0.3 || ratio > 3.4 {
		return wire.Disturbed("asked for a bandwidth of %g kHz, it uses %g kHz", bandwidthHz/1e3, a.setup.BandwidthHz/1e3)
	}
	if !a.model.known() {
		if _, _, err := a.askIfAble(ctx, "*OPC?"); err != nil {
			return err
		}
	}
	a.askedHz = bandwidthHz
	return nil
}

// Verify reads the tuning back: a restart, a preset and a change of mode all reset it.
func (a *analyser) Verify(ctx context.Context) error {
	if a.askedHz == 0 || a.failure != nil && !errors.Is(a.failure, instrument.ErrDisturbed) {
		return wire.ErrNotTuned
	}
	// After a broken reply, the levels before it may still be good. The failure
	// stands, so that the next Tune starts afresh.
	if a.failure != nil {
		if err := a.synchronise(ctx); err != nil {
			return a.note(err)
		}
	}
	return a.note(a.verifyTuning(ctx, a.tuned))
}

func (s *session) verifyTuning(ctx context.Context, wanted tuning) error {
	now, err := s.readTuning(ctx)
	if err == nil && now != wanted {
		return wire.Disturbed("it is now at %s with a span of %s", wire.MHz(now.centreHz), wire.MHz(now.spanHz))
	}
	return err
}

func (a *analyser) Close() error {
	if a.owners == nil || errors.Is(a.failure, instrument.ErrLinkLost) {
		return a.conn.Close()
	}
	return a.finish(append(a.owners.commands(),
		a.model.attenuation+":AUTO ON", a.model.bandwidth+":AUTO ON", a.model.videoBandwidth()+":AUTO ON",
		":SWE:TIME:AUTO ON", ":INIT:CONT ON", "*CLS")...)
}
