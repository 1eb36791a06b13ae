package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	// Whether to go on is judged by this many more points, however many were asked for.
	usualPoints = 20
	maxPoints   = 500
)

// SuggestOptions steer Suggest.
type SuggestOptions struct {
	Tx    []string // the ids of the transmitters that are on; each is read at every point
	Count int      // of points, at most 500; 0 means 20

	// NoiseFloorDBm, if set, also censors the levels at or under it. Otherwise it comes from the readings.
	NoiseFloorDBm *float64
}

// Suggestion is where to measure next.
type Suggestion struct {
	// Places are in walking order, from the first transmitter. There are fewer than asked for if no more fit.
	Places  []site.Place `json:"places"`
	LengthM float64      `json:"length_m"` // in straight lines

	// NarrowingPercent is how much narrower the places are expected to make the intervals, taken together.
	NarrowingPercent float64 `json:"narrowing_percent"`

	// Enough is set when more walking, with the transmitters where they are, would no longer help.
	Enough bool `json:"enough"`
	// MoveTo, if set, is where a transmitter would tell clearly more.
	MoveTo  *site.Place `json:"move_to,omitempty"`
	Verdict string      `json:"verdict"` // the above, in words

	NoiseFloorDBm float64  `json:"noise_floor_dbm"` // that the places are likely to be above
	Warnings      []string `json:"warnings"`
}

// Suggest returns the places whose readings would most narrow the intervals of Fit. It needs no readings.
func Suggest(ctx context.Context, s *site.Site, readings []surveys.Reading, options SuggestOptions) (*Suggestion, error) {
	count := cmp.Or(options.Count, usualPoints)
	if count < 1 || count > maxPoints {
		return nil, fmt.Errorf("a route has 1 to %d points, not %d; walk one, then ask for the next", maxPoints, count)
	}
	on, err := transmittersOn(s, options.Tx)
	if err != nil {
		return nil, err
	}
	a, err := newAdviser(ctx, s, readings, on, options.NoiseFloorDBm)
	if err != nil {
		return nil, err
	}
	places, after, err := a.choose(ctx, on, max(count, usualPoints), max(1200, 4*count))
	if err != nil {
		return nil, err
	}
	result := &Suggestion{NoiseFloorDBm: a.noiseFloorDBm, NarrowingPercent: a.narrowingPercent(after, count)}
	result.Places, result.LengthM = a.route(s.Transmitters[on[0]].Place, places[:min(count, len(places))])
	if 0 < len(places) && len(places) < count {
		a.notes = append(a.notes, fmt.Sprintf("found only %d unmeasured places that are likely above the noise floor; walk them, then ask again", len(places)))
	}
	if err := a.judge(ctx, result, on, after); err != nil {
		return nil, err
	}
	result.Warnings = slices.Concat([]string{}, a.warnings, a.notes)
	return result, nil
}

func transmittersOn(s *site.Site, ids []string) (on []int, err error) {
	if len(ids) == 0 {
		return nil, errors.New("no transmitter is named; name each one that is switched on")
	}
	for _, id := range ids {
		if _, err := s.Transmitter(id); err != nil {
			return nil, err
		}
		if tx := slices.IndexFunc(s.Transmitters, func(tx site.Transmitter) bool { return tx.ID == id }); !slices.Contains(on, tx) {
			on = append(on, tx)
		}
	}
	return on, nil
}

// route orders the places, finishing each floor before the next.
func (a *adviser) route(start site.Place, places []site.Place) (ordered []site.Place, lengthM float64) {
	const stairsM = 1e6
	stops := append([]site.Place{start}, places...)
	floors := make([]int, len(stops))
	for i, stop := range stops {
		floors[i], _ = a.site.FloorIndex(stop.Floor)
	}
	ordered, last := []site.Place{}, 0
	for _, stop := range geom.Route(len(places), func(i, j int) float64 {
		return apartM(stops[i].Point(), stops[j].Point()) + stairsM*math.Abs(float64(floors[i]-floors[j]))
	}) {
		lengthM += apartM(stops[last].Point(), stops[stop].Point()) + math.Abs(a.walls.ElevationM(floors[last])-a.walls.ElevationM(floors[stop]))
		ordered, last = append(ordered, stops[stop]), stop
	}
	return ordered, math.Round(lengthM)
}

func apartM(a, b site.Point) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }
