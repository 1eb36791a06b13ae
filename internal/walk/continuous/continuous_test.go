package continuous

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/surveys/site"
)

var start = time.Unix(1_000_000, 0)

func after(seconds float64) time.Time {
	return start.Add(time.Duration(seconds * float64(time.Second)))
}

// eastward is a leg from x = 0, along y = 2.
func eastward(lengthM, seconds float64) Leg {
	return Leg{Mark{site.Point{Y: 2}, start}, Mark{site.Point{X: lengthM, Y: 2}, after(seconds)}}
}

// clockSamples have their own time as their level.
func clockSamples(fromS, toS, perS float64) (samples []Sample) {
	for i := fromS * perS; i < toS*perS; i++ {
		samples = append(samples, Sample{after((i + 0.5) / perS), (i + 0.5) / perS})
	}
	return samples
}

func TestSamplesArePlacedByTime(t *testing.T) {
	stretches, warnings := eastward(12, 10).Divide([][]Sample{clockSamples(-5, 15, 10), clockSamples(0, 10, 20)}, 3.2)
	if len(stretches) != 4 || len(warnings) > 0 {
		t.Fatalf("%d stretches, warnings %q", len(stretches), warnings)
	}
	for i, stretch := range stretches {
		if want := (site.Point{X: 1.5 + 3*float64(i), Y: 2}); stretch.At != want {
			t.Errorf("stretch %d is at %v, want %v", i, stretch.At, want)
		}
		if len(stretch.LevelsDBm[0]) != 25 || len(stretch.LevelsDBm[1]) != 50 {
			t.Errorf("stretch %d has %d and %d samples", i, len(stretch.LevelsDBm[0]), len(stretch.LevelsDBm[1]))
		}
		for _, seconds := range stretch.LevelsDBm[0] {
			if math.Abs(1.2*seconds-stretch.At.X) > 1.5 {
				t.Errorf("the sample from %g s is in the stretch at %g m", seconds, stretch.At.X)
			}
		}
	}
}

func TestWindowsRecoverTheLocalMeanUnderFading(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	localMeanDBm := func(xM float64) float64 { return -40 - 0.1*xM }
	samples := clockSamples(0, 600, 12)
	for i := range samples {
		samples[i].LevelDBm = localMeanDBm(samples[i].LevelDBm) + 10*math.Log10(random.ExpFloat64())
	}
	stretches, _ := eastward(600, 600).Divide([][]Sample{samples}, 3)
	var sum, squares float64
	for _, stretch := range stretches {
		errorDB := power.MeanDBm(stretch.LevelsDBm[0]) - localMeanDBm(stretch.At.X)
		sum, squares = sum+errorDB, squares+errorDB*errorDB
	}
	// A power mean of 36 Rayleigh samples has a σ of 0.73 dB; one sample has 5.57 dB.
	if mean, rms := sum/200, math.Sqrt(squares/200); len(stretches) != 200 || math.Abs(mean) > 0.2 || math.Abs(rms-0.73) > 0.12 {
		t.Errorf("%d stretches, mean error %.2f dB, RMS %.2f dB", len(stretches), mean, rms)
	}
}

func TestWarnings(t *testing.T) {
	for name, c := range map[string]struct {
		leg     Leg
		samples []Sample
		kept    int
		warning string
	}{
		"a slow analyser":   {eastward(12, 8), clockSamples(0, 8, 3), 4, "too fast: at 1.5 m/s a point averages only 6 samples; keep under 0.9 m/s"},
		"far too fast":      {eastward(12, 4), clockSamples(0, 4, 2), 0, "4 of the leg's 4 points had too few samples"},
		"a late mark":       {eastward(12, 2), clockSamples(0, 2, 100), 4, "6.0 m/s is not a walk"},
		"a pause":           {eastward(12, 100), clockSamples(0, 100, 5), 4, "the leg took 100 s"},
		"a cable pulled":    {eastward(12, 12), clockSamples(0, 7, 10), 2, "2 of the leg's 4 points had too few samples"},
		"nothing was heard": {eastward(12, 12), nil, 0, "no samples"},
	} {
		stretches, warnings := c.leg.Divide([][]Sample{c.samples}, 3)
		if len(stretches) != c.kept || !strings.Contains(strings.Join(warnings, "\n"), c.warning) {
			t.Errorf("%s: kept %d, want %d; warnings %q, want %q", name, len(stretches), c.kept, warnings, c.warning)
		}
	}
}

func TestCheck(t *testing.T) {
	for _, leg := range []Leg{eastward(0.2, 1), eastward(1e9, 1), eastward(math.NaN(), 1), eastward(5, 0), eastward(5, -1)} {
		if leg.Check() == nil {
			t.Errorf("%v passed", leg)
		}
	}
	if err := eastward(1, 1).Check(); err != nil {
		t.Error(err)
	}
}

func TestWindow(t *testing.T) {
	for _, c := range [][3]float64{{880, 0, 3.5}, {2400, 0, 2.498}, {5800, 0, 1.5}, {880, 40, 13.627}} {
		if got := WindowM(c[0], c[1]); math.Abs(got-c[2]) > 0.001 {
			t.Errorf("WindowM(%g, %g) = %g, want %g", c[0], c[1], got, c[2])
		}
	}
}

func TestLogForgetsOldSamplesAndThoseFromBeforeTheClockWasSetBack(t *testing.T) {
	log := NewLog(1)
	for _, seconds := range []float64{0, 3000, 3700, 3800, 3750} {
		log.Add(0, Sample{after(seconds), seconds})
	}
	got := log.Between(after(-1), after(9999))[0]
	if len(got) != 3 || got[0].LevelDBm != 3000 || got[1].LevelDBm != 3700 || got[2].LevelDBm != 3750 {
		t.Errorf("kept %v", got)
	}
	if got := log.Between(after(3000), after(3700))[0]; len(got) != 1 {
		t.Errorf("a sample at the end of a leg counts in it: %v", got)
	}
}
