package connect

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/wallfit/wallfit/instrument/internal/port"
	"github.com/wallfit/wallfit/instrument/internal/recording"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

// The medium decides what is tried on a link, so recordings name it.
const (
	serialMedium  = "serial"
	networkMedium = "tcp"
	otherMedium   = "other"
)

type lineSetter interface{ SetLine(port.Line) error }

// link is a port during the search for its unit.
type link struct {
	conn   *wire.Conn
	medium string
	// setLine does nothing where there is no speed to set.
	setLine func(port.Line) error
	// heard is true once anything has arrived, even if it made no sense.
	heard bool
}

// openLink gives up when ctx ends, whatever the system does, and so does the link's setLine.
func openLink(ctx context.Context, options Options) (*link, error) {
	raw, err := dial(ctx, options)
	if err != nil {
		return nil, err
	}
	l := &link{medium: otherMedium, setLine: func(port.Line) error { return nil }}
	if options.Dial == nil {
		l.medium = networkMedium // unless it has a speed
	}
	switch raw := raw.(type) {
	case lineSetter:
		l.medium = serialMedium
		l.setLine = func(line port.Line) error {
			return port.Do(ctx, port.OpenPatience, func() error { return raw.SetLine(line) })
		}
	case *recording.Player:
		l.medium = raw.Medium
	}
	if options.Record != nil {
		raw = recording.Record(raw, l.medium, options.Record)
	}
	l.conn = wire.New(raw)
	return l, nil
}

func dial(ctx context.Context, options Options) (io.ReadWriteCloser, error) {
	closeLate := func(raw io.ReadWriteCloser) { _ = raw.Close() }
	switch {
	case options.Dial != nil: // the caller's own link may be slower than a port
		return port.Within(ctx, wire.SweepTimeout, options.Dial, closeLate)
	case strings.HasPrefix(options.Port, port.TCPPrefix):
		return port.DialTCP(ctx, options.Port)
	}
	return port.Within(ctx, port.OpenPatience, func() (io.ReadWriteCloser, error) {
		return port.OpenSerial(options.Port, trialsFor(serialMedium, options)[0].line)
	}, closeLate)
}

func (l *link) adviceOnSilence(options Options) string {
	advice := "check that it is on and not showing a menu, and that this is its port (`wallfit ports` lists them)"
	switch {
	case l.medium == networkMedium:
		advice = "check the port number (" + port.UsualNumbers + ") and that no other program is connected, or switch the unit off and on"
	case options.Baud != 0:
		advice = fmt.Sprintf("check that it is on and set to %d baud, or leave --baud out to try the usual speeds", options.Baud)
	case l.heard:
		advice = "what came made no sense, so the baud rate may be wrong: look it up in the unit's menu and give it with --baud"
	case l.medium == serialMedium:
		advice += "; if it is set to an unusual baud rate, give that with --baud"
	}
	if options.Driver != "" {
		advice += "; leave --driver out unless you are sure of it"
	}
	return advice
}
