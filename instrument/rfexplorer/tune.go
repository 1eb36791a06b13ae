package rfexplorer

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

const (
	// fewestPoints makes the quickest sweep.
	fewestPoints = 112
	// bandwidthPerStep is what a WSUB1G+ chose: 110 kHz for steps of 90 kHz.
	bandwidthPerStep  = 1.2
	topDBm, bottomDBm = -10, -120
	normalCalculator  = "C+\x00"
)

func offsetCommand(offsetDB int) string { return string([]byte{'C', 'O', byte(offsetDB)}) }

// pointsCommand prefers `CJ`, which counts in sixteens, as more models have it.
func pointsCommand(points int) string {
	const step, most = 16, 4096
	if points%step == 0 && points <= most {
		return string([]byte{'C', 'J', byte(points/step - 1)})
	}
	return string([]byte{'C', 'j', byte(points >> 8), byte(points)})
}

func (a *analyser) Tune(ctx context.Context, settings instrument.Settings) (instrument.Setup, error) {
	settings, err := wire.Complete(settings)
	if err != nil {
		return instrument.Setup{}, err
	}
	if err := a.tune(ctx, settings); err != nil {
		if errors.Is(err, instrument.ErrOutOfRange) {
			return instrument.Setup{}, err
		}
		return instrument.Setup{}, a.note(err)
	}
	a.tuned, a.retuned, a.unverified = a.state(), true, 0
	return a.setup(settings), nil
}

func (a *analyser) tune(ctx context.Context, settings instrument.Settings) error {
	if a.catchUp(ctx) != nil || a.unchanged() != nil {
		a.prepared = false
		if a.frequencyHz != 0 || !a.inStep { // otherwise Open has only just asked
			if err := a.refresh(ctx); err != nil {
				return err
			}
		}
	}
	restarts := a.restarts
	err := a.configure(ctx, settings)
	if a.restarts != restarts && !errors.Is(err, instrument.ErrLinkLost) && ctx.Err() == nil {
		return errRestarted // which undid the settings made so far, and is the cause of any refusal
	}
	return err
}

func (a *analyser) configure(ctx context.Context, settings instrument.Settings) error {
	if err := a.chooseModule(ctx, settings.FrequencyHz); err != nil {
		return err
	}
	a.frequencyHz = settings.FrequencyHz
	if !a.prepared {
		if err := a.prepare(ctx); err != nil {
			return err
		}
	}
	if err := a.setSweep(ctx, settings); err != nil {
		return err
	}
	switch {
	case a.config.mode != 0:
		return errors.New("the RF Explorer is not in its spectrum analyser mode; choose that in its menu")
	case a.config.calculator > 0 && a.prepared: // it was off, so a key or a silent restart put it back
		return wire.Disturbed("its calculator came on; keep fingers off its keys")
	case a.config.calculator > 0:
		return errors.New("the RF Explorer stays in max hold or averaging; set its calculator to Normal in its menu")
	}
	a.prepared = true
	return nil
}

// chooseModule tries the other module if need be: only the active one tells its range.
func (a *analyser) chooseModule(ctx context.Context, frequencyHz float64) error {
	a.bands[a.config.expansion] = a.config.band
	other := !a.config.expansion
	band, known := a.bands[other]
	if !a.config.band.Covers(frequencyHz) && a.model.expansion != noModule && (!known || band.Covers(frequencyHz)) {
		command := map[bool]string{false: "CM\x00", true: "CM\x01"}[other]
		switched, err := a.change(ctx, command, func() bool { return a.config.expansion == other })
		if err != nil {
			return err
		}
		if !switched {
			return fmt.Errorf("%w, and it would not change to its other module; choose that in its menu", wire.OutOfBand(a.Name(), frequencyHz, a.config.band))
		}
		a.bands[other], a.prepared = a.config.band, false
	}
	if a.config.band.Covers(frequencyHz) {
		return nil
	}
	var bands []wire.Band
	for _, expansion := range []bool{false, true} {
		if band, known := a.bands[expansion]; known {
			bands = append(bands, band)
		}
	}
	return wire.OutOfBand(a.Name(), frequencyHz, bands...)
}

// prepare undoes whatever the last user left. A stage, an offset or a number of
// points that will not change is allowed for instead.
func (a *analyser) prepare(ctx context.Context) (err error) {
	if a.config.calculator == unreported {
		_, err = a.insist(ctx, func() bool { return false }, normalCalculator, normalCalculator)
	} else if a.config.calculator != 0 {
		_, err = a.change(ctx, normalCalculator, func() bool { return a.config.calculator == 0 })
	}
	if err == nil && a.config.points != fewestPoints {
		command := pointsCommand(fewestPoints)
		_, err = a.insist(ctx, func() bool { return a.config.points == fewestPoints }, command, command, requestConfig)
	}
	if err == nil && a.config.offsetDB != 0 {
		_, err = a.insist(ctx, func() bool { return a.config.offsetDB == 0 }, offsetCommand(0), requestConfig)
	}
	if err == nil && a.stage != 0 && (a.module().hasStage || a.stage != unreported) {
		// The stage is reported just after the configuration, so it may be on its way.
		_, err = a.insist(ctx, func() bool { return a.stage == 0 }, "a0", "a0", requestConfig)
	}
	return err
}

// setSweep puts a point on the carrier: between two, it would read up to 3 dB low.
func (a *analyser) setSweep(ctx context.Context, settings instrument.Settings) error {
	spanHz := max(settings.BandwidthHz/bandwidthPerStep*float64(a.config.points-1), a.module().minSpanHz)
	wanted := a.config.sweepAround(settings.FrequencyHz, spanHz)
	if err := a.requestSweep(ctx, wanted); err != nil {
		return err
	}
	// The unit may divide the span differently.
	missHz := a.config.missHz(settings.FrequencyHz)
	moved := wire.Band{LowHz: wanted.LowHz + missHz, HighHz: wanted.HighHz + missHz}
	if math.Abs(missHz) > max(a.config.stepHz/10, 1e3) && a.config.band.Covers(moved.LowHz) && a.config.band.Covers(moved.HighHz) {
		if err := a.requestSweep(ctx, moved); err != nil {
			return err
		}
	}
	if math.Abs(a.config.missHz(settings.FrequencyHz)) > a.config.stepHz {
		return wire.Disturbed("asked for %s, it sweeps %s", wire.MHz(settings.FrequencyHz), a.config.sweep())
	}
	return nil
}

func (a *analyser) requestSweep(ctx context.Context, wanted wire.Band) error {
	before, seen := a.config.sweep(), a.configs
	confirmed := func() bool {
		now := a.config.sweep()
		asAsked := math.Abs(now.LowHz-wanted.LowHz) <= 1e3 && math.Abs(now.HighHz-wanted.HighHz) <= 2*a.config.stepHz
		return a.configs > seen && (asAsked || now != before && now.Covers(a.frequencyHz))
	}
	command := sweepCommand(wanted, topDBm, bottomDBm)
	err := a.demand(ctx, confirmed, command, command, requestConfig)
	if errors.Is(err, instrument.ErrNoReply) {
		return fmt.Errorf("%w the request to sweep %s", err, wanted)
	}
	return err
}

func (a *analyser) setup(settings instrument.Settings) instrument.Setup {
	// A cautious figure: the direct input has no attenuator before it.
	const overloadDBm = -30
	c := a.config
	setup := instrument.Setup{BandwidthHz: c.bandwidthHz, OverloadDBm: overloadDBm, Summary: a.module().name + " module"}
	warn := func(format string, args ...any) {
		setup.Warnings = append(setup.Warnings, fmt.Sprintf(format, args...))
	}
	if c.bandwidthHz <= 0 {
		setup.BandwidthHz = c.stepHz * bandwidthPerStep
	}
	if setup.BandwidthHz > 2*settings.BandwidthHz {
		warn("this RF Explorer gives a bandwidth of %.0f kHz, not %.0f kHz", setup.BandwidthHz/1e3, settings.BandwidthHz/1e3)
	}
	if a.model.expansion != noModule {
		warn("the antenna must be on the socket of the RF Explorer's %s module", a.module().name)
	}
	if c.calculator == unreported {
		warn("this firmware does not report its calculator; check that the RF Explorer's screen shows neither Max nor Avg")
	}
	if c.offsetDB != 0 {
		setup.Summary += fmt.Sprintf(", offset %+d dB", c.offsetDB)
		warn("levels include the RF Explorer's own offset of %+d dB; set it to 0 in its menu unless it is a calibration", c.offsetDB)
	}
	if a.stage > 0 {
		setup.OverloadDBm += map[int]float64{1: 30, 2: -25, 3: 60, 4: -12}[a.stage]
		setup.Summary += fmt.Sprintf(", input stage %d", a.stage)
		warn("the RF Explorer's attenuator or amplifier stays on, and is allowed for; Direct input in its menu is better")
	}
	return setup
}
