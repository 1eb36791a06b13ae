// Package terminal is the dialogue of a walk in a terminal: the live level, typed positions, a route, undo and retake.
package terminal

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/wallfit/wallfit/internal/base/console"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/walk"
	"github.com/wallfit/wallfit/internal/walk/meter"
	"github.com/wallfit/wallfit/surveys"
)

// Keys lists what the user can type.
const Keys = `  X Y [Z]   take a reading there (metres; Z is the antenna's height)
  Enter     take a reading at the route's next point
  s         skip the route's next point
  r         retake the last point
  u         undo the last point
  f NAME    change floor
  q         finish; every reading is on disk already`

const liveInterval = 250 * time.Millisecond

// Options are where a dialogue starts, and its streams.
type Options struct {
	Route   []walk.Point      // none: the user types positions
	Earlier []surveys.Reading // the route resumes after these
	Floor   string            // of typed positions

	In       io.Reader
	Results  io.Writer
	Messages io.Writer
}

type dialogue struct {
	screen
	session  *walk.Session
	attended bool // a person is typing, so a mistake is answered and not fatal

	floor       string
	routeLength int
	ahead       []walk.Point
	taken       []takenPoint

	lost     bool // the link to the analyser
	liveText []string
	liveTx   int
}

// Run walks until the user quits, the input ends or ctx is done. It returns how many points it left saved.
func Run(ctx context.Context, session *walk.Session, options Options) (points int, err error) {
	d := &dialogue{
		screen: newScreen(options.In, options.Results, options.Messages), session: session, attended: console.IsTerminal(options.In),
		floor: options.Floor, routeLength: len(options.Route), ahead: walk.Remaining(session.Site, options.Route, session.Transmitters, options.Earlier),
		liveText: make([]string, len(session.Transmitters)),
	}
	d.greet()
	d.hintAtReference(options.Earlier)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	err = d.converse(ctx, linesOf(ctx, options.In))
	if ctx.Err() != nil {
		d.say("")
		err = nil // Ctrl-C is one of the ways to finish
	}
	if len(d.ahead) > 0 {
		d.result("The route has %d of its %d points left; the same command resumes it.", len(d.ahead), d.routeLength)
	}
	return len(d.taken), err
}

func (d *dialogue) greet() {
	if d.session.Simulated() {
		d.result("Practice: every level is simulated, and is kept apart in %s", d.session.Dir)
	}
	d.result("Analyser: %s", d.session.Instrument())
	for i, check := range d.session.Checks {
		name := d.session.Transmitters[i].ID
		if d.session.Acceptance() != "" {
			name = "The system"
		}
		d.result("%s on %.10g MHz: %.1f dBm here, noise floor %.1f dBm", name, check.FrequencyHz/1e6, check.LevelDBm, check.FloorDBm)
	}
	d.warn(d.session.Warnings...)
	if done := d.routeLength - len(d.ahead); done > 0 {
		d.result("Resuming the route: %d of its %d points have readings.", done, d.routeLength)
	}
	d.say("\n%s\n\nAt each point, %s.", d.keys(), d.session.Advice())
}

// linesOf reads in the background, so that the live level and Ctrl-C do not wait for a key.
func linesOf(ctx context.Context, in io.Reader) <-chan string {
	lines := make(chan string)
	go func() {
		defer close(lines)
		for scanner := bufio.NewScanner(in); scanner.Scan(); {
			select {
			case lines <- strings.TrimSpace(strings.TrimPrefix(scanner.Text(), "\ufeff")):
			case <-ctx.Done():
				return
			}
		}
	}()
	return lines
}

// mistake is something typed that cannot be done.
type mistake struct{ error }

var errFinished = errors.New("the user has finished")

func (d *dialogue) converse(ctx context.Context, lines <-chan string) error {
	for number := 1; ; number++ {
		d.prompt(d.question())
		line, err := d.await(ctx, lines)
		if err == nil {
			err = d.obey(ctx, line)
		}
		_, mistaken := errors.AsType[mistake](err)
		switch {
		case errors.Is(err, errFinished):
			return nil
		case mistaken && d.attended:
			d.say("%v", err)
		case mistaken:
			return fmt.Errorf("line %d of the input: %w", number, err)
		case err != nil:
			return err
		}
	}
}

func (d *dialogue) question() string {
	switch {
	case len(d.ahead) > 0:
		d.session.StandAt(d.ahead[0].Place)
		return fmt.Sprintf("[%d/%d] Go to %s and press Enter: ", d.routeLength-len(d.ahead)+1, d.routeLength, d.describe(d.ahead[0]))
	case d.routeLength > 0:
		return "The route is done. Press Enter to finish, or type x y: "
	case len(d.session.Site.Floors) > 1:
		return fmt.Sprintf("Position on %s (x y): ", words.Floor(d.floor))
	}
	return "Position (x y): "
}

// await shows the live level until the user has typed a line.
func (d *dialogue) await(ctx context.Context, lines <-chan string) (string, error) {
	for {
		var tick <-chan time.Time
		if d.live != nil {
			tick = time.After(liveInterval)
		}
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case <-tick:
			if d.lost {
				if line, err := d.reconnectUnlessTyped(ctx, lines); !errors.Is(err, errNotTyped) {
					return line, err
				}
			}
			d.status(d.liveStatus(ctx))
		case line, open := <-lines:
			return typed(line, open)
		}
	}
}

var errNotTyped = errors.New("no line was typed")

func typed(line string, open bool) (string, error) {
	if !open {
		return "", errFinished
	}
	return line, nil
}

// reconnectUnlessTyped gives way to the user, as an attempt on a silent unit takes many seconds.
func (d *dialogue) reconnectUnlessTyped(ctx context.Context, lines <-chan string) (string, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	outcome := make(chan error, 1)
	go func() { outcome <- d.session.Reconnect(ctx) }()
	select {
	case err := <-outcome:
		d.lost = err != nil
		return "", errNotTyped
	case line, open := <-lines:
		cancel()
		d.lost = <-outcome != nil
		return typed(line, open)
	}
}

// liveStatus refreshes one transmitter at a time, as retuning can be slow.
func (d *dialogue) liveStatus(ctx context.Context) string {
	const lostText = "THE ANALYSER IS NOT ANSWERING: check its cable. Nothing is lost."
	if d.lost {
		return lostText
	}
	levelDBm, err := d.session.Live(ctx, d.liveTx)
	if d.lost = errors.Is(err, meter.ErrLinkLost); d.lost {
		clear(d.liveText)
		return lostText
	} else if err != nil {
		return "No live level: " + err.Error()
	}
	d.liveText[d.liveTx] = fmt.Sprintf("%s %6.1f dBm", d.session.Transmitters[d.liveTx].ID, levelDBm)
	d.liveTx = (d.liveTx + 1) % len(d.liveText)
	return fmt.Sprintf("Live%s: %s   (floor %.0f)", d.label(), strings.Join(d.liveText, "   "), d.session.Checks[0].FloorDBm)
}

func (d *dialogue) label() string {
	if d.session.Simulated() {
		return " (simulated)"
	}
	return ""
}

func (d *dialogue) obey(ctx context.Context, line string) error {
	key, rest, _ := strings.Cut(line, " ")
	switch strings.ToLower(key) {
	case "q", "quit", "exit":
		return errFinished
	case "?", "h", "help":
		d.say("%s", d.keys())
		return nil
	case "u", "undo":
		return d.undo()
	case "r", "retake":
		return d.retake(ctx)
	case "f", "floor":
		return d.changeFloor(strings.TrimSpace(rest))
	case "s", "skip":
		return d.skip()
	case "ref", "reference":
		return d.takeReference(ctx, rest)
	case "v", "voice", "daq":
		return d.score(true, rest)
	case "up", "uplink":
		return d.score(false, rest)
	case "":
		return d.step(ctx)
	}
	return d.takeTyped(ctx, "", line)
}

func (d *dialogue) step(ctx context.Context) error {
	switch {
	case len(d.ahead) > 0:
		return d.takeNew(ctx, d.ahead[0], true)
	case d.routeLength > 0:
		return errFinished
	}
	return nil
}

func (d *dialogue) skip() error {
	if len(d.ahead) == 0 {
		return mistake{errors.New("there is no point of a route to skip")}
	}
	d.result("skipped %s", d.describe(d.ahead[0]))
	d.ahead = slices.Delete(d.ahead, 0, 1)
	return nil
}

func (d *dialogue) changeFloor(name string) error {
	if name == "" {
		return mistake{errors.New("name the floor after the f")}
	}
	if _, err := d.session.Site.FloorIndex(name); err != nil {
		return mistake{err}
	}
	d.floor = name
	return nil
}
