package planner_test

import (
	"math"
	"slices"
	"testing"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// edgeDBm returns the level that 95% of the points get.
func edgeDBm(t *testing.T, p *planner.Planner, antennas []planner.Antenna, points []site.Point) float64 {
	levelsDBm, _, err := p.Levels(t.Context(), antennas, 0, points)
	if err != nil {
		t.Fatal(err)
	}
	return stats.Quantile(levelsDBm, 0.05)
}

// checkBestPlace sets the target so that one antenna of least power has ampleDB to spare at its best place on a grid.
func checkBestPlace(t *testing.T, s *site.Site, ampleDB, tried float64, seeds uint64) (worstDB float64) {
	p := prepare(t, s)
	var points []site.Point
	eachCell(p.Region(0), 2500, func(at site.Point) { points = append(points, at) })
	bestDBm := -999.0
	eachCell(p.Region(0), tried, func(at site.Point) {
		if !slices.ContainsFunc(s.Floors[0].Walls, func(w site.Wall) bool { return segment(w).Distance(geom.Point(at)) < 0.25 }) {
			bestDBm = max(bestDBm, edgeDBm(t, p, []planner.Antenna{{Place: site.Place{X: at.X, Y: at.Y}}}, points))
		}
	})
	s.Target.LevelDBm = bestDBm - ampleDB
	for seed := range seeds {
		result := plan(t, s, planner.Options{Seed: seed + 1})
		gotDBm := edgeDBm(t, p, result.Antennas, points)
		if len(result.Antennas) != 1 || result.Antennas[0].EIRPDBm != 0 || gotDBm < bestDBm-1 {
			t.Errorf("%s, seed %d: %+v give 95%% of the floor %.1f dBm, and brute force %.1f", s.Name, seed+1, result.Antennas, gotDBm, bestDBm)
		}
		if wantDB := gotDBm - s.Target.LevelDBm; math.Abs(result.InHandDB-wantDB) > 1.5 { // a few points sample a steep tail roughly
			t.Errorf("%s, seed %d: %.1f dB are said to be in hand, and %.1f are", s.Name, seed+1, result.InHandDB, wantDB)
		}
		worstDB = max(worstDB, bestDBm-gotDBm)
	}
	return worstDB
}

func TestAnEasyFloorGetsItsBestPlace(t *testing.T) {
	checkBestPlace(t, building(t, "box-wall"), 30, 100, 1)
	checkBestPlace(t, simulate.Office(5, 2440, 25, 2, 1), 10, 300, 2)
}

func TestLongEasyFloorsGetTheirBestPlace(t *testing.T) {
	testenv.Long(t)
	sites := []*site.Site{building(t, "box-wall")}
	for seed := range uint64(3) {
		sites = append(sites, simulate.Office(seed+11, 2440, 20+10*float64(seed), 2, 1))
	}
	for _, name := range []string{"campus", "school", "ward"} {
		s := building(t, name)
		s.Floors[0].NoGo = nil
		sites = append(sites, s)
	}
	for i, s := range sites {
		t.Logf("%s: at worst %.2f dB under brute force", s.Name, checkBestPlace(t, s, []float64{2, 10, 30}[i%3], 3000, 10))
	}
}

func TestSaysWhatOneFewerWouldCover(t *testing.T) {
	// One antenna reaches 16.8 m, and the best that it can do is the disc's part of a strip 20 m wide.
	radiusM := math.Pow(10, (21+35-pathloss.FreeSpaceAt1mDB(900))/20)
	wantPercent := 100 * 2 * (10*math.Sqrt(radiusM*radiusM-100) + radiusM*radiusM*math.Asin(10/radiusM)) / 1200
	if one := plan(t, hall(), planner.Options{}).OneFewer; one == nil || one.Antennas != 1 || math.Abs(one.CoveragePercent-wantPercent) > 0.5 {
		t.Errorf("%+v, want %.1f%%", one, wantPercent)
	}
}
