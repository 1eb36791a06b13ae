package planner_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

func withTypes(s *site.Site, choices ...string) *site.Site {
	s.AntennaTypes = map[string]site.AntennaType{"ceiling": {GainDBi: new(2.0)}, "panel": {GainDBi: new(7.0), BeamwidthDeg: 70}}
	s.Antennas.Types = choices
	return s
}

func TestLevelsOfAimedAntennasEqualThePredictor(t *testing.T) {
	s := withTypes(building(t, "campus"))
	s.Floors, s.Antennas.HeightM = slices.Repeat(s.Floors, 3), new(2.7)
	s.Floors[1].Name, s.Floors[2].Name, s.Floors[2].Walls = "first", "second", s.Floors[0].Walls[:100]
	s.Bands = []site.Band{{FrequencyMHz: 3500, EIRPOffsetDB: -3}}
	p := prepare(t, s).InBand(1)
	model, _ := pathloss.Starting(s)
	predictor := new(model.CarriedTo(3500)).On(s)
	var points []site.Point
	eachCell(p.Region(0), 300, func(at site.Point) { points = append(points, at) })
	for _, a := range []planner.Antenna{
		{Place: site.Place{X: 20.3, Y: 11.1}, Aim: site.Aim{Type: "panel", AzimuthDeg: 130, TiltDeg: 20}},
		{Place: site.Place{X: 41.7, Y: 8.2, Floor: "second", Z: new(6.0)}, Aim: site.Aim{Type: "ceiling"}},
	} {
		source := pathloss.Source{Place: a.Place, Aim: a.Aim, EIRPDBm: -3}
		source.Z = cmp.Or(a.Z, s.Antennas.HeightM)
		for floor := range s.Floors {
			levelsDBm, _, err := p.Levels(t.Context(), []planner.Antenna{a}, floor, points)
			if err != nil {
				t.Fatal(err)
			}
			for i, at := range points {
				if want := predictor.LevelDBm(source, site.Place{X: at.X, Y: at.Y, Floor: s.Floors[floor].Name}); math.Abs(levelsDBm[i]-want) > 1e-9 {
					t.Fatalf("%s, floor %d at %v: %g dBm, want %g", a.Type, floor, at, levelsDBm[i], want)
				}
			}
		}
	}
}

func TestAPanelFacesDownItsCorridor(t *testing.T) {
	for _, method := range methods {
		s := withTypes(hall(), "panel")
		s.Floors[0].Outline, s.Floors[0].MountingPoints = []site.Polygon{rectangle(0, 0, 40, 3)}, []site.Point{{X: 39, Y: 1.5}}
		s.Target.LevelDBm, s.Antennas.HeightM = -50, new(2.7)
		result := plan(t, s, planner.Options{Method: method})
		if a := result.Antennas; !result.TargetMet || len(a) != 1 || a[0].Type != "panel" || math.Abs(a[0].AzimuthDeg-270) > 35 || *a[0].Z != 2.7 {
			t.Errorf("%s: %+v", method, a)
		}
	}
}

func TestLeakageOfOneAntenna(t *testing.T) {
	s := hall()
	s.Target.Leakage = &site.Leakage{LevelDBm: -50, DistanceM: 6}
	s.Target.LevelDBm = -90
	result := evaluate(t, prepare(t, s), at(20, 4, 5))
	wantDBm := 5 - pathloss.FreeSpaceAt1mDB(900) - 20 // the nearest place outside is 10 m away
	if l := result.Leakage; math.Abs(l.LevelDBm-wantDBm) > 0.02 || math.Abs(l.Y+6) > 1e-6 || l.TargetMet || result.TargetMet || !result.Bands[0].TargetMet {
		t.Errorf("%+v, want %.2f dBm at (20, -6)", l, wantDBm)
	}
}

func TestAPlanKeepsUnderTheLeakageLimit(t *testing.T) {
	const limitDBm = -50
	for _, types := range [][]string{nil, {"ceiling", "panel"}} {
		s := withTypes(hall(), types...)
		s.Floors[0].Outline, s.Target.LevelDBm = []site.Polygon{rectangle(0, 0, 30, 12)}, -46
		free := plan(t, s, planner.Options{})
		s.Target.Leakage = &site.Leakage{LevelDBm: limitDBm, DistanceM: 10}
		result := plan(t, s, planner.Options{})
		model, _ := pathloss.Starting(s)
		predictor, strongestDBm := model.On(s), math.Inf(-1)
		eachCell(site.Region{Outline: []site.Polygon{rectangle(-11, -11, 41, 23)}}, 20_000, func(p site.Point) {
			for _, a := range result.Antennas {
				if math.Hypot(max(-p.X, p.X-30, 0), max(-p.Y, p.Y-12, 0)) >= 10 {
					strongestDBm = max(strongestDBm, predictor.LevelDBm(pathloss.Source{Place: a.Place, Aim: a.Aim, EIRPDBm: a.EIRPDBm}, site.Place{X: p.X, Y: p.Y}))
				}
			}
		})
		if free.Leakage.LevelDBm < limitDBm+2 || !result.TargetMet || strongestDBm > limitDBm || math.Abs(result.Leakage.LevelDBm-strongestDBm) > 0.3 {
			t.Errorf("%v: %+v leak %.2f dBm and say %+v; with no limit, %+v", types, result.Antennas, strongestDBm, result.Leakage, free.Leakage)
		}
	}
}

func TestSaysWhenOneWingServesAnother(t *testing.T) {
	s := hall()
	s.Floors[0].Outline, s.Target.LevelDBm = []site.Polygon{rectangle(0, 0, 30, 10), rectangle(0, 20, 10, 30)}, -80
	result := evaluate(t, prepare(t, s), at(5, 5, 0))
	if math.Abs(result.OutdoorPercent-25) > 1 || len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "open air") {
		t.Errorf("a quarter of the area is across the yard, but: %g%%, %q", result.OutdoorPercent, result.Warnings)
	}
	if result := evaluate(t, prepare(t, s), at(5, 5, 0), at(5, 25, 10)); result.OutdoorPercent < 30 {
		t.Errorf("the stronger antenna serves much of the other wing, but: %g%%", result.OutdoorPercent)
	}
}

func TestOneSetOfAntennasMeetsEveryBand(t *testing.T) {
	for _, method := range methods {
		s := hall()
		s.Target.LevelDBm = -50
		// This is 6 dB of frequency and 2 of offset, so it is the usual hall, which takes two antennas.
		s.Bands = []site.Band{{Name: "high", FrequencyMHz: 1800, LevelDBm: new(-43.05), EIRPOffsetDB: -2}}
		result := plan(t, s, planner.Options{Method: method})
		if len(result.Antennas) != 2 || !result.TargetMet || result.DecidingBand != "high" || result.CoveragePercent != 100 {
			t.Errorf("%s: %+v", method, result)
		}
		if got := recountPercent(hall(), result.Antennas, 20_000); math.Abs(got-result.Bands[1].CoveragePercent) > 0.3 {
			t.Errorf("%s: a recount gives %.2f%% for %+v", method, got, result.Bands[1])
		}
		if one := evaluate(t, prepare(t, s), at(30, 10, 21)); one.TargetMet || !one.Bands[0].TargetMet || !strings.Contains(one.Shortfalls[0], "at high") {
			t.Errorf("%s: one antenna gives %+v", method, one)
		}
	}
}

func TestPlansRoundLockedAntennasAndUnderALowerPower(t *testing.T) {
	locked := at(14, 10, 21)
	if a := plan(t, hall(), planner.Options{Locked: []planner.Antenna{locked}}).Antennas; len(a) != 2 || !a[0].Locked || a[0].Installed || a[0].X != 14 || a[1].X < 40 {
		t.Errorf("%+v", a)
	}
	result := plan(t, hall(), planner.Options{MaxEIRPDBm: new(18.0)})
	if !result.TargetMet || len(result.Antennas) < 3 || slices.ContainsFunc(result.Antennas, func(a planner.Antenna) bool { return a.EIRPDBm > 18 }) {
		t.Errorf("%+v", result.Antennas)
	}
}

func TestRetuneFindsThePowersOfBruteForce(t *testing.T) {
	s := hall()
	s.Target.LevelDBm, s.Antennas.MinEIRPDBm, s.Antennas.MaxEIRPDBm = -45, new(6.0), new(15.0)
	installed := []planner.Antenna{at(9, 8, 15), at(12, 13, 15), at(33, 11, 15), at(52, 7, 15)}
	for i, a := range installed {
		s.Antennas.Installed = append(s.Antennas.Installed, site.Transmitter{ID: fmt.Sprint(i), Place: a.Place, EIRPDBm: &a.EIRPDBm})
	}
	stepsDBm, leastMW := append(s.Antennas.EIRPStepsDBm(), math.Inf(-1)), math.Inf(1)
	for choice := range 5 * 5 * 5 * 5 {
		for i := range installed {
			installed[i].EIRPDBm, choice = stepsDBm[choice%5], choice/5
		}
		if totalMW := (&planner.Plan{Antennas: installed}).TotalPowerMW(); totalMW < leastMW && recountPercent(s, installed, 2500) >= 95.1 {
			leastMW = totalMW
		}
	}
	result := plan(t, s, planner.Options{Method: planner.Retune})
	if got := recountPercent(s, result.Antennas, 20_000); got < 94.9 || result.TotalPowerMW() > leastMW+1e-9 || len(result.Antennas)+len(result.Spare) != 4 || leastMW > 60 {
		t.Errorf("%+v and spare %v give %.2f%%; brute force takes %.1f mW", result.Antennas, result.Spare, got, leastMW)
	}
	s.Target.LevelDBm = -30
	if result := plan(t, s, planner.Options{Method: planner.Retune}); result.TargetMet || len(result.Antennas) != 4 {
		t.Errorf("out of reach: %+v", result)
	}
}

func TestAnAntennaAboveTheCeilingIsNamed(t *testing.T) {
	s := hall()
	s.Floors = append(s.Floors, site.Floor{Name: "top", Outline: s.Floors[0].Outline})
	p := prepare(t, s)
	for place, named := range map[site.Place]bool{
		{Z: new(2.7)}: false, {Z: new(5.7)}: true, {Z: new(-1.0)}: true, {Z: new(9.0), Floor: "top"}: false, {Z: new(27.0), Floor: "top"}: true,
	} {
		place.X, place.Y = 30, 10
		if warnings := evaluate(t, p, planner.Antenna{Place: place}).Warnings; strings.Contains(strings.Join(warnings, ""), "at a height") != named {
			t.Errorf("z %g on %q: %q", *place.Z, place.Floor, warnings)
		}
	}
}
