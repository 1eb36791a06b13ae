package calibrate_test

import (
	"math"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/pathtable"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

func realSurvey(t testing.TB, name string) (*site.Site, []surveys.Reading) {
	t.Helper()
	dir := testenv.Data(t, "surveys", name)
	s, err := site.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	readings, _, err := surveys.Load(dir, s)
	if err != nil {
		t.Fatal(err)
	}
	return s, readings
}

func TestAucklandMatchesPlainLeastSquares(t *testing.T) {
	s, readings := realSurvey(t, "auckland")
	result := mustFit(t, s, readings, multiWall)
	near(t, "the exponent", result.Exponent, 2.3, 0.1)
	near(t, "concrete", materialOf(result, "concrete").LossDB, 4.7, 0.2)
	near(t, "plasterboard", materialOf(result, "plasterboard").LossDB, 4.5, 0.2)
	near(t, "the RMSE", result.RMSEDB, 6.1, 0.1)
}

func TestAucklandClampedAtANoiseFloor(t *testing.T) {
	s, readings := realSurvey(t, "auckland")
	trueDBm := make([]float64, len(readings))
	for i := range readings {
		trueDBm[i], readings[i].LevelDBm = readings[i].LevelDBm, max(readings[i].LevelDBm, -80)
	}
	if !warns(mustFit(t, s, readings, multiWall), "--noise-floor=-80") {
		t.Error("the clamp goes unnoticed")
	}
	squares := 0.0
	for i, row := range mustFit(t, s, readings, calibrate.Options{Model: calibrate.MultiWall, NoiseFloorDBm: new(-80.0)}).Rows {
		errorDB := trueDBm[i] - row.SimulatedDBm
		squares += errorDB * errorDB
	}
	rmseDB := math.Sqrt(squares / float64(len(readings)))
	if t.Logf("RMSE on the true levels: %.2f dB", rmseDB); rmseDB > 7 {
		t.Error("want at most 7 dB")
	}
}

func TestRealSurveysShowNoFalseNoiseFloor(t *testing.T) {
	for _, name := range []string{"auckland", "warsaw", "syl-2400", "syl-5000"} {
		if s, readings := realSurvey(t, name); warns(mustFit(t, s, readings, multiWall), "pile up") {
			t.Errorf("%s is said to have a noise floor", name)
		}
	}
}

func TestPublishedTables(t *testing.T) {
	comms := map[string]float64{"brick": 3.3, "wood": 1.9}
	for name, want := range map[string]struct {
		eirpDBm  float64
		rows     int
		rmseDB   float64
		lossesDB map[string]float64
		named    []string
	}{
		"PL_Comms_C1.csv":   {0, 718, 6.36, comms, []string{"drywall: no path", "column: no path"}},
		"RD_Comms_C1.csv":   {10, 718, 6.36, comms, []string{"taken as missing"}},
		"PL_Comms_C2.csv":   {0, 669, 7.3, map[string]float64{"brick": 3.4}, []string{"line 386", "line 190"}},
		"PL_Library_C1.csv": {0, 343, 5.40, map[string]float64{"elevator": 0}, nil},
	} {
		paths, err := pathtable.Read(testenv.Data(t, "tables", name), table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		result, err := paths.Fit(t.Context(), 3500, want.eirpDBm, multiWall)
		if err != nil {
			t.Fatal(err)
		}
		near(t, name+": the rows", float64(result.Readings), float64(want.rows), 0)
		near(t, name+": the RMSE", result.RMSEDB, want.rmseDB, 0.1)
		for material, lossDB := range want.lossesDB {
			near(t, name+": "+material, materialOf(result, material).LossDB, lossDB, 0.2)
		}
		for _, words := range want.named {
			if !warns(result, words) {
				t.Errorf("%s: no %q in %q", name, words, result.Warnings)
			}
		}
	}
}
