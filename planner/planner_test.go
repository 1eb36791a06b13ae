package planner_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

var (
	methods   = []string{planner.Joint, planner.Partition}
	bestKnown = map[string]int{"campus": 2, "school": 3, "office": 6, "ward": 7, "hospital": 17}
)

func TestCountsSurviveARecount(t *testing.T) {
	for _, name := range []string{"campus", "school", "office", "ward"} {
		t.Run(name, func(t *testing.T) {
			s := building(t, name)
			result := plan(t, s, planner.Options{Seed: 1})
			if recount := recountPercent(s, result.Antennas, 60_000); len(result.Antennas) > bestKnown[name] || !result.TargetMet || recount < 94.9 {
				t.Errorf("%d antennas promise %g%% and give %.2f%%", len(result.Antennas), result.CoveragePercent, recount)
			}
		})
	}
}

func TestPartitionHalvesUntilEachPartIsServed(t *testing.T) {
	s := building(t, "campus")
	result := plan(t, s, planner.Options{Method: planner.Partition, Seed: 1, Trace: true})
	if len(result.Antennas) < 3 || len(result.Trace.Rectangles) != len(result.Antennas) || recountPercent(s, result.Antennas, 20_000) < 95 {
		t.Errorf("%+v in %+v", result.Antennas, result.Trace.Rectangles)
	}
}

func TestSamePlanOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for method, name := range map[string]string{planner.Joint: "office", planner.Partition: "campus"} {
		var plans []*planner.Plan
		for _, cores := range []int{1, 2, 5} {
			runtime.GOMAXPROCS(cores)
			plans = append(plans, plan(t, building(t, name), planner.Options{Method: method, Seed: 4}))
		}
		if !reflect.DeepEqual(plans[0], plans[1]) || !reflect.DeepEqual(plans[0], plans[2]) {
			t.Errorf("%s: the plans differ: %+v, %+v, %+v", method, plans[0], plans[1], plans[2])
		}
	}
}

func TestLevelsEqualThePredictor(t *testing.T) {
	s := building(t, "school")
	s.Floors = append(s.Floors, s.Floors[0])
	s.Floors[1].Name = "first"
	p := prepare(t, s)
	var antennas []planner.Antenna
	for i := range 20 {
		antennas = append(antennas, planner.Antenna{Place: site.Place{X: float64(4 * i), Y: float64(20 + 3*i), Floor: s.Floors[i%7/6].Name}, EIRPDBm: float64(i - 10)})
	}
	var points []site.Point
	eachCell(p.Region(1), 1500, func(at site.Point) { points = append(points, at) })
	model, _ := pathloss.Starting(s)
	predictor := model.On(s)
	for floor := range s.Floors {
		levelsDBm, servers, err := p.Levels(t.Context(), antennas, floor, points)
		if err != nil {
			t.Fatal(err)
		}
		for i, at := range points {
			var each []float64
			for _, a := range antennas {
				each = append(each, predictor.LevelDBm(pathloss.Source{Place: a.Place, EIRPDBm: a.EIRPDBm}, site.Place{X: at.X, Y: at.Y, Floor: s.Floors[floor].Name}))
			}
			if math.Abs(levelsDBm[i]-slices.Max(each)) > 1e-9 || math.Abs(each[servers[i]]-levelsDBm[i]) > 1e-9 {
				t.Fatalf("floor %d at %v: %g dBm from antenna %d, want the best of %v", floor, at, levelsDBm[i], servers[i], each)
			}
		}
	}
}

func TestShadowingAndMargin(t *testing.T) {
	s := building(t, "campus")
	s.Target.SigmaDB = new(6.0)
	shadowed := plan(t, s, planner.Options{})
	model, _ := pathloss.Starting(s)
	want := expectedPercent(model.On(s), shadowed.Antennas, "", s.Floors[0].Region(), -65, 6)
	if !shadowed.TargetMet || math.Abs(shadowed.CoveragePercent-want) > 0.15 || shadowed.PlainCoveragePercent < 96 {
		t.Errorf("with σ: %+v, and the predictor gives %.2f%%", shadowed.Coverage, want)
	}
	s.Target.SigmaDB, s.Target.MarginDB = nil, new(8.0)
	margined := plan(t, s, planner.Options{})
	s.Target.LevelDBm += 8
	if got := recountPercent(s, margined.Antennas, 60_000); got < 94.9 || margined.PlainCoveragePercent <= margined.CoveragePercent {
		t.Errorf("with a margin: %+v, and a recount gives %.2f%%", margined.Coverage, got)
	}
}

func TestStoppingKeepsTheBestSoFar(t *testing.T) {
	p := prepare(t, building(t, "office"))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := p.Plan(ctx, planner.Options{Progress: func(text string, _ float64) {
		if strings.Contains(text, "trying fewer") {
			cancel()
		}
	}})
	if err != nil || result.Stopped != "interrupted" || result.CoveragePercent < 93 {
		t.Errorf("%+v, %v", result, err)
	}
	if _, err := p.Plan(ctx, planner.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("with nothing to keep, the error is %v", err)
	}
}

func TestSaysWhereItLeansOnUnmeasuredPaths(t *testing.T) {
	s := building(t, "box-wall")
	model, _ := pathloss.Starting(s)
	model.Measured = &pathloss.Reach{DistanceM: 20}
	s.Target.LevelDBm = -80
	p, _ := planner.New(s, &model, 0)
	result, err := p.Evaluate(t.Context(), []planner.Antenna{{Place: site.Place{X: 5, Y: 5}}})
	if err != nil || math.Abs(result.UnmeasuredPercent-20) > 1 || len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "through brick") {
		t.Errorf("a fifth of the box is behind an unmeasured wall, but: %+v, %v", result, err)
	}
}

func TestTraceChangesNothing(t *testing.T) {
	plain, traced := plan(t, building(t, "campus"), planner.Options{}), plan(t, building(t, "campus"), planner.Options{Trace: true})
	trace := traced.Trace
	if traced.Trace = nil; !reflect.DeepEqual(plain, traced) {
		t.Errorf("%+v, want %+v", traced, plain)
	}
	if len(trace.Flights) == 0 || len(trace.Flights[0].Iterations[0].Particles) != 2*plain.Swarm.Particles || len(trace.Fitness) < 2000 {
		t.Errorf("%d flights and %d fitnesses", len(trace.Flights), len(trace.Fitness))
	}
	if n := trace.ByCount; len(n) != 4 || n[0].CoveragePercent > 80 || n[1].CoveragePercent < 95 {
		t.Errorf("by count: %+v", n)
	}
	if w := trace.ByPower; len(w) != 8 || w[0].CoveragePercent > 70 || w[7].CoveragePercent < 95 {
		t.Errorf("by power: %+v", w)
	}
}
