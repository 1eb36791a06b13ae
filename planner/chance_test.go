package planner_test

import (
	"math"
	"slices"
	"testing"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// erring returns a planner whose model has a σ of 6 dB, a quarter of whose variance the antennas share.
func erring(t *testing.T, s *site.Site) *planner.Planner {
	if err := s.Prepare(); err != nil {
		t.Fatal(err)
	}
	model, _ := pathloss.Starting(s)
	model.Errors = &pathloss.Errors{SharedVariance: 0.25, LikenessM: 2}
	p, err := planner.New(s, &model, 6)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func at(x, y, eirpDBm float64) planner.Antenna {
	return planner.Antenna{Place: site.Place{X: x, Y: y}, EIRPDBm: eirpDBm}
}

func evaluate(t *testing.T, p *planner.Planner, design ...planner.Antenna) *planner.Plan {
	t.Helper()
	result, err := p.Evaluate(t.Context(), design)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestPlansPointsAndMapsGiveOneChance(t *testing.T) {
	p, design := erring(t, hall()), []planner.Antenna{at(10, 10, 21), at(30, 10, 18), at(50, 10, 21)}
	var points []site.Point
	var places []site.Place
	eachCell(p.Region(0), 3000, func(at site.Point) { points, places = append(points, at), append(places, site.Place{X: at.X, Y: at.Y}) })
	chances, err := p.Chances(t.Context(), design, 0, points)
	services, other := p.Serve(t.Context(), design, places)
	if err != nil || other != nil {
		t.Fatal(err, other)
	}
	meanPercent := 0.0
	for i, served := range chances {
		meanPercent += 100 * served / float64(len(chances))
		if math.Abs(100*served-services[i].ServedPercent) > 0.01 {
			t.Fatalf("at %v the map gives %.4f, and the point %+v", points[i], served, services[i])
		}
	}
	if got := evaluate(t, p, design...).CoveragePercent; math.Abs(got-meanPercent) > 0.15 {
		t.Errorf("the coverage is %.2f%%, and the mean chance %.2f%%", got, meanPercent)
	}
}

func TestOnlyAntennasThatStandApartHelpEachOther(t *testing.T) {
	// Midway, both antennas are exactly on the target, so one of them serves with 3/4 - asin(1/4) / 2π (Sheppard).
	s, midway := hall(), []site.Place{{X: 30, Y: 10}}
	s.Target.LevelDBm = -pathloss.FreeSpaceAt1mDB(900) - 20
	for name, c := range map[string]struct {
		sigmaDB     *float64
		secondX     float64
		wantPercent float64
	}{"apart": {nil, 40, 70.98}, "stacked": {nil, 20, 50}, "with sigma_db": {new(6.0), 40, 50}} {
		s.Target.SigmaDB = c.sigmaDB
		got, err := erring(t, s).Serve(t.Context(), []planner.Antenna{at(20, 10, 0), at(c.secondX, 10, 0)}, midway)
		if err != nil || math.Abs(got[0].ServedPercent-c.wantPercent) > 0.1 {
			t.Errorf("%s: %+v, %v; want %g%%", name, got, err, c.wantPercent)
		}
	}
}

func TestCountingEveryAntennaSavesSome(t *testing.T) {
	s := hall()
	s.Target.LevelDBm = -40
	every, err := erring(t, s).Plan(t.Context(), planner.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s.Target.SigmaDB = new(6.0)
	if alone := plan(t, s, planner.Options{}); !every.TargetMet || len(every.Antennas) >= len(alone.Antennas) || every.OneFewer.CoveragePercent >= 95.02 {
		t.Errorf("%d antennas give %+v (%+v), and counting the strongest takes %d", len(every.Antennas), every.Coverage, every.OneFewer, len(alone.Antennas))
	}
}

func TestTuningEqualsScore(t *testing.T) {
	s := building(t, "campus")
	s.Bands = []site.Band{{FrequencyMHz: 1800, EIRPOffsetDB: -2}}
	for _, p := range []*planner.Planner{prepare(t, s), erring(t, s)} {
		low, high := p.Region(0).Bounds()
		var antennas []planner.Antenna
		for _, share := range []float64{0.13, 0.52, 0.87} {
			antennas = append(antennas, at(low.X+share*(high.X-low.X), low.Y+share*(high.Y-low.Y)/3, 10))
		}
		tuning, err := p.Tuning(t.Context(), antennas)
		if err != nil {
			t.Fatal(err)
		}
		eirpsDBm := [][]float64{{17, 2, 11}, {1, 15, 9}}
		trials, err := tuning.Try(eirpsDBm)
		scored, other := p.Score(t.Context(), antennas, eirpsDBm)
		if err != nil || other != nil {
			t.Fatal(err, other)
		}
		if !slices.EqualFunc(trials, scored.Bands, func(a planner.Trial, b planner.BandCoverage) bool {
			return math.Abs(a.CoveragePercent-b.CoveragePercent) < 0.015 && b.CoveragePercent > 10 && b.CoveragePercent < 99
		}) {
			t.Errorf("%+v, want %+v", trials, scored.Bands)
		}
		if _, err := tuning.Try(eirpsDBm[:1]); err == nil {
			t.Error("one band's powers were taken for two")
		}
	}
}
