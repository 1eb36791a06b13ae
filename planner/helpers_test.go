package planner_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// building loads a synthetic building from testdata, or the real ward from the reference data.
func building(tb testing.TB, name string) *site.Site {
	tb.Helper()
	dir := filepath.Join("testdata", name)
	if name == "ward" {
		dir = testenv.Data(tb, "buildings", name)
	}
	s, err := site.Load(dir)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func prepare(tb testing.TB, s *site.Site) *planner.Planner {
	tb.Helper()
	if err := s.Prepare(); err != nil {
		tb.Fatal(err)
	}
	model, _ := pathloss.Starting(s)
	p, err := planner.New(s, &model, 0)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

func plan(tb testing.TB, s *site.Site, options planner.Options) *planner.Plan {
	tb.Helper()
	result, err := prepare(tb, s).Plan(tb.Context(), options)
	if err != nil {
		tb.Fatal(err)
	}
	checkPlaces(tb, s, result)
	return result
}

func rectangle(left, bottom, right, top float64) site.Polygon {
	return site.Polygon{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
}

func segment(wall site.Wall) geom.Segment {
	return geom.Segment{A: geom.Point(wall.A), B: geom.Point(wall.B)}
}

func checkPlaces(tb testing.TB, s *site.Site, result *planner.Plan) {
	tb.Helper()
	for _, a := range result.Antennas {
		index, _ := s.FloorIndex(a.Floor)
		floor := &s.Floors[index]
		switch {
		case a.Installed:
		case !floor.Region().Contains(a.Point()):
			tb.Errorf("%+v is outside", a)
		case slices.ContainsFunc(floor.NoGo, func(g site.Polygon) bool { return g.Contains(a.Point()) }):
			tb.Errorf("%+v is in a no-go zone", a)
		case slices.ContainsFunc(floor.Walls, func(w site.Wall) bool { return segment(w).Distance(geom.Point(a.Point())) < 0.25 }):
			tb.Errorf("%+v is too near a wall", a)
		case !slices.Contains(s.Antennas.EIRPStepsDBm(), a.EIRPDBm):
			tb.Errorf("%+v has a power that is not a step", a)
		}
	}
}

// eachCell visits about count points of a region, on a grid that is turned unlike any of the planner's.
func eachCell(region site.Region, count float64, visit func(site.Point)) {
	low, high := region.Bounds()
	cellM, radiusM := math.Sqrt((high.X-low.X)*(high.Y-low.Y)/count), math.Hypot(high.X-low.X, high.Y-low.Y)/2
	sin, cos := math.Sincos(0.1745)
	for u := -radiusM; u < radiusM; u += cellM {
		for v := -radiusM; v < radiusM; v += cellM {
			if p := (site.Point{X: (low.X+high.X)/2 + u*cos - v*sin, Y: (low.Y+high.Y)/2 + u*sin + v*cos}); region.Contains(p) {
				visit(p)
			}
		}
	}
}

// recountPercent tests every wall of a one-floor site for every path.
func recountPercent(s *site.Site, antennas []planner.Antenna, count float64) float64 {
	model, _ := pathloss.Starting(s)
	var walls []geom.Segment
	for _, wall := range s.Floors[0].Walls {
		walls = append(walls, segment(wall))
	}
	var crossed []int
	cells, served, last := 0, 0, 0
	eachCell(s.Floors[0].Region(), count, func(p site.Point) {
		cells++
		for n := range antennas {
			i := (last + n) % len(antennas) // the last cell's antenna is the likeliest
			path := geom.Segment{A: geom.Point(antennas[i].Point()), B: geom.Point(p)}
			levelDBm := antennas[i].EIRPDBm - model.DistanceLossDB(path.Length())
			crossed = geom.Crossed(crossed[:0], path, walls)
			for _, wall := range crossed {
				levelDBm -= model.WallLossDB[s.Floors[0].Walls[wall].Material]
			}
			if levelDBm >= s.Target.LevelDBm {
				served, last = served+1, i
				return
			}
		}
	})
	return 100 * float64(served) / float64(cells)
}

// expectedPercent counts a region of one floor with the predictor alone.
func expectedPercent(predictor *pathloss.Predictor, antennas []planner.Antenna, floor string, region site.Region, levelDBm, sigmaDB float64) float64 {
	var places []site.Place
	eachCell(region, 12_000, func(p site.Point) { places = append(places, site.Place{X: p.X, Y: p.Y, Floor: floor}) })
	best := slices.Repeat([]float64{math.Inf(-1)}, len(places))
	for _, a := range antennas {
		for i, lossDB := range predictor.LossesDB(a.Place, places) {
			best[i] = max(best[i], a.EIRPDBm-lossDB)
		}
	}
	served := 0.0
	for _, strongestDBm := range best {
		served += (1 + math.Erf((strongestDBm-levelDBm)/max(sigmaDB, 1e-9)/math.Sqrt2)) / 2
	}
	return 100 * served / float64(len(places))
}
