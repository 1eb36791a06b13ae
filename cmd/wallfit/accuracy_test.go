package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

const accuracyFolds = 5

// realSurvey is a project of the reference data.
type realSurvey struct {
	name     string
	site     *site.Site
	readings []surveys.Reading
}

type predictFunc func(t *testing.T, train, test []surveys.Reading) (levelsDBm []float64)

// TestLongAccuracy prints the table of docs/accuracy.md. The commands never see the levels that they predict.
func TestLongAccuracy(t *testing.T) {
	testenv.Long(t)
	var placeRatios, transmitterRatios []float64
	for _, name := range []string{"auckland", "warsaw", "syl-2400", "syl-5000"} {
		v := loadRealSurvey(t, name)
		plainPlaces, plainTransmitters := v.heldOutDB(t, v.leastSquares)
		places, transmitters := v.heldOutDB(t, v.commands)
		placeRatios, transmitterRatios = append(placeRatios, places/plainPlaces), append(transmitterRatios, transmitters/plainTransmitters)
		var claimed struct {
			Places       float64 `json:"held_out_rmse_db"`
			Transmitters float64 `json:"new_transmitter_rmse_db"`
		}
		if err := json.Unmarshal(outputOf(t, "fit", testenv.CopyOfData(t, "surveys", name), "--json"), &claimed); err != nil {
			t.Fatal(err)
		}
		t.Logf("| %s | %d | %.2f / %.2f | %.2f / %.2f | %.2f / %.2f |",
			name, len(v.readings), plainPlaces, plainTransmitters, places, transmitters, claimed.Places, claimed.Transmitters)
		if math.Abs(claimed.Places/places-1) > 0.1 {
			t.Errorf("%s: fit reports a held-out error of %.2f dB, but it is %.2f", name, claimed.Places, places)
		}
	}
	places, transmitters := stat.GeometricMean(placeRatios, nil), stat.GeometricMean(transmitterRatios, nil)
	worst := slices.Max(slices.Concat(placeRatios, transmitterRatios))
	t.Logf("over least squares: places %.3f, transmitters %.3f, worst %.3f", places, transmitters, worst)
	if places > 0.75 || transmitters > 0.87 || worst > 1 {
		t.Error("want at most 0.75, 0.87 and 1")
	}
}

func outputOf(tb testing.TB, args ...string) []byte {
	tb.Helper()
	var complaints bytes.Buffer
	command := exec.CommandContext(tb.Context(), "wallfit", args...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		tb.Fatalf("wallfit %v: %v\n%s", args, err, &complaints)
	}
	return output
}

func loadRealSurvey(t *testing.T, name string) *realSurvey {
	dir := testenv.CopyOfData(t, "surveys", name)
	s, err := site.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	readings, _, err := surveys.Load(dir, s)
	if err != nil {
		t.Fatal(err)
	}
	return &realSurvey{name, s, readings}
}

// heldOutDB returns the RMS error with blocks of the floor held out, and with whole transmitters held out.
func (v *realSurvey) heldOutDB(t *testing.T, predict predictFunc) (places, transmitters float64) {
	var xs, ys []float64
	var names []string
	for _, r := range v.readings {
		xs, ys, names = append(xs, r.X), append(ys, r.Y), append(names, r.Tx)
	}
	left, bottom := slices.Min(xs), slices.Min(ys)
	blockM := math.Sqrt((slices.Max(xs)-left)*(slices.Max(ys)-bottom)) / accuracyFolds
	slices.Sort(names)
	names = slices.Compact(names)

	byBlock := func(r surveys.Reading) int { return int((r.X-left)/blockM) + 2*int((r.Y-bottom)/blockM) }
	for _, errorsDB := range v.errorsByTransmitter(t, predict, byBlock) {
		places += stat.MomentAbout(2, errorsDB, 0, nil) * float64(len(errorsDB))
	}
	// A held-out transmitter's EIRP is unknown, so its mean error does not count.
	for _, errorsDB := range v.errorsByTransmitter(t, predict, func(r surveys.Reading) int { return slices.Index(names, r.Tx) }) {
		transmitters += stat.PopVariance(errorsDB, nil) * float64(len(errorsDB))
	}
	count := float64(len(v.readings))
	return math.Sqrt(places / count), math.Sqrt(transmitters / count)
}

func (v *realSurvey) errorsByTransmitter(t *testing.T, predict predictFunc, deal func(surveys.Reading) int) map[string][]float64 {
	errorsDB := map[string][]float64{}
	for fold := range accuracyFolds {
		var train, test []surveys.Reading
		for _, r := range v.readings {
			if deal(r)%accuracyFolds == fold {
				test = append(test, r)
			} else {
				train = append(train, r)
			}
		}
		if len(test) == 0 {
			continue
		}
		levelsDBm := predict(t, train, test)
		for i, r := range test {
			errorsDB[r.Tx] = append(errorsDB[r.Tx], r.LevelDBm-levelsDBm[i])
		}
	}
	return errorsDB
}

// leastSquares is the baseline: one exponent, one loss for each material and one offset for each transmitter.
func (v *realSurvey) leastSquares(t *testing.T, train, test []surveys.Reading) []float64 {
	materials, paths := v.site.WallMaterials(), v.site.Paths()
	size := 1 + len(materials) + len(v.site.Transmitters)
	terms := func(r surveys.Reading) *mat.VecDense {
		index := slices.IndexFunc(v.site.Transmitters, func(tx site.Transmitter) bool { return tx.ID == r.Tx })
		path, row := paths.Between(v.site.Transmitters[index].Place, r.Place), make([]float64, size)
		row[0], row[1+len(materials)+index] = math.Log10(max(1, path.DistanceM)), 1
		for _, wall := range path.Walls {
			row[1+slices.Index(materials, v.site.Floors[wall.Floor].Walls[wall.Wall].Material)]++
		}
		return mat.NewVecDense(size, row)
	}
	normal, pull := mat.NewDense(size, size, nil), mat.NewVecDense(size, nil)
	for i := range size {
		normal.Set(i, i, 1e-6) // for what no reading touches
	}
	for _, r := range train {
		row := terms(r)
		normal.RankOne(normal, 1, row, row)
		pull.AddScaledVec(pull, r.LevelDBm, row)
	}
	var solution mat.VecDense
	if err := solution.SolveVec(normal, pull); err != nil {
		t.Fatal(err)
	}
	levelsDBm := make([]float64, len(test))
	for i, r := range test {
		levelsDBm[i] = mat.Dot(terms(r), &solution)
	}
	return levelsDBm
}

func (v *realSurvey) commands(t *testing.T, train, test []surveys.Reading) []float64 {
	dir := testenv.CopyOfData(t, "surveys", v.name)
	points := filepath.Join(dir, "points.csv")
	writeReadings(t, filepath.Join(dir, "surveys", "walk.csv"), train, true)
	writeReadings(t, points, test, false)
	outputOf(t, "fit", dir)
	rows, err := csv.NewReader(bytes.NewReader(outputOf(t, "predict", dir, points))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var levelsDBm []float64
	for _, row := range rows[1:] {
		levelDBm, err := strconv.ParseFloat(row[slices.Index(rows[0], "predicted_dbm")], 64)
		if err != nil {
			t.Fatal(err)
		}
		levelsDBm = append(levelsDBm, levelDBm)
	}
	return levelsDBm
}

func writeReadings(t *testing.T, path string, readings []surveys.Reading, withLevels bool) {
	text := []byte("tx,x,y,z")
	if withLevels {
		text = append(text, ",level_dbm"...)
	}
	for _, r := range readings {
		if text = fmt.Appendf(text, "\n%s,%g,%g,", r.Tx, r.X, r.Y); r.Z != nil {
			text = fmt.Append(text, *r.Z)
		}
		if withLevels {
			text = fmt.Appendf(text, ",%g", r.LevelDBm)
		}
	}
	if err := os.WriteFile(path, append(text, '\n'), 0o666); err != nil {
		t.Fatal(err)
	}
}
