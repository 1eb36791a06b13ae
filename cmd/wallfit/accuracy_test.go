package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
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

// TestLongAccuracy prints the tables of held-out error in docs/method/accuracy.md. The commands never see the levels that
// they predict.
func TestLongAccuracy(t *testing.T) {
	testenv.Long(t)
	var placeRatios, transmitterRatios []float64
	for _, name := range []string{"auckland", "warsaw", "syl-2400", "syl-5000", "tower-2001", "cetc-2400", "flocklab", "colorado"} {
		v := loadRealSurvey(t, name)
		plainPlaces, plainTransmitters := v.heldOut(t, v.leastSquares)
		places, transmitters := v.heldOut(t, v.commands)
		placeRatios = append(placeRatios, places.rmsDB()/plainPlaces.rmsDB())
		transmitterRatios = append(transmitterRatios, transmitters.rmsDB()/plainTransmitters.rmsDB())
		var claimed struct {
			Places       float64 `json:"held_out_rmse_db"`
			Transmitters float64 `json:"new_transmitter_rmse_db"`
		}
		if err := json.Unmarshal(outputOf(t, "fit", testenv.CopyOfData(t, "surveys", name), "--json"), &claimed); err != nil {
			t.Fatal(err)
		}
		t.Logf("| %s | %d | %.2f / %.2f | %.2f / %.2f | %.2f / %.2f |", name, len(v.readings),
			plainPlaces.rmsDB(), plainTransmitters.rmsDB(), places.rmsDB(), transmitters.rmsDB(), claimed.Places, claimed.Transmitters)
		if math.Abs(claimed.Places/places.rmsDB()-1) > 0.1 {
			t.Errorf("%s: fit reports a held-out error of %.2f dB, but it is %.2f", name, claimed.Places, places.rmsDB())
		}
		if after := v.ofKnownEIRP(transmitters); len(after) > 0 {
			before := v.ofKnownEIRP(v.errorsOf(t, v.commands, func(surveys.Reading) int { return 0 }))
			t.Logf("%s, of known EIRP: %.1f dB before a walk, and %.1f after", name, before.rmsDB(), after.rmsDB())
		}
	}
	places, transmitters := stat.GeometricMean(placeRatios, nil), stat.GeometricMean(transmitterRatios, nil)
	worst := slices.Max(slices.Concat(placeRatios, transmitterRatios))
	t.Logf("over least squares: places %.3f, transmitters %.3f, worst %.3f", places, transmitters, worst)
	if places > 0.72 || transmitters > 0.84 || worst > 0.95 {
		t.Error("want at most 0.72, 0.84 and 0.95")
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

// errorsByTransmitter holds measured minus predicted levels.
type errorsByTransmitter map[string][]float64

func (e errorsByTransmitter) rmsDB() float64 {
	return math.Sqrt(stat.MomentAbout(2, slices.Concat(slices.Collect(maps.Values(e))...), 0, nil))
}

func (v *realSurvey) eirpDBm(id string) *float64 {
	tx, _ := v.site.Transmitter(id)
	return tx.EIRPDBm
}

func (v *realSurvey) ofKnownEIRP(e errorsByTransmitter) errorsByTransmitter {
	known := maps.Clone(e)
	maps.DeleteFunc(known, func(id string, _ []float64) bool { return v.eirpDBm(id) == nil })
	return known
}

// heldOut returns the errors with blocks of the floor held out, and with whole transmitters held out.
func (v *realSurvey) heldOut(t *testing.T, predict predictFunc) (places, transmitters errorsByTransmitter) {
	var xs, ys []float64
	var names []string
	for _, r := range v.readings {
		xs, ys, names = append(xs, r.X), append(ys, r.Y), append(names, r.Tx)
	}
	left, bottom := slices.Min(xs), slices.Min(ys)
	blockM := math.Sqrt((slices.Max(xs)-left)*(slices.Max(ys)-bottom)) / accuracyFolds
	slices.Sort(names)
	names = slices.Compact(names)

	places = v.errorsOf(t, predict, func(r surveys.Reading) int { return int((r.X-left)/blockM) + 2*int((r.Y-bottom)/blockM) })
	transmitters = v.errorsOf(t, predict, func(r surveys.Reading) int { return slices.Index(names, r.Tx) })
	for id, errorsDB := range transmitters {
		if v.eirpDBm(id) == nil { // no model could know its mean error
			floats.AddConst(-stat.Mean(errorsDB, nil), errorsDB)
		}
	}
	return places, transmitters
}

// errorsOf predicts the heard readings of each fold from the other folds, less the reverse of any held-out link.
func (v *realSurvey) errorsOf(t *testing.T, predict predictFunc, deal func(surveys.Reading) int) errorsByTransmitter {
	errorsDB := errorsByTransmitter{}
	for fold := range accuracyFolds {
		var train, test []surveys.Reading
		heldOut := map[[2]string]bool{}
		for _, r := range v.readings {
			if deal(r)%accuracyFolds != fold {
				train = append(train, r)
			} else if !r.BelowFloor {
				test = append(test, r)
				heldOut[[2]string{r.Tx, r.Point}] = true
			}
		}
		if len(test) == 0 {
			continue
		}
		levelsDBm := predict(t, slices.DeleteFunc(train, func(r surveys.Reading) bool { return heldOut[[2]string{r.Point, r.Tx}] }), test)
		for i, r := range test {
			errorsDB[r.Tx] = append(errorsDB[r.Tx], r.LevelDBm-levelsDBm[i])
		}
	}
	return errorsDB
}

// leastSquares is the baseline: one exponent, one loss for each material and for a floor, and an offset for each
// transmitter, or one for all of known EIRP.
func (v *realSurvey) leastSquares(t *testing.T, train, test []surveys.Reading) []float64 {
	const distance, floors, knownOffset, firstMaterial = 0, 1, 2, 3
	materials, paths := v.site.WallMaterials(), v.site.Paths()
	size := firstMaterial + len(materials) + len(v.site.Transmitters)
	terms := func(r surveys.Reading) (row *mat.VecDense, eirpDBm float64) {
		index := slices.IndexFunc(v.site.Transmitters, func(tx site.Transmitter) bool { return tx.ID == r.Tx })
		path, amounts := paths.Between(v.site.Transmitters[index].Place, r.Place), make([]float64, size)
		amounts[distance], amounts[floors] = math.Log10(max(1, path.DistanceM)), float64(path.Floors)
		if given := v.eirpDBm(r.Tx); given != nil {
			amounts[knownOffset], eirpDBm = 1, *given
		} else {
			amounts[firstMaterial+len(materials)+index] = 1
		}
		for _, wall := range path.Walls {
			amounts[firstMaterial+slices.Index(materials, v.site.Floors[wall.Floor].Walls[wall.Wall].Material)]++
		}
		return mat.NewVecDense(size, amounts), eirpDBm
	}
	normal, pull := mat.NewDense(size, size, nil), mat.NewVecDense(size, nil)
	for i := range size {
		normal.Set(i, i, 1e-6) // for what no reading touches
	}
	for _, r := range train {
		if row, eirpDBm := terms(r); !r.BelowFloor {
			normal.RankOne(normal, 1, row, row)
			pull.AddScaledVec(pull, r.LevelDBm-eirpDBm, row)
		}
	}
	var solution mat.VecDense
	if err := solution.SolveVec(normal, pull); err != nil {
		t.Fatal(err)
	}
	levelsDBm := make([]float64, len(test))
	for i, r := range test {
		row, eirpDBm := terms(r)
		levelsDBm[i] = eirpDBm + mat.Dot(row, &solution)
	}
	return levelsDBm
}

// commands predicts with the starting model if there is nothing to fit.
func (v *realSurvey) commands(t *testing.T, train, test []surveys.Reading) []float64 {
	dir := testenv.CopyOfData(t, "surveys", v.name)
	points := filepath.Join(dir, "points.csv")
	writeReadings(t, points, test, false)
	if len(train) > 0 {
		writeReadings(t, filepath.Join(dir, "surveys", "walk.csv"), train, true)
		outputOf(t, "fit", dir)
	}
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
	text := []byte("tx,floor,x,y,z")
	if withLevels {
		text = append(text, ",level_dbm,below_floor"...)
	}
	for _, r := range readings {
		text = fmt.Appendf(text, "\n%s,%s,%g,%g,", r.Tx, r.Floor, r.X, r.Y)
		if r.Z != nil {
			text = fmt.Append(text, *r.Z)
		}
		if withLevels {
			text = fmt.Appendf(text, ",%g,%t", r.LevelDBm, r.BelowFloor)
		}
	}
	if err := os.WriteFile(path, append(text, '\n'), 0o666); err != nil {
		t.Fatal(err)
	}
}
