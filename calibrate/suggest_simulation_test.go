package calibrate_test

import (
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys"
)

// race is a random walk against a suggested one of half as many points, in simulated offices.
type race struct {
	name                   string
	transmitters           int
	points, perRoute       int // of the suggested walk
	frequencyMHz, floorDBm float64
}

// tally sums the intervals that Fit reports.
type tally struct{ wallsDB, exponent, walls, held float64 }

func (sum *tally) add(result *calibrate.Result, world *simulate.World) {
	for _, m := range result.Materials {
		sum.wallsDB, sum.walls = sum.wallsDB+m.HighDB-m.LowDB, sum.walls+1
		if truthDB := world.Truth.WallLossDB[m.Name]; m.LowDB <= truthDB && truthDB <= m.HighDB {
			sum.held++
		}
	}
	sum.exponent += result.Values[1].High - result.Values[1].Low
}

func (r race) run(t *testing.T, offices uint64) {
	var suggested, random tally
	for seed := range offices {
		s := simulate.Office(seed, r.frequencyMHz, 48, 2, r.transmitters)
		world := simulate.NewWorld(s, seed, simulate.Shadowing{SigmaDB: 4, CorrelationM: 4})
		options := calibrate.SuggestOptions{Count: r.perRoute, NoiseFloorDBm: &r.floorDBm}
		for _, tx := range s.Transmitters {
			options.Tx = append(options.Tx, tx.ID)
		}
		var readings []surveys.Reading
		for route := range uint64(r.points / r.perRoute) {
			readings = append(readings, world.Readings(mustSuggest(t, s, readings, options).Places, r.floorDBm, 100*seed+route)...)
		}
		suggested.add(mustFit(t, s, readings, multiWall), world)
		random.add(mustFit(t, s, world.Readings(simulate.Route(s, 2*r.points, seed), r.floorDBm, seed), multiWall), world)
	}
	t.Logf("%s: %d suggested against %d random points: walls %.2f against %.2f dB wide, exponent %.2f against %.2f, truth held by %.0f%% against %.0f%%",
		r.name, r.points, 2*r.points, suggested.wallsDB/suggested.walls, random.wallsDB/random.walls,
		suggested.exponent/float64(offices), random.exponent/float64(offices), 100*suggested.held/suggested.walls, 100*random.held/random.walls)
	if suggested.wallsDB > random.wallsDB || suggested.exponent > random.exponent {
		t.Errorf("%s: the suggested walk leaves wider intervals", r.name)
	}
	if suggested.held < 0.88*suggested.walls {
		t.Errorf("%s: the suggested walk's intervals miss the truth too often", r.name)
	}
}

func TestSuggestHalvesTheWalk(t *testing.T) {
	race{"one route", 1, 30, 30, 880, -100}.run(t, 8)
}

func TestLongSuggestHalvesTheWalk(t *testing.T) {
	testenv.Long(t)
	for _, r := range []race{
		{"one route", 1, 30, 30, 880, -100},
		{"three routes", 1, 60, 20, 880, -100},
		{"high floor", 1, 40, 20, 2400, -85},
		{"three transmitters", 3, 30, 30, 880, -100},
	} {
		r.run(t, 30)
	}
}
