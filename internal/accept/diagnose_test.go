package accept

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// systemIn puts antennas of one EIRP at places, in a model of 40 dB at 1 m and the given exponent.
func systemIn(l *Layout, exponent, eirpDBm, sigmaDB float64, places ...site.Place) *System {
	model, _ := pathloss.Starting(l.Site)
	model.Exponent, model.LossAt1mDB = exponent, 40
	system := &System{From: "the plan", Bands: []SystemBand{{Predictor: model.On(l.Site), SigmaDB: sigmaDB, Errors: pathloss.UsualErrors()}}}
	for i, place := range places {
		system.IDs = append(system.IDs, fmt.Sprint("A", i+1))
		system.Bands[0].Sources = append(system.Bands[0].Sources, pathloss.Source{Place: place, EIRPDBm: eirpDBm})
	}
	return system
}

func TestDiagnosis(t *testing.T) {
	l := lay(t, "")
	places := []site.Place{{X: 12, Y: 10}, {X: 38, Y: 10}, {X: 12, Y: 30}, {X: 38, Y: 30}}
	system := systemIn(l, 6, 22, 3, places...)
	system.Branches = []Branch{{ID: "S2", Name: "splitter S2", Antennas: []int{1, 3}}, {ID: "S1", Name: "splitter S1", Antennas: []int{0, 1, 2, 3}}}
	for _, c := range []struct {
		lossesDB [4]float64
		blamed   []string
		text     string
	}{
		{[4]float64{}, nil, "mean"},
		{[4]float64{0, 0, 99, 0}, []string{"A3"}, "antenna A3 being dead"},
		{[4]float64{0, 12, 0, 0}, []string{"A2"}, "antenna A2 being about 12 dB weak"},
		{[4]float64{0, 99, 0, 99}, []string{"S2"}, "splitter S2, which feeds A2 and A4, being dead"},
		{[4]float64{99, 0, 0, 99}, []string{"A1", "A4"}, "should bring back"},
		{[4]float64{20, 20, 20, 20}, []string{"source"}, "the source"},
		{[4]float64{6, 6, 6, 6}, nil, "dB more everywhere"},
	} {
		random, test := rand.New(rand.NewPCG(1, 1)), &Test{}
		for _, cell := range l.Route() {
			totalMW := 0.0
			for a, place := range places {
				totalMW += power.Milliwatts(22 - c.lossesDB[a] - 40 - 60*math.Log10(apartM(place.Point(), cell.At)))
			}
			levelDBm := power.DBm(totalMW) + 2*random.NormFloat64()
			test.Readings = append(test.Readings, surveys.Reading{Place: cell.Place(), LevelDBm: max(levelDBm, -100), BelowFloor: levelDBm < -100})
		}
		r := l.Judge(test)
		must(0, r.Diagnose(t.Context(), system))(t)
		var blamed []string
		for _, suspect := range r.Diagnosis.Blamed {
			blamed = append(blamed, suspect.ID)
		}
		slices.Sort(blamed)
		if text := strings.Join(r.Diagnosis.Text, " "); !slices.Equal(blamed, c.blamed) || !strings.Contains(text, c.text) {
			t.Errorf("losses of %v: %s, and blamed %q: %s", c.lossesDB, r.Verdict, blamed, text)
		}
		if raiseDB := r.Diagnosis.RaiseDB; raiseDB != nil && c.blamed == nil {
			for i := range test.Readings {
				test.Readings[i].LevelDBm += *raiseDB
			}
			if again := l.Judge(test); again.Verdict != "pass" {
				t.Errorf("with %g dB more it is still %s", *raiseDB, again.Verdict)
			}
		}
	}
}

func TestALossEverywherePointsToTheSourceOrTheReceiver(t *testing.T) {
	l := lay(t, "")
	system := systemIn(l, 0, -38, 8, site.Place{X: 12, Y: 10}, site.Place{X: 38, Y: 30}) // -75 dBm everywhere
	system.Unproven, system.Bands[0].Errors.WholeDB = true, 10
	for levelDBm, want := range map[float64]bool{-90: true, -83: true, -78: false} {
		test := &Test{}
		for _, cell := range l.Route() {
			test.Readings = append(test.Readings, at(cell.At.X, cell.At.Y, levelDBm))
		}
		r := l.Judge(test)
		must(0, r.Diagnose(t.Context(), system))(t)
		if text := r.Diagnosis.Text[0]; (strings.Contains(text, "the source") && strings.Contains(text, "the receiver")) != want {
			t.Errorf("at %g dBm: %s", levelDBm, text)
		}
	}
}

// With a level that does not fall with distance, every cell fails on its own with one chance, which is binomial.
func TestChanceOfPassingEqualsTheBinomial(t *testing.T) {
	const sigmaDB = 6
	l := lay(t, "acceptance: {adjacent_failures: true}")
	for _, covered := range []float64{0.9, 0.95, 0.98} {
		system := systemIn(l, 0, -85+40+sigmaDB*stats.NormalQuantile(covered), sigmaDB, site.Place{X: 1, Y: 1})
		first, retest := distuv.Binomial{N: 20, P: 1 - covered}, distuv.Binomial{N: 40, P: 1 - covered}
		atOnce, inTheEnd := 100*first.CDF(1), 100*(first.CDF(1)+first.Prob(2)*retest.CDF(2))
		if c := must(l.ChanceOfPassing(t.Context(), system))(t); math.Abs(c.FirstTimePercent-atOnce) > 2.5 || math.Abs(c.Percent-inTheEnd) > 2.5 {
			t.Errorf("with %g covered: %+v, want %.1f and %.1f", covered, c, inTheEnd, atOnce)
		}
	}
}

func TestChanceOfPassingKnowsWhichErrorsAreShared(t *testing.T) {
	l := lay(t, "")
	chance := func(system *System) float64 { return must(l.ChanceOfPassing(t.Context(), system))(t).Percent }
	whole := systemIn(l, 0, -85+40+4, 0, site.Place{})
	whole.Bands[0].Errors.WholeDB = 4
	if got, want := chance(whole), 100*stats.NormalCDF(1); math.Abs(got-want) > 2 {
		t.Errorf("one σ in hand against an error of the whole gives %g%%, want %.1f", got, want)
	}
	if got := must(l.ShortOfChanceDB(t.Context(), whole, 100*stats.NormalCDF(2)))(t); math.Abs(got-4) > 0.75 {
		t.Errorf("a second σ takes %g dB more, want 4", got)
	}
	one, half := chance(systemIn(l, 0, -36, 6, site.Place{})), -36-power.DBm(2)
	stacked, apart := chance(systemIn(l, 0, half, 6, site.Place{}, site.Place{})), chance(systemIn(l, 0, half, 6, site.Place{}, site.Place{X: 40}))
	if math.Abs(stacked-one) > 3 || apart < one+15 {
		t.Errorf("one antenna has %g%%, its halves together %g%% and its halves apart %g%%", one, stacked, apart)
	}
}
