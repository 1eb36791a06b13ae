package connect

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/port"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

// No greeting changes a setting on any of the families.
const (
	// textGreeting gets a tinySA's prompt with its CR, and ends any half-typed SCPI command with its LF.
	textGreeting       = "\r\n*IDN?\n"
	rfExplorerGreeting = "#\x04C0"

	usualBaud, rfExplorerBaud = 115200, 500000
	// searchTime leaves the driver a few seconds of the time allowed for connecting.
	searchTime = 9 * time.Second
)

// A trial is a greeting at one speed.
type trial struct {
	line     port.Line
	greeting string
	wait     time.Duration
}

// trialsFor puts the likeliest first.
func trialsFor(medium string, options Options) []trial {
	const wait = 500 * time.Millisecond
	text := func(baud int) trial {
		return trial{port.Line{Baud: baud, NeedsRTS: baud != usualBaud || options.Driver == scpiDriver}, textGreeting, wait}
	}
	binary := func(baud int) trial { return trial{port.Line{Baud: baud}, rfExplorerGreeting, 3 * wait / 2} }
	// At 2400 baud the sweep under way takes half a second, and the answer's first lines as long again.
	slowBinary := trial{port.Line{Baud: 2400}, rfExplorerGreeting, 4 * wait}
	withRTS := trial{port.Line{Baud: usualBaud, NeedsRTS: true}, textGreeting, wait}
	trials := []trial{text(usualBaud), binary(rfExplorerBaud), withRTS, text(9600), text(19200), text(38400), text(57600), slowBinary, binary(usualBaud)}
	switch {
	case medium == networkMedium: // most likely SCPI, which is given ample time before anything that is not
		trials = []trial{{greeting: "*IDN?\n", wait: wait}, {greeting: textGreeting, wait: 6 * wait}, binary(0)}
	case medium != serialMedium, options.Baud != 0:
		trials = []trial{text(options.Baud), binary(options.Baud)}
	}
	switch options.Driver {
	case tinySADriver: // USB has no speed to find
		return []trial{{line: port.Line{Baud: cmp.Or(options.Baud, usualBaud)}}}
	case "":
		return trials
	}
	return slices.DeleteFunc(trials, func(t trial) bool {
		return (t.greeting == rfExplorerGreeting) != (options.Driver == rfExplorerDriver)
	})
}

// identify gives the driver for the unit, and leaves the line at the unit's speed.
func (l *link) identify(ctx context.Context, options Options) (string, error) {
	trials := trialsFor(l.medium, options)
	if options.Driver != "" && (len(trials) == 1 || l.medium != serialMedium) {
		return options.Driver, nil
	}
	var spent time.Duration
	for i := 0; spent < searchTime; i++ {
		t := trials[i%len(trials)]
		if i >= len(trials) { // a busy unit needs longer
			t.wait = min(3*t.wait, searchTime-spent)
		}
		spent += t.wait
		driver, err := l.greet(ctx, t)
		switch {
		case errors.Is(err, instrument.ErrNoReply) && ctx.Err() == nil:
			continue
		case err != nil:
			return "", err
		case options.Driver != "" && driver != options.Driver:
			return "", errors.New("the unit on it needs --driver " + driver + ", not " + options.Driver)
		case driver == rfExplorerDriver && t.greeting != rfExplorerGreeting && options.Baud == 0:
			// It made sense at a speed that the maker does not advise, so the link probably ignores speeds.
			return driver, l.preferFullSpeed(ctx, t.line)
		}
		return driver, nil
	}
	return "", instrument.ErrNoReply
}

func (l *link) preferFullSpeed(ctx context.Context, fallback port.Line) error {
	if l.medium != serialMedium {
		return nil
	}
	l.conn.Discard()
	_, err := l.greet(ctx, trial{port.Line{Baud: rfExplorerBaud}, rfExplorerGreeting, time.Second})
	if errors.Is(err, instrument.ErrNoReply) {
		return l.setLine(fallback)
	}
	return err
}

// greet leaves what arrives unread, so that a slow answer is still recognised in a later trial.
func (l *link) greet(ctx context.Context, t trial) (driver string, err error) {
	const kept = 16 << 10
	if err := l.setLine(t.line); err != nil {
		return "", err
	}
	if err := l.conn.Send(ctx, t.greeting); err != nil {
		return "", err
	}
	err = l.conn.Await(ctx, t.wait, func(unread []byte) (int, bool) {
		l.heard = l.heard || len(unread) > 0
		if driver = recognise(unread); driver != "" {
			return len(unread), true
		}
		return max(len(unread)-kept, 0), false
	})
	return driver, err
}

var rfExplorerLine = regexp.MustCompile(`#C[23]-[MFf]:\d{3}`)

// recognise goes by words of several bytes, which a running stream is unlikely to hold by chance.
func recognise(data []byte) string {
	switch {
	case rfExplorerLine.Match(data):
		return rfExplorerDriver
	case bytes.Contains(data, []byte("\nch>")), bytes.Contains(data, []byte("}ch>")), bytes.HasPrefix(data, []byte("ch>")), wire.HoldsScan(data):
		return tinySADriver
	case wire.Identity.Match(data[:bytes.LastIndexByte(data, '\n')+1]):
		return scpiDriver
	}
	return ""
}
