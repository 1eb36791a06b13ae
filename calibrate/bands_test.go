package calibrate_test

import (
	"encoding/json"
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

var plainFit = calibrate.Options{Model: calibrate.MultiWall}

// twoStoreys is 40 x 10 m, with a brick wall across it every 10 m, and serves 2400 and 5700 MHz.
func twoStoreys(t *testing.T) *site.Site {
	t.Helper()
	s := site.New("", 2400)
	s.Bands = []site.Band{{Name: "high", FrequencyMHz: 5700}}
	var walls []site.Wall
	for x := 10.0; x < 40; x += 10 {
		walls = append(walls, site.Wall{A: site.Point{X: x}, B: site.Point{X: x, Y: 10}, Material: "brick"})
	}
	outline := []site.Polygon{{{}, {X: 40}, {X: 40, Y: 10}, {Y: 10}}}
	s.Floors = []site.Floor{{Name: "ground", Walls: walls, Outline: outline}, {Name: "first", Walls: walls, Outline: outline}}
	s.Transmitters = []site.Transmitter{{ID: "T1", Place: site.Place{X: 4, Y: 5}, EIRPDBm: new(10.0)}, {ID: "T2", Place: site.Place{X: 27, Y: 3}, EIRPDBm: new(10.0)}}
	if err := s.Prepare(); err != nil {
		t.Fatal(err)
	}
	return s
}

// walkIn simulates a walk of both floors in one band, with those true losses.
func walkIn(s *site.Site, frequencyMHz, brickDB, floorDB float64) []surveys.Reading {
	inBand := s.InBand(site.Band{FrequencyMHz: frequencyMHz})
	truth, _ := pathloss.Starting(inBand)
	truth.WallLossDB["brick"], truth.FloorLossDB = brickDB, floorDB
	var places []site.Place
	for i := range 160 {
		places = append(places, site.Place{X: 0.5 + float64(i%20)*2, Y: 1 + float64(i/20%4)*2.5, Floor: s.Floors[i/80].Name})
	}
	readings := simulate.WorldOf(inBand, truth, 1, simulate.Shadowing{SigmaDB: 1, CorrelationM: 1}).Readings(places, -150, uint64(frequencyMHz))
	for i := range readings {
		readings[i].FrequencyMHz = frequencyMHz
	}
	return readings
}

func fitOf(t *testing.T, s *site.Site, readings []surveys.Reading) *calibrate.Result {
	t.Helper()
	result, err := calibrate.Fit(t.Context(), s, readings, plainFit)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestEachBandHasItsOwnLossesAndKeepsThemInJSON(t *testing.T) {
	s := twoStoreys(t)
	readings := slices.Concat(walkIn(s, 5700, 9, 22), walkIn(s, 2400, 5, 14))
	fitted := fitOf(t, s, readings)
	var result calibrate.Result
	if data, err := json.Marshal(fitted); err != nil || json.Unmarshal(data, &result) != nil {
		t.Fatal(err)
	}
	for i, want := range [][2]float64{{5, 14}, {9, 22}} {
		if b := result.Bands[i]; !b.Walked || math.Abs(b.Materials[0].LossDB-want[0]) > 0.6 || math.Abs(b.FloorLossDB-want[1]) > 0.6 {
			t.Errorf("got %+v, want %v", b, want)
		}
	}
	levels := result.On(s)
	for i, reading := range readings {
		tx, _ := s.Transmitter(reading.Tx)
		tx.FrequencyMHz = reading.FrequencyMHz
		if levelsDBm, _ := levels.At(tx, []site.Place{reading.Place}); math.Abs(levelsDBm[0]-fitted.Rows[i].SimulatedDBm) > 1e-6 {
			t.Fatalf("reading %d is predicted at %g dBm, and was fitted at %g", i, levelsDBm[0], fitted.Rows[i].SimulatedDBm)
		}
	}
}

func TestABandThatCrossesNoFloorBorrowsItsLoss(t *testing.T) {
	s := twoStoreys(t)
	ground := slices.DeleteFunc(walkIn(s, 5700, 9, 9), func(r surveys.Reading) bool { return r.Floor != "ground" })
	alone, together := fitOf(t, s, ground), fitOf(t, s, slices.Concat(ground, walkIn(s, 2400, 5, 8)))
	if alone.Bands[1].FloorLossDB < 21 || math.Abs(together.Bands[1].FloorLossDB-9) > 2 {
		t.Errorf("a floor of 9 dB is %.1f dB alone, and %.1f beside the other band", alone.Bands[1].FloorLossDB, together.Bands[1].FloorLossDB)
	}
}

func TestABandThatWasNotWalkedIsCarriedWithAWiderError(t *testing.T) {
	s := twoStoreys(t)
	result := fitOf(t, s, walkIn(s, 2400, 5, 14))
	high := result.InBand(s, 5700)
	low, _ := pathloss.Catalogue("brick", 2400)
	top, _ := pathloss.Catalogue("brick", 5700)
	if gotDB, wantDB := high.PathLoss.WallLossDB["brick"], result.PathLoss.WallLossDB["brick"]*top.LossDB/low.LossDB; math.Abs(gotDB-wantDB) > 0.05 {
		t.Errorf("brick is carried to %g dB, want %g", gotDB, wantDB)
	}
	if gotDB := high.PathLoss.LossAt1mDB - result.PathLoss.LossAt1mDB; math.Abs(gotDB-7.513) > 0.001 {
		t.Errorf("the loss at 1 m grew by %g dB", gotDB)
	}
	if result.Bands[1].Walked || high.CarriedFromMHz != 2400 || high.NewTransmitterRMSEDB < result.NewTransmitterRMSEDB+1 {
		t.Errorf("%+v", result.Bands)
	}
	if back := high.InBand(s, 2400); back.CarriedFromMHz != 0 || back.PathLoss.WallLossDB["brick"] != result.PathLoss.WallLossDB["brick"] {
		t.Errorf("the walked band is lost: %+v", back)
	}
}

func TestAReferenceReadingFixesTheLevelOfAnUncalibratedReceiver(t *testing.T) {
	const receiverOffDB = -17
	s := twoStoreys(t)
	readings := append(walkIn(s, 2400, 5, 14), surveys.Reading{
		Point: "Reference 1", Tx: "T1", Place: site.Place{X: 6, Y: 5}, LevelDBm: 10 - 40.05 - 6.02, // Friis, at 2 m
	})
	for i := range readings {
		readings[i].LevelDBm += receiverOffDB
	}
	for name, eirpDBm := range map[string]*float64{"unknown": nil, "given": new(10.0)} {
		s.Transmitters[0].EIRPDBm, s.Transmitters[1].EIRPDBm = eirpDBm, nil
		result := fitOf(t, s, readings)
		model, _, _ := result.ForPlanning()
		if !result.Evidence.EIRPKnown || math.Abs(model.LossAt1mDB-40.05) > 1 || model.Errors.WholeDB < 3 {
			t.Errorf("%s: %+v, and a loss at 1 m of %.1f ± %.1f dB", name, result.Evidence, model.LossAt1mDB, model.Errors.WholeDB)
		}
	}
	s.Transmitters[0].EIRPDBm = nil
	readings[len(readings)-1].LevelDBm -= 15
	if blocked := fitOf(t, s, readings); blocked.Evidence.EIRPKnown || !strings.Contains(strings.Join(blocked.Warnings, "\n"), "this reference is -15 dB") {
		t.Errorf("a reference behind a body gave %+v and %q", blocked.Evidence, blocked.Warnings)
	}
	readings[len(readings)-1].X = 11
	result := fitOf(t, s, readings)
	model, _, _ := result.ForPlanning()
	if result.Evidence.EIRPKnown || model.LossAt1mDB < 45 || !strings.Contains(strings.Join(result.Warnings, "\n"), "ordinary reading") {
		t.Errorf("a reference behind a wall gave %+v and %q", result.Evidence, result.Warnings)
	}
}

func TestTheFitTakesOutATestTransmittersPatternAndHeight(t *testing.T) {
	s := twoStoreys(t)
	s.AntennaTypes = map[string]site.AntennaType{"panel": {GainDBi: new(9.0), BeamwidthDeg: 50}}
	s.Transmitters[1].Aim, s.Transmitters[0].Z = site.Aim{Type: "panel", AzimuthDeg: 90}, new(9.0)
	if err := s.Prepare(); err != nil {
		t.Fatal(err)
	}
	readings := walkIn(s, 2400, 5, 14)
	aimed := fitOf(t, s, readings)
	s.Transmitters[1].Aim, s.Transmitters[0].Z = site.Aim{}, nil
	if bare := fitOf(t, s, readings); aimed.HeldOutRMSEDB > 1.5 || bare.HeldOutRMSEDB < 3 {
		t.Errorf("the error is %.2f dB with them, and %.2f without", aimed.HeldOutRMSEDB, bare.HeldOutRMSEDB)
	}
}
