package planner_test

import (
	"math"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/planner"
)

func TestARefinedModelHasTheLastWord(t *testing.T) {
	s := simulate.Office(3, 2400, 50, 2, 3)
	world := simulate.NewWorld(s, 3, simulate.Shadowing{SigmaDB: 5, CorrelationM: 6})
	fit, err := calibrate.Fit(t.Context(), s, world.Readings(simulate.Route(s, 80, 3), -120, 3), calibrate.Options{Model: "refined"})
	if err != nil || fit.PathLoss.Refinement == nil {
		t.Fatalf("no refined model: %v", err)
	}
	s.Target.LevelDBm, fit.PathLoss.Errors = -58, nil // expectedPercent counts the strongest antenna alone
	for _, sigmaDB := range []float64{0, fit.NewTransmitterRMSEDB} {
		p, err := planner.New(s, &fit.PathLoss, sigmaDB)
		if err != nil {
			t.Fatal(err)
		}
		for _, method := range methods {
			swarm := planner.DefaultSwarm(method)
			swarm.Iterations = 10
			result, err := p.Plan(t.Context(), planner.Options{Method: method, Swarm: &swarm})
			if err != nil {
				t.Fatal(err)
			}
			want := expectedPercent(fit.PathLoss.On(s), result.Antennas, "", p.Region(0), -58, sigmaDB)
			if !result.TargetMet || math.Abs(result.CoveragePercent-want) > 0.25 {
				t.Errorf("%s, σ %.1f: %+v, and the predictor gives %.2f%%", method, sigmaDB, result.Coverage, want)
			}
		}
	}
}
