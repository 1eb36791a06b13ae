// Package connect opens a port and finds out which analyser is on it.
package connect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/recording"
	"github.com/wallfit/wallfit/instrument/internal/wire"
	"github.com/wallfit/wallfit/instrument/rfexplorer"
	"github.com/wallfit/wallfit/instrument/scpi"
	"github.com/wallfit/wallfit/instrument/tinysa"
)

const (
	tinySADriver     = "tinysa"
	rfExplorerDriver = "rfexplorer"
	scpiDriver       = "scpi"
)

// Drivers lists the names that Options.Driver takes.
func Drivers() []string { return []string{tinySADriver, rfExplorerDriver, scpiDriver} }

// Options say where the unit is.
type Options struct {
	// Port is a serial port or tcp://host:port.
	Port string
	// Dial, if set, gives the link instead of Port.
	Dial func() (io.ReadWriteCloser, error)
	// Driver and Baud are found by trial if they are left zero.
	Driver string
	Baud   int
	// Record, if set, is given the bytes exchanged, in the form that Replay reads.
	Record io.Writer
	// Busy, if set, is told every few seconds why a unit that is alive keeps the
	// caller waiting. Each time, the 11.5 s allowed for connecting start again.
	Busy func(why string)
}

type opener[Unit any] func(context.Context, io.ReadWriteCloser) (Unit, error)

// Analyser opens the port and the analyser on it.
func Analyser(ctx context.Context, options Options) (instrument.Analyser, error) {
	return open(ctx, options, map[string]opener[instrument.Analyser]{
		tinySADriver: tinysa.Open, rfExplorerDriver: rfexplorer.Open, scpiDriver: scpi.Open,
	})
}

// Generator opens the port and the unit on it, for use as a transmitter.
func Generator(ctx context.Context, options Options) (instrument.Generator, error) {
	refuse := func(_ context.Context, link io.ReadWriteCloser) (instrument.Generator, error) {
		_ = link.Close()
		return nil, errors.New("an RF Explorer cannot be made to transmit; use a tinySA or an analyser with a tracking generator")
	}
	return open(ctx, options, map[string]opener[instrument.Generator]{
		tinySADriver: tinysa.OpenGenerator, rfExplorerDriver: refuse, scpiDriver: scpi.OpenGenerator,
	})
}

func open[Unit any](ctx context.Context, options Options, drivers map[string]opener[Unit]) (unit Unit, err error) {
	if options.Driver != "" && !slices.Contains(Drivers(), options.Driver) {
		return unit, fmt.Errorf("there is no driver %q; choose from %s", options.Driver, strings.Join(Drivers(), ", "))
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(wire.SweepTimeout, func() { cancel(instrument.ErrNoReply) })
	defer watchdog.Stop()
	ctx = wire.OnBusy(ctx, func(why string) {
		watchdog.Reset(wire.SweepTimeout)
		if options.Busy != nil {
			options.Busy(why)
		}
	})
	l, err := openLink(ctx, options)
	if err != nil {
		return unit, err
	}
	driver, err := l.identify(ctx, options)
	if err == nil {
		unit, err = drivers[driver](ctx, l.conn)
	}
	if err != nil {
		_ = l.conn.Close()
	}
	if errors.Is(err, instrument.ErrNoReply) {
		err = fmt.Errorf("%w; %s", err, l.adviceOnSilence(options))
	}
	return unit, err
}

// Replay reads what Options.Record was given, and returns an Options.Dial that
// plays the unit's part. The player is strict: it fails on any command but the
// one recorded, and its Close fails if one was left out.
func Replay(record io.Reader) (dial func() (io.ReadWriteCloser, error), err error) {
	players, err := recording.Parse(record)
	if err != nil {
		return nil, err
	}
	return func() (io.ReadWriteCloser, error) {
		if len(players) == 0 {
			return nil, errors.New("the recording has ended")
		}
		next := players[0]
		players = players[1:]
		return next, nil
	}, nil
}
