package calibrate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// withCarriers gives each tripod of a walk several transmitters, which read just alike.
func (w simulatedWalk) withCarriers(count int) (*site.Site, []surveys.Reading) {
	s := *w.site
	s.Transmitters = nil
	var readings []surveys.Reading
	for _, tx := range w.site.Transmitters {
		for carrier := range count {
			twin := tx
			twin.ID = fmt.Sprintf("%s-%d", tx.ID, carrier)
			s.Transmitters = append(s.Transmitters, twin)
			for _, r := range w.readings {
				if r.Tx == tx.ID {
					r.Tx = twin.ID
					readings = append(readings, r)
				}
			}
		}
	}
	return &s, readings
}

func TestCarriersOnOneTripodAreOnePosition(t *testing.T) {
	shadowing := simulate.Shadowing{SigmaDB: 6, CorrelationM: 8}
	s, readings := walkOffice(1, 1, 60, shadowing).withCarriers(3)
	if mustFit(t, s, readings, multiWall).NewTransmitterMeasured {
		t.Error("three carriers on one tripod are taken for three tests of a new position")
	}

	w := walkOffice(2, 3, 60, shadowing)
	s, readings = w.withCarriers(3)
	for _, model := range []string{calibrate.MultiWall, calibrate.Refined} {
		single := mustFit(t, w.site, w.readings, calibrate.Options{Model: model})
		triple := mustFit(t, s, readings, calibrate.Options{Model: model})
		if !triple.NewTransmitterMeasured || triple.NewTransmitterRMSEDB < single.NewTransmitterRMSEDB-0.2 {
			t.Errorf("%s: copies of each transmitter take the error for a new one from %.2f to %.2f dB", model, single.NewTransmitterRMSEDB, triple.NewTransmitterRMSEDB)
		}
	}
}

// Long shadows that belong to one transmitter tempt the refined model to blame single walls for them.
func TestAutoTakesNoModelThatIsClearlyWorseForNewTransmitters(t *testing.T) {
	for seed := range uint64(3) {
		w := walkOffice(seed, 3, 80, simulate.Shadowing{SigmaDB: 7, CorrelationM: 10})
		result := mustFit(t, w.site, w.readings, calibrate.Options{})
		byModel := map[string]float64{}
		for _, c := range result.Compared {
			byModel[c.Model] = c.NewTransmitterRMSEDB
		}
		bestDB := min(byModel[calibrate.MultiWall], byModel[calibrate.Refined])
		if !(bestDB > 0) || byModel[result.Model] > 1.06*bestDB {
			t.Errorf("seed %d: %s is chosen from %+v", seed, result.Model, result.Compared)
		}
	}
}

func TestOneTransmitterIsNotTakenAtItsWord(t *testing.T) {
	w := walkOffice(1, 1, 100, simulate.Shadowing{SigmaDB: 5, CorrelationM: 2})
	result := mustFit(t, w.site, w.readings, multiWall)
	near(t, "the error for a new transmitter over that at new places", result.NewTransmitterRMSEDB/result.HeldOutRMSEDB, 1.3, 0.01)
	w = walkOffice(1, 6, 100, simulate.Shadowing{SigmaDB: 5, CorrelationM: 2})
	several := mustFit(t, w.site, w.readings, multiWall)
	near(t, "that error from six", several.NewTransmitterRMSEDB, 5.05, 0.4)
	if one, six := result.PathLoss.Errors.WholeDB, several.PathLoss.Errors.WholeDB; !(six > 0 && one > 2*six) {
		t.Errorf("the model as a whole is uncertain by %.2f dB from one position, and %.2f from six", one, six)
	}
}

func TestWhatErrorsShareIsLearntFromTheWalk(t *testing.T) {
	for _, wantShared := range []float64{0, 0.6} {
		const sigmaDB = 5
		w := walkOffice(1, 5, 200, simulate.Shadowing{SigmaDB: sigmaDB * math.Sqrt(1-wantShared), CorrelationM: 1})
		random, ofPlaceDB := rand.New(rand.NewPCG(1, 1)), map[string]float64{}
		for i, r := range w.readings {
			if _, drawn := ofPlaceDB[r.Point]; !drawn {
				ofPlaceDB[r.Point] = sigmaDB * math.Sqrt(wantShared) * random.NormFloat64()
			}
			w.readings[i].LevelDBm += ofPlaceDB[r.Point]
		}
		model, _, _ := mustFit(t, w.site, w.readings, multiWall).ForPlanning()
		near(t, "the shared variance", model.Errors.SharedVariance, wantShared, 0.15)
	}
}

func TestLikenessFollowsTheShadowing(t *testing.T) {
	likenessM := func(correlationM float64) float64 {
		w := walkOffice(1, 2, 250, simulate.Shadowing{SigmaDB: 5, CorrelationM: correlationM})
		return mustFit(t, w.site, w.readings, multiWall).PathLoss.Errors.LikenessM
	}
	near(t, "the likeness of shadows 0.3 m long", likenessM(0.3), 1, 0.5)
	near(t, "the likeness of shadows 6 m long", likenessM(6), 6, 3)
}

func TestAHeldOutLinkIsNotLearntFromItsReverse(t *testing.T) {
	s := simulate.Office(1, 880, 48, 2, 8)
	var nodes []site.Place
	for _, tx := range s.Transmitters {
		nodes = append(nodes, tx.Place)
	}
	readings := simulate.NewWorld(s, 1, mild).Readings(nodes, -200, 1)
	heldOutDBm := func() float64 { return mustFit(t, s, readings, multiWall).Rows[5].HeldOutDBm } // T6, where T1 stands
	before := heldOutDBm()
	readings[5*len(nodes)].LevelDBm += 3 // T1, where T6 stands
	if after := heldOutDBm(); after != before {
		t.Errorf("its reverse moves a held-out level from %.3f to %.3f dBm", before, after)
	}
}

func TestTheOnlyKnownEIRPIsNotHeldAgainstTheModel(t *testing.T) {
	s := simulate.Office(1, 880, 48, 2, 3)
	truth, _ := pathloss.Starting(s)
	truth.LossAt1mDB += 15
	readings := simulate.WorldOf(s, truth, 1, mild).Readings(simulate.Route(s, 60, 1), -200, 1)
	s.Transmitters[1].EIRPDBm, s.Transmitters[2].EIRPDBm = nil, nil
	near(t, "the error for a new transmitter", mustFit(t, s, readings, multiWall).NewTransmitterRMSEDB, mild.SigmaDB, 0.5)
}
