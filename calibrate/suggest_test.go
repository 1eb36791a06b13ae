package calibrate_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

func ExampleSuggest() {
	s := site.New("Two rooms", 880)
	s.Floors = []site.Floor{{
		Name:    "ground",
		Outline: []site.Polygon{{{X: 0, Y: 0}, {X: 20, Y: 0}, {X: 20, Y: 10}, {X: 0, Y: 10}}},
		Walls:   []site.Wall{{A: site.Point{X: 10, Y: 0}, B: site.Point{X: 10, Y: 10}, Material: "brick"}},
	}}
	s.Transmitters = []site.Transmitter{{ID: "T1", Place: site.Place{X: 5, Y: 5}, EIRPDBm: new(0.0)}}
	suggestion, err := calibrate.Suggest(context.Background(), s, nil, calibrate.SuggestOptions{Tx: []string{"T1"}, Count: 8})
	if err != nil {
		fmt.Println(err)
		return
	}
	behind := slices.ContainsFunc(suggestion.Places, func(p site.Place) bool { return p.X > 10 })
	fmt.Printf("%d points; some behind the wall: %t; enough: %t\n", len(suggestion.Places), behind, suggestion.Enough)
	// Output: 8 points; some behind the wall: true; enough: false
}

func mustSuggest(t testing.TB, s *site.Site, readings []surveys.Reading, options calibrate.SuggestOptions) *calibrate.Suggestion {
	t.Helper()
	suggestion, err := calibrate.Suggest(t.Context(), s, readings, options)
	if err != nil {
		t.Fatal(err)
	}
	return suggestion
}

var firstTxOn = calibrate.SuggestOptions{Tx: []string{"T1"}}

func TestSuggestedPlacesCanBeStoodOn(t *testing.T) {
	s := simulate.Office(1, 880, 48, 2, 1)
	s.Floors[0].Holes = []site.Polygon{{{X: 30, Y: 2}, {X: 46, Y: 2}, {X: 46, Y: 26}, {X: 30, Y: 26}}}
	s.Floors, s.Transmitters[0].EIRPDBm = append(s.Floors, s.Floors[0]), nil
	s.Floors[1].Name = "first"
	places := mustSuggest(t, s, nil, calibrate.SuggestOptions{Tx: firstTxOn.Tx, Count: 40}).Places
	for _, p := range places {
		at := geom.Point(p.Point())
		if !s.Floors[0].Region().Contains(p.Point()) || p.Floor == "ground" && at.Distance(geom.Point(s.Transmitters[0].Point())) < 2 ||
			slices.ContainsFunc(s.Floors[0].Walls, func(w site.Wall) bool { return geom.Segment{A: geom.Point(w.A), B: geom.Point(w.B)}.Distance(at) < 0.5 }) {
			t.Errorf("nobody can measure at %v", p)
		}
	}
	floors := slices.CompactFunc(slices.Clone(places), func(a, b site.Place) bool { return a.Floor == b.Floor })
	if len(places) != 40 || len(floors) != 2 || floors[0].Floor != "ground" {
		t.Errorf("want 40 places, on the ground floor and then the first: %v", places)
	}
}

func TestSuggestKeepsAboveTheFloorThatReadingsShow(t *testing.T) {
	const floorDBm = -70
	s := simulate.Office(2, 880, 48, 2, 1)
	world := simulate.NewWorld(s, 2, simulate.Shadowing{SigmaDB: 4, CorrelationM: 4})
	suggestion := mustSuggest(t, s, world.Readings(simulate.Route(s, 30, 2), floorDBm, 2), firstTxOn)
	heard := slices.DeleteFunc(world.Readings(suggestion.Places, floorDBm, 3), func(r surveys.Reading) bool { return r.BelowFloor })
	if suggestion.NoiseFloorDBm != floorDBm || len(heard) < 17 {
		t.Errorf("%d of 20 are heard, with a floor of %g dBm", len(heard), suggestion.NoiseFloorDBm)
	}
}

func TestSuggestSaysWhenToStopAndWhenToMove(t *testing.T) {
	for points, enough := range map[int]bool{1: false, 3: false, 25: false, 1500: true} {
		w := walkOffice(3, 1, points, simulate.Shadowing{SigmaDB: 4, CorrelationM: 4})
		got := mustSuggest(t, w.site, w.readings, firstTxOn)
		if got.Enough != enough || enough && (got.MoveTo == nil || !strings.Contains(got.Verdict, "Moving T1")) || math.IsNaN(got.NarrowingPercent) {
			t.Errorf("after %d points: %s", points, got.Verdict)
		}
	}
}

func TestSuggestRefuses(t *testing.T) {
	s := simulate.Office(1, 880, 48, 2, 1)
	for want, options := range map[string]calibrate.SuggestOptions{
		"no transmitter": {}, `"T9" is not in`: {Tx: []string{"T9"}}, "1 to 500": {Tx: firstTxOn.Tx, Count: 501},
	} {
		if _, err := calibrate.Suggest(t.Context(), s, nil, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := calibrate.Suggest(ctx, s, nil, firstTxOn); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}
