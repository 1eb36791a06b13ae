package terminal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/walk"
	"github.com/wallfit/wallfit/internal/walk/meter"
	"github.com/wallfit/wallfit/surveys"
)

// After a longer break than this the user may have left the point, so its reading is not taken unasked.
const patience = 12 * time.Second

// mostBreaks ends the tries at a point whose unit reconnects but never finishes a reading.
const mostBreaks = 3

type takenPoint struct {
	walk.Point
	readings []surveys.Reading
	onRoute  bool
}

func (d *dialogue) takeNew(ctx context.Context, point walk.Point, onRoute bool) error {
	readings, err := d.take(ctx, point)
	if err != nil {
		return err
	}
	d.taken = append(d.taken, takenPoint{point, readings, onRoute})
	if onRoute {
		d.ahead, d.floor = slices.Delete(d.ahead, 0, 1), point.Place.Floor
	}
	return nil
}

func (d *dialogue) retake(ctx context.Context) error {
	if len(d.taken) == 0 {
		return mistake{errors.New("there is nothing to retake: this walk has no point yet")}
	}
	last := &d.taken[len(d.taken)-1]
	again := last.Point
	again.Replaces = idsOf(last.readings)
	readings, err := d.take(ctx, again)
	if err == nil {
		last.readings = readings
	}
	return err
}

func (d *dialogue) undo() error {
	if len(d.taken) == 0 {
		return mistake{errors.New("there is nothing to undo: this walk has no point yet")}
	}
	last := d.taken[len(d.taken)-1]
	if err := d.session.Withdraw(idsOf(last.readings)); err != nil {
		return err
	}
	d.taken = d.taken[:len(d.taken)-1]
	if last.onRoute {
		d.ahead = slices.Insert(d.ahead, 0, last.Point)
	}
	d.result("withdrawn %s", d.describe(last.Point))
	return nil
}

func idsOf(readings []surveys.Reading) []string {
	ids := make([]string, len(readings))
	for i, reading := range readings {
		ids[i] = reading.ID
	}
	return ids
}

// take reads and stores one point, through a pulled cable if it is soon put back.
func (d *dialogue) take(ctx context.Context, point walk.Point) ([]surveys.Reading, error) {
	giveUp := func(cause error) error {
		return mistake{fmt.Errorf("no reading was taken at %s: %w", d.describe(point), cause)}
	}
	lastHeard := time.Now()
	for breaks := 1; ; breaks++ {
		if d.lost {
			if err := d.reconnect(ctx, lastHeard.Add(patience)); err != nil {
				return nil, giveUp(err)
			}
		}
		taken, err := d.session.Take(ctx, point, func(p walk.Progress) {
			lastHeard = time.Now()
			d.progress(fmt.Sprintf("%s %6.1f dBm, %d of %d: %s", d.session.Transmitters[p.Tx].ID, p.LevelDBm, p.Done, p.Total, d.session.Advice()))
		})
		if d.lost = errors.Is(err, meter.ErrLinkLost); d.lost {
			if breaks == mostBreaks || time.Since(lastHeard) > patience-time.Second { // too late to set it up again
				return nil, giveUp(err)
			}
			d.warn(err.Error())
			continue
		}
		if err != nil {
			return nil, err
		}
		d.acknowledge(point, taken.Readings)
		d.warn(taken.Warnings...)
		return taken.Readings, nil
	}
}

func (d *dialogue) reconnect(ctx context.Context, deadline time.Time) error {
	d.say("Waiting for the analyser. Stay where you are.")
	waiting, cancel := context.WithDeadlineCause(ctx, deadline, instrument.ErrNoReply)
	defer cancel()
	for {
		err := d.session.Reconnect(waiting)
		if d.lost = err != nil; !d.lost {
			d.say("Reconnected, and the analyser is set up again.")
			return nil
		}
		select {
		case <-waiting.Done():
			return cmp.Or(ctx.Err(), err)
		case <-time.After(liveInterval):
		}
	}
}

func (d *dialogue) acknowledge(point walk.Point, readings []surveys.Reading) {
	levels := make([]string, len(readings))
	for i, reading := range readings {
		levels[i] = walk.DescribeLevel(reading)
	}
	d.result("saved %s: %s%s", d.describe(point), strings.Join(levels, ", "), d.label())
}

func (d *dialogue) describe(point walk.Point) string {
	text := fmt.Sprintf("(%.10g, %.10g)", point.Place.X, point.Place.Y)
	if point.Name != "" {
		text = point.Name + " " + text
	}
	if floor, err := d.session.Site.FloorIndex(point.Place.Floor); err == nil && len(d.session.Site.Floors) > 1 {
		text += " on " + words.Floor(d.session.Site.Floors[floor].Name)
	}
	return text
}
