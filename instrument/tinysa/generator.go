package tinysa

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

type generator struct {
	unit
	started bool
}

// OpenGenerator identifies the tinySA on link, for use as a transmitter. It
// closes link if it fails.
func OpenGenerator(ctx context.Context, link io.ReadWriteCloser) (instrument.Generator, error) {
	u, err := openUnit(ctx, link)
	if err != nil {
		return nil, err
	}
	return &generator{unit: u}, nil
}

func (g *generator) Transmit(ctx context.Context, frequencyHz, levelDBm float64) (string, error) {
	frequencyHz = math.Round(frequencyHz)
	p, err := g.model.pathFor(frequencyHz)
	if err != nil {
		return "", err
	}
	if g.model.ultra && frequencyHz > g.model.harmonicAboveHz { // a harmonic's level is not the one set
		return "", wire.OutOfBand(g.model.name, frequencyHz, wire.Band{LowHz: p.band.LowHz, HighHz: g.model.harmonicAboveHz})
	}
	if err := p.output.check(g.model.name+" at "+wire.MHz(frequencyHz), frequencyHz, levelDBm); err != nil {
		return "", err
	}
	if err := g.switchOn(ctx, p, frequencyHz, levelDBm); err != nil {
		g.frequencyHz = 0
		return "", g.note(err)
	}
	return p.socket, nil
}

func (g *generator) switchOn(ctx context.Context, p path, frequencyHz, levelDBm float64) error {
	if err := g.takeOver(ctx); err != nil {
		return err
	}
	g.started, g.frequencyHz = true, 0
	// Passing through input mode clears a level sweep or modulation left from earlier use.
	if err := g.set(ctx, "mode low input", "mode "+p.mode+" output", "output off"); err != nil {
		return err
	}
	if err := g.clearGain(ctx); err != nil {
		return err
	}
	if err := g.offer(ctx, "modulation off"); err != nil {
		return err
	}
	if err := g.setFrequency(ctx, frequencyHz, p); err != nil {
		return err
	}
	return g.set(ctx, fmt.Sprintf("level %.1f", levelDBm), "output on")
}

func (g *generator) Close() error {
	commands := []string{"output off"} // it may have been left on, even if Transmit was never called
	if g.started {
		commands = append(commands, "mode low input")
	}
	if g.failure != nil { // at once, in case the unit hears but does not answer
		_ = g.conn.Send(context.Background(), "\routput off\r")
	}
	return g.finish(func(ctx context.Context) error { return g.set(ctx, commands...) })
}
