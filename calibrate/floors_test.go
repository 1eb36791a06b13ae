package calibrate_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// block is an office of like floors named A, B and so on, with a transmitter on each of the floors given.
func block(floors int, transmitterFloors ...string) *site.Site {
	s := simulate.Office(3, 1800, 30, 1, len(transmitterFloors))
	s.Floors = slices.Repeat(s.Floors, floors)
	for i := range s.Floors {
		s.Floors[i].Name = string(rune('A' + i))
	}
	for i, floor := range transmitterFloors {
		s.Transmitters[i].Floor = floor
	}
	return s
}

func onFloor(s *site.Site, floor string, count int) []site.Place {
	return slices.DeleteFunc(simulate.Route(s, count*len(s.Floors), 1), func(p site.Place) bool { return p.Floor != floor })
}

func TestTheFloorCurveIsFittedAndNoPowerIsBlamed(t *testing.T) {
	s := block(6, "A", "B", "C", "D", "E", "F")
	truth, _ := pathloss.Starting(s)
	truth.FloorLossDB, truth.FurtherFloorsDB = 16, -10
	result := mustFit(t, s, simulate.WorldOf(s, truth, 1, mild).Readings(onFloor(s, "B", 40), -200, 1), multiWall)
	for floors, wantDB := range map[int]float64{1: 16, 2: 16 + 6*0.832, 3: 16 + 6*1.382} {
		near(t, "the loss through floors", result.PathLoss.FloorsLossDB(floors), wantDB, 1)
	}
	if len(result.Blunders) > 0 {
		t.Errorf("sound transmitters are blamed: %q", result.Blunders)
	}
}

// Between floors, these levels fall slowly with distance and take no notice of walls, as when a stairwell carries them.
func TestPathsBetweenFloorsLeaveTheOwnFloorAlone(t *testing.T) {
	s := block(2, "A", "A", "B")
	world, paths := simulate.NewWorld(s, 1, simulate.Shadowing{}), s.Paths()
	walk := func(seed uint64) []surveys.Reading {
		readings := world.Readings(simulate.Route(s, 120, seed), -200, seed)
		for i, r := range readings {
			tx, _ := s.Transmitter(r.Tx)
			if path := paths.Between(tx.Place, r.Place); path.Floors > 0 {
				readings[i].LevelDBm = -70 - 8*math.Log10(path.DistanceM) + math.Sin(float64(i*i))
			}
		}
		return readings
	}
	predictor := mustFit(t, s, walk(1), calibrate.Options{}).PathLoss.On(s)
	var squares, counts [2]float64 // by floors passed
	for _, r := range walk(2) {
		tx, _ := s.Transmitter(r.Tx)
		errorDB, floors := r.LevelDBm-predictor.LevelDBm(pathloss.SourceOf(s, tx), r.Place), paths.Between(tx.Place, r.Place).Floors
		squares[floors] += errorDB * errorDB
		counts[floors]++
	}
	near(t, "the error on a transmitter's own floor", math.Sqrt(squares[0]/counts[0]), 0, 2.5)
	near(t, "the error through a floor", math.Sqrt(squares[1]/counts[1]), 0, 1.5)
}

func TestAFloorLossThatHidesBehindAnEIRPIsNamedAndSettled(t *testing.T) {
	s := block(2, "A", "B")
	world := simulate.NewWorld(s, 1, mild)
	readings := world.Readings(onFloor(s, "A", 40), -200, 1)
	if warns(mustFit(t, s, readings, multiWall), "floor_loss_db") {
		t.Error("with both EIRPs known, the floor loss is in doubt")
	}

	s.Transmitters[1].EIRPDBm = nil
	result := mustFit(t, s, readings, multiWall)
	if !warns(result, "floor_loss_db: inseparable: the walk cannot tell it apart from a transmitter's unknown EIRP") || result.PathLoss.Measured.Floors != 0 {
		t.Errorf("reach %+v, and %q", result.PathLoss.Measured, result.Warnings)
	}
	route, err := calibrate.Suggest(t.Context(), s, readings, calibrate.SuggestOptions{Tx: []string{"T2"}, Count: 4})
	if err != nil || route.Enough || !strings.Contains(route.Verdict, "floor loss is not settled") {
		t.Fatal(route, err)
	}
	more := slices.DeleteFunc(world.Readings(route.Places, -200, 2), func(r surveys.Reading) bool { return r.Tx != "T2" })
	result = mustFit(t, s, append(readings, more...), multiWall)
	near(t, "the floor loss after the four readings", result.PathLoss.FloorLossDB, world.Truth.FloorLossDB, 2.5)
	if warns(result, "floor_loss_db") {
		t.Errorf("%q", result.Warnings)
	}
}

func TestSuggestAsksForReadingsAboveAndBelow(t *testing.T) {
	s := block(4, "B")
	world := simulate.NewWorld(s, 1, mild)
	readings := world.Readings(onFloor(s, "B", 100), -200, 1)
	for round := range 2 {
		route, err := calibrate.Suggest(t.Context(), s, readings, calibrate.SuggestOptions{Tx: []string{"T1"}, Count: 12})
		if err != nil {
			t.Fatal(err)
		}
		counts := map[string]int{}
		for _, place := range route.Places {
			counts[place.Floor]++
		}
		if asks := strings.Contains(route.Verdict, "floors A and C"); asks != (round == 0) || asks && min(counts["A"], counts["C"]) < 4 {
			t.Errorf("route %d has %v: %s", round+1, counts, route.Verdict)
		}
		readings = append(readings, world.Readings(route.Places, -200, 2)...)
	}
}
