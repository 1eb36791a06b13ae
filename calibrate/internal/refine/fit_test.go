package refine_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/wallfit/wallfit/calibrate/internal/refine"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

func twoFloors() (*site.Site, []surveys.Reading) {
	s := simulate.Office(1, 2400, 40, 1, 4)
	s.Floors = append(s.Floors, simulate.Office(2, 2400, 40, 1, 0).Floors[0])
	s.Floors[1].Name, s.Transmitters[1].Floor = "first", "first"
	return s, walk(s, simulate.Route(s, 200, 1), 1)
}

func TestLearnsDiminishingLoss(t *testing.T) {
	s, readings := office(150)
	if meanDB, rmsDB := freshErrors(s, refined(t, s, readings)); math.Abs(meanDB) > 0.3 || rmsDB > 2.4 {
		t.Errorf("errors of mean %.2f dB and RMS %.2f, where the noise is 2", meanDB, rmsDB)
	}
}

func TestLearnsTheFloorLoss(t *testing.T) {
	s, readings := twoFloors()
	plain, _ := pathloss.Starting(s)
	plain.FloorLossDB -= 6
	_, model := fitFirst(t, s, &plain, readings, len(readings))
	if meanDB, rmsDB := freshErrors(s, model); math.Abs(meanDB) > 0.5 || rmsDB > 2.7 {
		t.Errorf("from a floor loss 6 dB too low, errors of mean %.2f dB and RMS %.2f", meanDB, rmsDB)
	}
}

// Held-out errors come from the fit's own routes, and maps from a sweep of the stored model.
func TestStoredModelPredictsAsTheFitDoes(t *testing.T) {
	for name, edit := range map[string]func(*site.Site){
		"as it is":     func(*site.Site) {},
		"unknown EIRP": func(s *site.Site) { s.Transmitters[0].EIRPDBm, s.Transmitters[1].EIRPDBm = nil, nil },
		"no walls":     func(s *site.Site) { s.Floors[0].Walls, s.Floors[1].Walls = nil, nil },
		"outside":      func(s *site.Site) { s.Transmitters[0].X = -30 },
		"all pinned": func(s *site.Site) {
			s.Materials = map[string]site.Material{}
			for _, material := range s.WallMaterials() {
				s.Materials[material] = site.Material{Pinned: true}
			}
		},
	} {
		s, readings := twoFloors()
		edit(s)
		fit, model := fitFirst(t, s, nil, readings, len(readings)*3/4)
		data, _ := json.Marshal(model)
		var stored pathloss.Model
		if err := json.Unmarshal(data, &stored); err != nil {
			t.Fatal(err)
		}
		p := stored.On(s)
		for i, r := range readings {
			index := i % len(s.Transmitters)
			tx := s.Transmitters[index]
			gainDB, _ := p.Correction(tx, r.Place)
			got := fit.EIRPDBm(index) - p.LossDB(tx.Place, r.Place) - p.FrequencyLossDB(tx.FrequencyMHz) + gainDB
			if !(math.Abs(got-fit.LevelDBm(i)) < 0.01) {
				t.Fatalf("%s, reading %d: stored %.3f dBm, fitted %.3f", name, i, got, fit.LevelDBm(i))
			}
		}
	}
}

func TestHeldOutLevelsDoNotLeak(t *testing.T) {
	s, readings := office(100)
	_, want := fitFirst(t, s, nil, readings, 300)
	for i := range readings[300:] {
		readings[300+i].LevelDBm += 30
	}
	if _, got := fitFirst(t, s, nil, readings, 300); !reflect.DeepEqual(got, want) {
		t.Error("the model changed with levels that were held out")
	}
}

func TestMultiWallTruthKeepsTheMultiWallModel(t *testing.T) {
	s := simulate.Office(3, 2400, 40, 2, 3)
	world := simulate.NewWorld(s, 3, simulate.Shadowing{SigmaDB: 4, CorrelationM: 4})
	readings := world.Readings(simulate.Route(s, 80, 3), -200, 3)
	_, model := fitFirst(t, s, &world.Truth, readings, len(readings))
	from, places := site.Place{X: 7.3, Y: 20.1}, simulate.Route(s, 100, 4)
	if !slices.EqualFunc(model.On(s).LossesDB(from, places), world.Truth.On(s).LossesDB(from, places), func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		t.Error("a planned antenna's losses differ from the multi-wall ones")
	}
}

func TestCensoredReadingsDoNotFlattenTheModel(t *testing.T) {
	s, readings := office(200)
	const floorDBm = -78
	censored := 0
	for i := range readings {
		if r := &readings[i]; r.LevelDBm <= floorDBm {
			r.LevelDBm, r.BelowFloor = floorDBm, true
			censored++
		}
	}
	if censored < len(readings)/4 {
		t.Fatalf("only %d readings are censored", censored)
	}
	if meanDB, rmsDB := freshErrors(s, refined(t, s, readings)); meanDB < -0.5 || rmsDB > 4 {
		t.Errorf("errors of mean %.2f dB and RMS %.2f", meanDB, rmsDB)
	}
}

func TestBlundersBarelyMoveTheModel(t *testing.T) {
	s, readings := office(150)
	_, cleanDB := freshErrors(s, refined(t, s, readings))
	for i := 0; i < len(readings); i += 21 {
		readings[i].LevelDBm += 40
	}
	if _, rmsDB := freshErrors(s, refined(t, s, readings)); rmsDB > cleanDB+0.15 {
		t.Errorf("an RMS error of %.2f dB, and %.2f without the blunders", rmsDB, cleanDB)
	}
}

func TestTinyAndRepeatedSurveysGiveNumbers(t *testing.T) {
	s, readings := office(10)
	for name, few := range map[string][]surveys.Reading{
		"one": readings[:1], "three": readings[:3], "one spot": slices.Repeat(readings[:1], 50),
		"at the transmitter": {{Tx: "T1", Place: s.Transmitters[0].Place, LevelDBm: -40}},
	} {
		if _, rmsDB := freshErrors(s, refined(t, s, few)); !(rmsDB < 30) {
			t.Errorf("%s: an RMS error of %g dB", name, rmsDB)
		}
	}
}

func TestSameModelOnAnyNumberOfCores(t *testing.T) {
	s, readings := office(60)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := refined(t, s, readings)
	runtime.GOMAXPROCS(8)
	if !reflect.DeepEqual(refined(t, s, readings), want) {
		t.Error("the models differ")
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	s, readings := office(20)
	ctx, cancel := context.WithCancel(t.Context())
	survey, err := refine.New(ctx, s, readings)
	if err != nil {
		t.Fatal(err)
	}
	cancel()
	start, _ := pathloss.Starting(s)
	if _, err := survey.Fit(ctx, &start, []int{0, 1, 2}); !errors.Is(err, context.Canceled) {
		t.Errorf("fitting gave %v", err)
	}
	if _, err := refine.New(ctx, s, readings); !errors.Is(err, context.Canceled) {
		t.Errorf("tracing gave %v", err)
	}
}

func TestTurningAndMovingThePlanChangesLittle(t *testing.T) {
	s, readings := office(100)
	want, _ := fitFirst(t, s, nil, readings, 300)
	turn := func(x, y *float64) {
		sin, cos := math.Sincos(2)
		*x, *y = 5000+cos**x-sin**y, -300+sin**x+cos**y
	}
	s, readings = office(100)
	for i := range s.Floors[0].Walls {
		w := &s.Floors[0].Walls[i]
		turn(&w.A.X, &w.A.Y)
		turn(&w.B.X, &w.B.Y)
	}
	for i := range s.Transmitters {
		turn(&s.Transmitters[i].X, &s.Transmitters[i].Y)
	}
	for i := range readings {
		turn(&readings[i].X, &readings[i].Y)
	}
	got, _ := fitFirst(t, s, nil, readings, 300)
	for i := range readings {
		if math.Abs(got.LevelDBm(i)-want.LevelDBm(i)) > 0.3 {
			t.Fatalf("reading %d: %.2f dBm, and %.2f before", i, got.LevelDBm(i), want.LevelDBm(i))
		}
	}
}

func TestPredictorIsSafeForConcurrentUse(t *testing.T) {
	s, readings := office(30)
	model, places := refined(t, s, readings), simulate.Route(s, 8, 5)
	shared := model.On(s)
	var group sync.WaitGroup
	for _, from := range slices.Repeat(places, 2) {
		group.Go(func() {
			shared.Correction(s.Transmitters[0], from)
			if !slices.Equal(shared.LossesDB(from, places), model.On(s).LossesDB(from, places)) {
				t.Errorf("the losses from %v differ", from)
			}
		})
	}
	group.Wait()
}

func TestAFewPathsThroughAFloorSetItsLoss(t *testing.T) {
	s, readings := twoFloors()
	through := 0
	readings = slices.DeleteFunc(readings, func(r surveys.Reading) bool {
		if (r.Floor == "first") == (r.Tx == s.Transmitters[1].ID) {
			return false
		}
		through++
		return through%40 != 0
	})
	plain, _ := pathloss.Starting(s)
	plain.FloorLossDB -= 6
	_, model := fitFirst(t, s, &plain, readings, len(readings))
	if meanDB, _ := freshErrors(s, model); math.Abs(meanDB) > 1 {
		t.Errorf("from a floor loss 6 dB too low and %d paths through it, a mean error of %.2f dB", through/40, meanDB)
	}
}
