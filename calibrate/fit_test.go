package calibrate_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.3f, want %.3f ± %g", what, got, want, tolerance)
	}
}

func materialOf(r *calibrate.Result, name string) calibrate.Material {
	return r.Materials[slices.IndexFunc(r.Materials, func(m calibrate.Material) bool { return m.Name == name })]
}

func warns(r *calibrate.Result, words string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

var mild = simulate.Shadowing{SigmaDB: 2, CorrelationM: 0.1}

func TestARichWalkAgreesWithPlainLeastSquares(t *testing.T) {
	w := walkOffice(1, 2, 400, mild)
	names, paths := w.site.WallMaterials(), w.site.Paths()
	design, losses := mat.NewDense(len(w.readings), 2+len(names), nil), mat.NewVecDense(len(w.readings), nil)
	for i, r := range w.readings {
		tx, _ := w.site.Transmitter(r.Tx)
		path, row := paths.Between(tx.Place, r.Place), design.RawRowView(i)
		row[0], row[1] = 1, 10*math.Log10(max(path.DistanceM, 1))
		for _, wall := range path.Walls {
			row[2+slices.Index(names, w.site.Floors[0].Walls[wall.Wall].Material)]++
		}
		losses.SetVec(i, *tx.EIRPDBm-r.LevelDBm)
	}
	var plain mat.VecDense
	if err := plain.SolveVec(design, losses); err != nil {
		t.Fatal(err)
	}
	result := mustFit(t, w.site, w.readings, multiWall)
	near(t, "the loss at 1 m", result.PathLoss.LossAt1mDB, plain.AtVec(0), 0.1)
	near(t, "the exponent", result.Exponent, plain.AtVec(1), 0.01)
	for i, m := range result.Materials {
		near(t, m.Name, m.LossDB, plain.AtVec(2+i), 0.05)
	}
	if len(result.Warnings) > 0 {
		t.Errorf("clean readings give %q", result.Warnings)
	}
}

func TestEachModelIsFoundInItsOwnData(t *testing.T) {
	s := simulate.Office(2, 880, 48, 2, 2)
	walls := func(lossDB float64) map[string]float64 {
		return map[string]float64{"brick": lossDB, "concrete": lossDB, "door": lossDB, "glass": lossDB, "plasterboard": lossDB}
	}
	for name, truth := range map[string]pathloss.Model{
		calibrate.OneSlope:     {LossAt1mDB: 35, Exponent: 3.2, WallLossDB: walls(0)},
		calibrate.DualSlope:    {LossAt1mDB: 35, Exponent: 2, BreakM: 15, FarExponent: 5, WallLossDB: walls(0)},
		calibrate.MotleyKeenan: {LossAt1mDB: 35, Exponent: 2.2, WallLossDB: walls(4)},
	} {
		truth.FrequencyMHz = 880
		result := mustFit(t, s, simulate.WorldOf(s, truth, 1, mild).Readings(simulate.Route(s, 200, 1), -200, 1), calibrate.Options{})
		if result.Model != name || warns(result, "blind to walls") == (name == calibrate.MotleyKeenan) {
			t.Errorf("%s data gives %s, %v, %q", name, result.Model, result.Compared, result.Warnings)
		}
		near(t, name+"'s exponent", result.Exponent, truth.Exponent, 0.2)
		near(t, name+"'s break point", result.PathLoss.BreakM, truth.BreakM, 2)
		near(t, name+"'s brick", result.PathLoss.WallLossDB["brick"], truth.WallLossDB["brick"], 0.2)
		for _, v := range result.OwnValues {
			if !(v.Low < v.Value && v.Value < v.High) {
				t.Errorf("%s has no interval: %+v", name, v)
			}
		}
	}
}

func TestFloorLossAndUnknownEIRPsAreRecovered(t *testing.T) {
	s := simulate.Office(3, 1800, 30, 1, 2)
	for _, name := range []string{"first", "second"} {
		s.Floors = append(s.Floors, s.Floors[0])
		s.Floors[len(s.Floors)-1].Name = name
	}
	s.Transmitters[1].EIRPDBm, s.Transmitters[1].FrequencyMHz = new(-17.0), 1950
	world := simulate.NewWorld(s, 3, mild)
	readings := world.Readings(simulate.Route(s, 450, 3), -200, 3)
	for i := range readings {
		readings[i].AntennaGainDBi, readings[i].CableLossDB, readings[i].LevelDBm = 5, 2, readings[i].LevelDBm+3
	}
	s.Transmitters[1].EIRPDBm = nil
	s.Transmitters = append(s.Transmitters, site.Transmitter{ID: "unheard"})
	result := mustFit(t, s, readings, multiWall)
	near(t, "the floor loss", result.PathLoss.FloorLossDB, world.Truth.FloorLossDB, 0.5)
	near(t, "the loss at 1 m", result.PathLoss.LossAt1mDB, world.Truth.LossAt1mDB, 1.2)
	near(t, "T2's EIRP", result.EIRPDBm["T2"], -17, 0.5)
	near(t, "an unheard transmitter's EIRP", result.EIRPDBm["unheard"], -8.5, 0.3)
	if model, _, _ := result.ForPlanning(); model.AtLeastFreeSpace {
		t.Error("planning ignores a loss at 1 m that was measured")
	}

	s.Transmitters[0].EIRPDBm = nil
	model, _, warnings := mustFit(t, s, readings, multiWall).ForPlanning()
	if !model.AtLeastFreeSpace || model.LossAt1mDB < pathloss.FreeSpaceAt1mDB(1800) || len(warnings) != 1 {
		t.Errorf("with no EIRP known, planning gets %+v and %q", model, warnings)
	}
}

// corridor has a transmitter at x = 0, and levels that lose wallsDB at x = 10, where two materials stand together.
func corridor(points int, wallsDB float64) (*site.Site, []surveys.Reading) {
	s := site.New("corridor", 880)
	wall := func(x float64, material string) site.Wall {
		return site.Wall{A: site.Point{X: x, Y: -9}, B: site.Point{X: x, Y: 9}, Material: material}
	}
	s.Floors = []site.Floor{{Name: "ground", Walls: []site.Wall{wall(10.001, "brick"), wall(10.02, "plasterboard"), wall(-5, "glass")}}}
	s.Transmitters = []site.Transmitter{{ID: "T1", EIRPDBm: new(0.0)}}
	var readings []surveys.Reading
	for i := range points {
		x := 1 + 20*float64(i)/float64(points)
		levelDBm := -pathloss.FreeSpaceAt1mDB(880) - 20*math.Log10(x) + math.Sin(float64(i*i))
		if x > 10 {
			levelDBm -= wallsDB
		}
		readings = append(readings, surveys.Reading{Tx: "T1", Place: site.Place{X: x}, LevelDBm: levelDBm, File: "walk.csv", Line: i + 2})
	}
	return s, readings
}

func TestWhatAWalkCannotShowIsSaid(t *testing.T) {
	s, readings := corridor(50, 12)
	result := mustFit(t, s, readings, multiWall)
	brick, board, glass := materialOf(result, "brick"), materialOf(result, "plasterboard"), materialOf(result, "glass")
	near(t, "the two walls together", brick.LossDB+board.LossDB, 12, 1)
	if !strings.Contains(brick.Note, "apart from plasterboard") || !strings.Contains(board.Note, "apart from brick") || brick.HighDB-brick.LowDB < 3 {
		t.Errorf("walls that are always crossed together give %+v and %+v", brick, board)
	}
	if glass.LossDB != glass.StartDB || !warns(result, "glass: no path crosses it") {
		t.Errorf("a wall that is never crossed gives %+v", glass)
	}

	s.Materials = map[string]site.Material{"plasterboard": {LossDB: new(1.5), Pinned: true}}
	s.Model = site.ModelValues{Exponent: new(2.0), Pinned: []string{"exponent"}}
	result = mustFit(t, s, readings, multiWall)
	near(t, "brick beside a pinned wall", materialOf(result, "brick").LossDB, 10.5, 0.5)
	if materialOf(result, "plasterboard").LossDB != 1.5 || result.Exponent != 2 || warns(result, "inseparable") {
		t.Errorf("pins give %+v", result)
	}
}

func TestAWalkOverrulesAWrongCatalogue(t *testing.T) {
	s := simulate.Office(1, 880, 48, 2, 1)
	truth, _ := pathloss.Starting(s)
	truth.WallLossDB["glass"] = 15 // coated
	readings := simulate.WorldOf(s, truth, 1, simulate.Shadowing{SigmaDB: 4, CorrelationM: 0.1}).Readings(simulate.Route(s, 150, 1), -200, 1)
	near(t, "glass", materialOf(mustFit(t, s, readings, multiWall), "glass").LossDB, 15, 1)
}

func TestNoLossIsNegative(t *testing.T) {
	s, readings := corridor(100, -4)
	for _, m := range mustFit(t, s, readings, multiWall).Materials {
		if m.LowDB < 0 || m.LossDB < m.LowDB || m.HighDB <= m.LossDB {
			t.Errorf("%+v", m)
		}
	}
}

func TestAThinWalkGivesSaneNumbers(t *testing.T) {
	for seed := range uint64(20) {
		w := walkOffice(seed, 1, 6, simulate.Shadowing{SigmaDB: 6, CorrelationM: 3})
		result := mustFit(t, w.site, w.readings, calibrate.Options{})
		if result.Exponent < 1.4 || result.Exponent > 4 || !warns(result, "walk more") || !(result.HeldOutRMSEDB < 40) {
			t.Errorf("seed %d: %+v", seed, result)
		}
		for _, m := range result.Materials {
			near(t, m.Name, m.LossDB, m.StartDB, 1.5*max(6, m.StartDB)) // three σ of the prior
		}
	}
}

func TestBadReadings(t *testing.T) {
	s, readings := corridor(40, 5)
	readings[3].LevelDBm, readings[5].X = 60, math.NaN()
	result := mustFit(t, s, readings, multiWall)
	if result.Readings != 38 || !result.Rows[3].LeftOut || !warns(result, "walk.csv line 5: 60 dBm is more") || !warns(result, "walk.csv line 7") {
		t.Errorf("%d readings, and %q", result.Readings, result.Warnings)
	}
	if _, err := calibrate.Fit(t.Context(), s, readings[:5], multiWall); !errors.As(err, new(calibrate.TooFewError)) {
		t.Errorf("four readings give %v", err)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := calibrate.Fit(stopped, s, readings, multiWall); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gives %v", err)
	}
	readings[0].Tx = "T9"
	if _, err := calibrate.Fit(t.Context(), s, readings, multiWall); err == nil || !strings.Contains(err.Error(), `walk.csv line 2: transmitter "T9"`) {
		t.Errorf("an unknown transmitter gives %v", err)
	}
}

func TestReadingsAllAtOnePlaceStillFit(t *testing.T) {
	s, readings := corridor(40, 5)
	for i := range readings {
		readings[i].X, readings[i].LevelDBm = 4, -50
	}
	for _, model := range calibrate.Models() {
		result := mustFit(t, s, readings, calibrate.Options{Model: model})
		levelsDBm, _ := result.On(s).At(s.Transmitters[0], []site.Place{{X: 4}})
		near(t, model, levelsDBm[0], -50, 0.5)
	}
}

func TestAnUndeclaredNoiseFloorIsNoticed(t *testing.T) {
	w := walkOffice(4, 2, 200, simulate.Shadowing{SigmaDB: 4, CorrelationM: 3})
	floorDBm := *w.floorUnder(0.25)
	for name, jitterDB := range map[string]float64{"clamped": 0, "noisy": 1} {
		readings := slices.Clone(w.readings)
		for i := range readings {
			readings[i].LevelDBm = max(readings[i].LevelDBm, floorDBm+jitterDB*math.Sin(float64(i*i)))
		}
		if !warns(mustFit(t, w.site, readings, multiWall), "--noise-floor") {
			t.Errorf("a %s floor goes unnoticed", name)
		}
		if warns(mustFit(t, w.site, readings, calibrate.Options{Model: calibrate.MultiWall, NoiseFloorDBm: new(floorDBm + jitterDB)}), "--noise-floor") {
			t.Errorf("a %s floor that was declared gets a warning", name)
		}
	}
}

func TestLevelsRepeatTheFitOnAnyNumberOfCores(t *testing.T) {
	w := walkOffice(5, 3, 60, simulate.Shadowing{SigmaDB: 4, CorrelationM: 5})
	for _, model := range calibrate.Models() {
		result := mustFit(t, w.site, w.readings, calibrate.Options{Model: model})
		levels := result.On(w.site)
		for i, r := range w.readings[:30] {
			tx, _ := w.site.Transmitter(r.Tx)
			levelsDBm, _ := levels.At(tx, []site.Place{r.Place})
			near(t, model, levelsDBm[0], result.Rows[i].SimulatedDBm, 0.05)
		}
	}
	several := mustFit(t, w.site, w.readings, calibrate.Options{})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if one := mustFit(t, w.site, w.readings, calibrate.Options{}); !reflect.DeepEqual(one, several) {
		t.Error("one core gives another result")
	}
}

// A held-out level must owe nothing to its own reading, not even through the choice of model.
func TestHeldOutLevelsIgnoreTheirOwnReadings(t *testing.T) {
	w := walkOffice(6, 2, 60, simulate.Shadowing{SigmaDB: 4, CorrelationM: 3})
	before := mustFit(t, w.site, w.readings, calibrate.Options{})
	w.readings[17].LevelDBm -= 6
	after := mustFit(t, w.site, w.readings, calibrate.Options{})
	if before.Rows[17].HeldOutDBm != after.Rows[17].HeldOutDBm || before.Rows[17].SimulatedDBm == after.Rows[17].SimulatedDBm {
		t.Errorf("from %+v to %+v", before.Rows[17], after.Rows[17])
	}
}
