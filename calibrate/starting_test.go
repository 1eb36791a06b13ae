package calibrate_test

import (
	"strings"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys/site"
)

func TestAHeavyWallThatWasHardlyHeardThroughLeansOnHalfItsCatalogueLoss(t *testing.T) {
	s, readings := corridor(50, 4)
	s.Floors[0].Walls = s.Floors[0].Walls[:1]
	s.Floors[0].Walls[0].Material = "concrete"
	catalogue, _ := pathloss.Catalogue("concrete", s.FrequencyMHz)
	for i := range readings {
		if readings[i].X > 10 {
			readings[i].LevelDBm, readings[i].BelowFloor = -45, true // which says next to nothing
		}
	}
	concrete := materialOf(mustFit(t, s, readings, multiWall), "concrete")
	near(t, "concrete", concrete.LossDB, catalogue.LossDB/2, 0.3)
	if concrete.StartDB != catalogue.LossDB || concrete.HighDB < catalogue.LossDB || !strings.Contains(concrete.Note, "only readings below") {
		t.Errorf("%+v", concrete)
	}

	s.Materials = map[string]site.Material{"concrete": {LossDB: new(9.0)}}
	near(t, "a loss that the site gives", materialOf(mustFit(t, s, readings, multiWall), "concrete").LossDB, 9, 0.1)
}

func TestARefitThatDoesNotBeatTheStartSaysSo(t *testing.T) {
	const words = "does not beat the starting model"
	s := simulate.Office(1, 880, 48, 2, 1)
	truth, _ := pathloss.Starting(s)
	walk := func() *calibrate.Result {
		world := simulate.WorldOf(s, truth, 1, simulate.Shadowing{SigmaDB: 5, CorrelationM: 0.1})
		return mustFit(t, s, world.Readings(simulate.Route(s, 25, 1), -200, 1), multiWall)
	}
	if result := walk(); !warns(result, words) {
		t.Errorf("the start was the truth, at %.2f dB against %.2f, and the fit says %q", result.StartRMSEDB, result.HeldOutRMSEDB, result.Warnings)
	}
	truth.LossAt1mDB += 10
	if warns(walk(), words) {
		t.Error("a refit that found 10 dB is said not to help")
	}
}
