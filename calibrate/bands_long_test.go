package calibrate_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/dev/bench"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

type realWalk struct {
	site     *site.Site
	readings []surveys.Reading
}

func loadWalk(tb testing.TB, name string) realWalk {
	tb.Helper()
	s, readings := realSurvey(tb, name)
	return realWalk{s, readings}
}

func (w realWalk) fit(tb testing.TB) *calibrate.Result {
	tb.Helper()
	result, err := calibrate.Fit(tb.Context(), w.site, w.readings, calibrate.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// with returns one project that holds both walks of a building.
func (w realWalk) with(other realWalk) realWalk {
	both := *w.site
	both.Bands, both.Transmitters = []site.Band{{FrequencyMHz: other.site.FrequencyMHz}}, slices.Concat(w.site.Transmitters, other.site.Transmitters)
	return realWalk{&both, slices.Concat(w.readings, other.readings)}
}

// errorOfDB is the RMS error of a result on the walk, less each transmitter's mean, as no EIRP is known.
func (w realWalk) errorOfDB(levels *calibrate.Levels) float64 {
	var squares float64
	for _, tx := range w.site.Transmitters {
		var places []site.Place
		var errorsDB []float64
		for _, reading := range w.readings {
			if reading.Tx == tx.ID {
				places, errorsDB = append(places, reading.Place), append(errorsDB, reading.LevelDBm)
			}
		}
		levelsDBm, _ := levels.At(tx, places)
		for i := range errorsDB {
			errorsDB[i] -= levelsDBm[i]
		}
		if len(errorsDB) > 0 {
			squares += stat.PopVariance(errorsDB, nil) * float64(len(errorsDB))
		}
	}
	return math.Sqrt(squares / float64(len(w.readings)))
}

func TestLongTwoRealBandsTogetherAndCarried(t *testing.T) {
	testenv.Long(t)
	walks := []realWalk{loadWalk(t, "syl-2400"), loadWalk(t, "syl-5000")}
	both := walks[0].with(walks[1])
	alone, together := []*calibrate.Result{walks[0].fit(t), walks[1].fit(t)}, both.fit(t)
	for i, w := range walks {
		other, frequencyMHz := alone[1-i], w.site.FrequencyMHz
		carriedDB, statedDB := w.errorOfDB(other.On(both.site)), other.InBand(both.site, frequencyMHz).NewTransmitterRMSEDB
		t.Logf("%g MHz: held out %.2f dB alone and %.2f together; a new transmitter %.2f; carried from the other band %.2f, stated as %.2f",
			frequencyMHz, alone[i].HeldOutRMSEDB, together.Bands[i].HeldOutRMSEDB, alone[i].NewTransmitterRMSEDB, carriedDB, statedDB)
		if together.Bands[i].HeldOutRMSEDB > alone[i].HeldOutRMSEDB+0.1 {
			t.Errorf("%g MHz is worse beside the other band", frequencyMHz)
		}
	}
}

// The second band is the first's own readings again, so that it is exactly as much work.
func BenchmarkASecondBand(b *testing.B) {
	one := loadWalk(b, "colorado")
	again := realWalk{one.site.InBand(site.Band{FrequencyMHz: 5500}), slices.Clone(one.readings)}
	again.site.Transmitters = nil
	for i := range again.readings {
		again.readings[i].FrequencyMHz = 5500
		again.readings[i].LevelDBm -= 7
	}
	two := one.with(again)
	bench.Growth(b, func() { one.fit(b) }, func() { two.fit(b) })
}
