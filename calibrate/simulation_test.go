package calibrate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/dev/bench"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

type simulatedWalk struct {
	site     *site.Site
	world    *simulate.World
	readings []surveys.Reading
}

func walkOffice(seed uint64, transmitters, points int, shadowing simulate.Shadowing) simulatedWalk {
	s := simulate.Office(seed, 880, 48, 2, transmitters)
	world := simulate.NewWorld(s, seed, shadowing)
	return simulatedWalk{s, world, world.Readings(simulate.Route(s, points, seed), -200, seed)}
}

// floorUnder returns the level that the given share of the readings is at or under.
func (w simulatedWalk) floorUnder(share float64) *float64 {
	var levelsDBm []float64
	for _, r := range w.readings {
		levelsDBm = append(levelsDBm, r.LevelDBm)
	}
	slices.Sort(levelsDBm)
	return &levelsDBm[int(share*float64(len(levelsDBm)))]
}

func mustFit(t testing.TB, s *site.Site, readings []surveys.Reading, options calibrate.Options) *calibrate.Result {
	t.Helper()
	result, err := calibrate.Fit(t.Context(), s, readings, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

var multiWall = calibrate.Options{Model: calibrate.MultiWall}

func wellCrossed(m calibrate.Material) bool {
	return m.Paths >= 50 && !strings.Contains(m.Note, "inseparable")
}

// intervalStudy fits walks with a fifth of their readings censored, and returns each material's mean error and the
// share of the intervals that held the truth.
func intervalStudy(t *testing.T, walks uint64, transmitters, points int, shadowing simulate.Shadowing) (worstBiasDB, held float64) {
	sumsDB, counts, total := map[string]float64{}, map[string]float64{}, 0.0
	for seed := range walks {
		w := walkOffice(seed, transmitters, points, shadowing)
		for _, m := range mustFit(t, w.site, w.readings, calibrate.Options{Model: calibrate.MultiWall, NoiseFloorDBm: w.floorUnder(0.2)}).Materials {
			if truthDB := w.world.Truth.WallLossDB[m.Name]; wellCrossed(m) {
				sumsDB[m.Name] += m.LossDB - truthDB
				counts[m.Name]++
				if total++; m.LowDB <= truthDB && truthDB <= m.HighDB {
					held++
				}
			}
		}
	}
	for name, sumDB := range sumsDB {
		worstBiasDB = max(worstBiasDB, math.Abs(sumDB/counts[name]))
	}
	t.Logf("%d simulated walks, %d transmitters x %d points, %+v: worst bias %.2f dB, %.1f%% of %g intervals hold the truth",
		walks, transmitters, points, shadowing, worstBiasDB, 100*held/total, total)
	return worstBiasDB, held / total
}

func TestIntervalsHoldTheTruth(t *testing.T) {
	if biasDB, held := intervalStudy(t, 30, 2, 200, simulate.Shadowing{SigmaDB: 4, CorrelationM: 4}); biasDB > 0.5 || held < 0.89 || held > 0.995 {
		t.Error("the fit is biased, or its intervals are of the wrong width")
	}
}

func TestLongIntervalsHoldTheTruth(t *testing.T) {
	testenv.Long(t)
	for _, c := range []struct {
		transmitters, points int
		shadowing            simulate.Shadowing
	}{{3, 200, simulate.Shadowing{SigmaDB: 5, CorrelationM: 4}}, {1, 500, simulate.Shadowing{SigmaDB: 4, CorrelationM: 2}}, {2, 300, simulate.Shadowing{SigmaDB: 6, CorrelationM: 8}}} {
		if biasDB, held := intervalStudy(t, 200, c.transmitters, c.points, c.shadowing); biasDB >= 0.3 || held < 0.90 || held > 0.98 {
			t.Error("want a bias under 0.3 dB, and 90 to 98% of the intervals to hold the truth")
		}
	}
}

func outlierStudy(t *testing.T, walks uint64) {
	worstDB := 0.0
	for seed := range walks {
		w := walkOffice(seed, 1, 500, simulate.Shadowing{SigmaDB: 4, CorrelationM: 3})
		clean, spoilt := mustFit(t, w.site, w.readings, multiWall), slices.Clone(w.readings)
		wrong := rand.New(rand.NewPCG(seed, 0)).Perm(len(spoilt))[:len(spoilt)/20]
		for n, i := range wrong {
			spoilt[i].LevelDBm += []float64{-30, 30, float64(n%2*60 - 30)}[seed%3] // all low, all high, or mixed
		}
		result := mustFit(t, w.site, spoilt, multiWall)
		for i, m := range result.Materials {
			if wellCrossed(m) {
				worstDB = max(worstDB, math.Abs(m.LossDB-clean.Materials[i].LossDB))
			}
		}
		named := 0
		for _, i := range wrong {
			if strings.Contains(strings.Join(result.Warnings, "\n"), fmt.Sprintf("surveys/simulated.csv line %d", spoilt[i].Line)) {
				named++
			}
		}
		if named < len(wrong)*9/10 {
			t.Errorf("seed %d: %d of %d wrong readings are named", seed, named, len(wrong))
		}
	}
	t.Logf("%d simulated walks with 5%% of the readings 30 dB off: a loss moves by at most %.2f dB", walks, worstDB)
	if worstDB > 0.5 {
		t.Error("want at most 0.5 dB")
	}
}

func TestOutliersMoveNoLoss(t *testing.T) { outlierStudy(t, 3) }

func TestLongOutliersMoveNoLoss(t *testing.T) {
	testenv.Long(t)
	outlierStudy(t, 60)
}

// BenchmarkFitGrowth compares 100,000 readings with 10,000.
func BenchmarkFitGrowth(b *testing.B) {
	for _, model := range []string{calibrate.MultiWall, calibrate.Auto} {
		b.Run(model, func(b *testing.B) {
			var fits [2]func()
			for i, points := range []int{2_500, 25_000} {
				w := walkOffice(1, 4, points, simulate.Shadowing{SigmaDB: 4, CorrelationM: 3})
				fits[i] = func() { mustFit(b, w.site, w.readings, calibrate.Options{Model: model, NoiseFloorDBm: new(-95.0)}) }
			}
			bench.Growth(b, fits[0], fits[1])
		})
	}
}
