package scpi

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

type generator struct {
	session
	started bool
	tuned   tuning
	// level is in the spelling that the unit took.
	level setting
}

// OpenGenerator identifies the analyser on link, to use its tracking generator
// as a transmitter. It closes link if it fails.
func OpenGenerator(ctx context.Context, link io.ReadWriteCloser) (instrument.Generator, error) {
	s, err := openSession(ctx, link)
	if err != nil {
		return nil, err
	}
	if s.model.source.output == "" {
		_ = s.conn.Close()
		return nil, fmt.Errorf("the commands for a generator in the %s are not known; switch it on by hand, in zero span", s.model.name)
	}
	return &generator{session: s}, nil
}

func (g *generator) Transmit(ctx context.Context, frequencyHz, levelDBm float64) (string, error) {
	frequencyHz = math.Round(frequencyHz)
	if err := g.checkBand(frequencyHz); err != nil {
		return "", err
	}
	if err := wire.CheckOutputLevel(g.model.name, levelDBm, g.model.source.lowDBm, highestSourceDBm); err != nil {
		return "", err
	}
	return "generator output", g.note(g.switchOn(ctx, frequencyHz, levelDBm))
}

// switchOn uses zero span, in which a tracking generator stands still.
func (g *generator) switchOn(ctx context.Context, frequencyHz, levelDBm float64) (err error) {
	source := g.model.source
	if err := g.enterMode(ctx); err != nil {
		return err
	}
	g.started = true
	if err := g.send(ctx, source.output+" OFF"); err != nil {
		return err
	}
	if g.tuned, err = g.setFrequency(ctx, frequencyHz); err != nil {
		return err
	}
	if g.tuned.spanHz != 0 {
		return errors.New("it refused zero span, so its generator would sweep; use another transmitter")
	}
	if err := g.send(ctx, ":INIT:CONT ON", "*CLS"); err != nil {
		return err
	}
	// Some models take the generator's level in the units of the screen.
	if _, err := g.establish(ctx, g.model.units...); err != nil {
		return err
	}
	if err := g.require(ctx, source.needs...); err != nil {
		return err
	}
	if err := g.setLevel(ctx, levelDBm); err != nil {
		return err
	}
	return g.require(ctx, setting{header: source.output, value: "ON"})
}

func (g *generator) require(ctx context.Context, settings ...setting) error {
	for _, wanted := range settings {
		confirmed, err := g.establish(ctx, wanted)
		if err != nil {
			return err
		}
		if !confirmed {
			return fmt.Errorf("it did not confirm `%s`; check that it has a tracking generator, or switch that on by hand, in zero span", wanted)
		}
	}
	return nil
}

// setLevel succeeds only if the unit reports the very level that it was given.
func (g *generator) setLevel(ctx context.Context, levelDBm float64) error {
	var wanted setting
	for _, header := range g.model.source.levels {
		wanted = setting{header: header, value: fmt.Sprintf("%g", levelDBm)}
		complaint, err := g.try(ctx, wanted.String())
		if err != nil {
			return err
		}
		if complaint != "" {
			continue
		}
		reply, _, err := g.askIfAble(ctx, header+"?")
		if err != nil {
			return err
		}
		if agrees(reply, wanted.value) {
			g.level = wanted
			return nil
		}
		if setDBm, ok := parseNumber(reply); ok {
			return fmt.Errorf("%g dBm is %w of the %s, which would send %g dBm; ask for that level", levelDBm, instrument.ErrOutOfRange, g.model.name, setDBm)
		}
	}
	return fmt.Errorf("it refused `%s`; check that it has a tracking generator, and that this can give that level", wanted)
}

func (g *generator) Verify(ctx context.Context) error {
	if g.failure != nil || !g.started {
		return wire.ErrNotTuned
	}
	return g.note(g.verifyCarrier(ctx))
}

func (g *generator) verifyCarrier(ctx context.Context) error {
	if err := g.verifyTuning(ctx, g.tuned); err != nil {
		return err
	}
	reply, answered, err := g.askIfAble(ctx, g.model.source.output+"?")
	if err != nil {
		return err
	}
	if answered && !agrees(reply, "ON") {
		return wire.Disturbed("its output has gone off")
	}
	if reply, err = g.ask(ctx, g.level.header+"?", 2*patience); err == nil && !agrees(reply, g.level.value) {
		return wire.Disturbed("its level has changed from %s dBm to %q", g.level.value, wire.Printable(reply))
	}
	return err
}

func (g *generator) Close() error {
	return g.finish(g.model.source.output + " OFF")
}
