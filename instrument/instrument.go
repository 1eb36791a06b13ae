// Package instrument is what every analyser driver has in common: tune to a
// frequency, read a level, and check that nothing has changed since.
//
// Start with package connect, which opens a port and identifies the unit. The
// drivers are in tinysa, rfexplorer and scpi, and package emulator stands in
// for hardware. No driver has been tried on a real unit.
package instrument

import "context"

// Analyser reads the level of one carrier at a time. It is not safe for
// concurrent use. After any error, call Tune again before the next Level.
type Analyser interface {
	// Name gives the model and firmware, as the unit reports them.
	Name() string
	// Tune sets the unit up and reads back whatever it can. A frequency that
	// the unit does not cover gives ErrOutOfRange.
	Tune(ctx context.Context, settings Settings) (Setup, error)
	// Level measures afresh, and gives the power at the input socket in dBm.
	Level(ctx context.Context) (float64, error)
	// Verify gives ErrDisturbed if the unit is no longer as Tune left it. The
	// levels read since the last Tune or Verify must then be thrown away.
	// It may follow a Level that gave ErrDisturbed, to learn whether the levels
	// before that one can be kept.
	Verify(ctx context.Context) error
	// Close leaves the unit sweeping for its own screen, and closes the link.
	Close() error
}

// Settings is what an Analyser is asked for.
type Settings struct {
	FrequencyHz float64
	// BandwidthHz is the resolution bandwidth wanted, from 10 to 300 kHz; zero means 100 kHz.
	BandwidthHz float64
}

// Setup is what an Analyser made of its Settings.
type Setup struct {
	// BandwidthHz is the resolution bandwidth in use.
	BandwidthHz float64
	// OverloadDBm is the level above which the input may compress and read low.
	OverloadDBm float64
	// Summary names the remaining settings, such as the socket and attenuation.
	Summary string
	// Warnings say what the user should check on the unit.
	Warnings []string
}

// Generator sends an unmodulated carrier. It is not safe for concurrent use.
type Generator interface {
	// Name gives the model and firmware, as the unit reports them.
	Name() string
	// Transmit switches the output on, and names the socket that carries it. A
	// frequency or level that the unit cannot give is ErrOutOfRange: a level is
	// never clamped or rounded to another.
	Transmit(ctx context.Context, frequencyHz, levelDBm float64) (socket string, err error)
	// Verify gives ErrDisturbed if the unit is no longer as Transmit left it.
	Verify(ctx context.Context) error
	// Close switches the output off, whoever switched it on, and closes the
	// link. If it gives an error, the output may still be on.
	Close() error
}
