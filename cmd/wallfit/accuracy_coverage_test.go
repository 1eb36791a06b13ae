package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/drawing/sitefile"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// A survey's transmitters are of one make, so each is given this EIRP. Its value makes no difference.
const installedEIRPDBm = 15.0

// installation is a day's walk with some of a survey's transmitters, and what others, "installed", really gave.
type installation struct {
	walk      []surveys.Reading
	installed []string
	places    []site.Place
	levelsDBm []float64 // the strongest at each place
}

// TestLongPromisedCoverage prints the table of promised against measured coverage in docs/method/accuracy.md.
func TestLongPromisedCoverage(t *testing.T) {
	testenv.Long(t)
	const trials, leastReadings = 16, 30
	for _, name := range []string{"warsaw", "syl-2400", "syl-5000", "tower-2001", "cetc-2400"} {
		v := loadRealSurvey(t, name)
		for _, walked := range []int{1, 3} {
			var all []installation
			var levelsDBm []float64
			for seed := uint64(0); len(all) < trials; seed++ {
				if drawn := v.draw(walked, seed); len(drawn.walk) >= leastReadings {
					all, levelsDBm = append(all, drawn), append(levelsDBm, drawn.levelsDBm...)
				}
			}
			targetDBm := stats.Quantile(levelsDBm, 0.05) - 0.005
			var promised, measured, miss float64
			for _, drawn := range all {
				p, m := v.coveragePercent(t, drawn, targetDBm)
				promised, measured, miss = promised+p/trials, measured+m/trials, miss+math.Abs(m-p)/trials
			}
			t.Logf("| %s | %d | %.1f%% | %.1f%% | %.1f |", name, walked, promised, measured, miss)
			if math.Abs(measured-promised) > 5 {
				t.Errorf("%s: the promise is more than 5 points out on average", name)
			}
		}
	}
}

func (v *realSurvey) draw(walked int, seed uint64) (drawn installation) {
	const placesInADay, mostInstalled = 150, 8
	random := rand.New(rand.NewPCG(seed, 1))
	var ids []string
	for _, i := range random.Perm(len(v.site.Transmitters)) {
		ids = append(ids, v.site.Transmitters[i].ID)
	}
	drawn.installed = ids[walked:][:min(mostInstalled, max(2, (len(ids)-walked)/2))]
	numbers := map[site.Place]int{}
	for _, r := range v.readings {
		if _, seen := numbers[onThePlan(r)]; !seen {
			numbers[onThePlan(r)] = len(numbers)
		}
	}
	order, strongestDBm := random.Perm(len(numbers)), map[site.Place]float64{}
	for _, r := range v.readings {
		place := onThePlan(r)
		if slices.Contains(ids[:walked], r.Tx) && order[numbers[place]] < placesInADay {
			drawn.walk = append(drawn.walk, r)
		}
		if levelDBm, heard := strongestDBm[place]; slices.Contains(drawn.installed, r.Tx) && (!heard || r.LevelDBm > levelDBm) {
			strongestDBm[place] = r.LevelDBm
		}
	}
	drawn.places = slices.SortedFunc(maps.Keys(strongestDBm), func(a, b site.Place) int { return numbers[a] - numbers[b] })
	for _, place := range drawn.places {
		drawn.levelsDBm = append(drawn.levelsDBm, strongestDBm[place])
	}
	return drawn
}

func onThePlan(r surveys.Reading) site.Place { return site.Place{X: r.X, Y: r.Y, Floor: r.Floor} }

// coveragePercent fits the walk, and returns what evaluate promises of the installed transmitters and what they gave.
func (v *realSurvey) coveragePercent(t *testing.T, drawn installation, targetDBm float64) (promised, measured float64) {
	dir := testenv.CopyOfData(t, "surveys", v.name)
	s, err := site.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	s.Target.LevelDBm = targetDBm
	design, points := []byte("id,floor,x,y,eirp_dbm\n"), []byte("floor,x,y\n")
	for i, tx := range s.Transmitters {
		s.Transmitters[i].EIRPDBm = new(installedEIRPDBm)
		if slices.Contains(drawn.installed, tx.ID) {
			design = fmt.Appendf(design, "new-%d,%s,%g,%g,%g\n", i, tx.Floor, tx.X, tx.Y, installedEIRPDBm)
		}
	}
	for _, place := range drawn.places {
		points = fmt.Appendf(points, "%s,%g,%g\n", place.Floor, place.X, place.Y)
	}
	designFile, pointsFile := filepath.Join(dir, "design.csv"), filepath.Join(dir, "points.csv")
	for _, err := range []error{sitefile.Save(dir, s), os.WriteFile(designFile, design, 0o666), os.WriteFile(pointsFile, points, 0o666)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	writeReadings(t, filepath.Join(dir, "surveys", "walk.csv"), drawn.walk, true)
	outputOf(t, "fit", dir)
	var result struct {
		Points []struct {
			ServedPercent float64 `json:"served_percent"`
		} `json:"points"`
	}
	if err := json.Unmarshal(outputOf(t, "evaluate", dir, designFile, "--points", pointsFile, "--json"), &result); err != nil {
		t.Fatal(err)
	}
	count := float64(len(drawn.places))
	for i, point := range result.Points {
		promised += point.ServedPercent / count
		if drawn.levelsDBm[i] >= targetDBm {
			measured += 100 / count
		}
	}
	return promised, measured
}
