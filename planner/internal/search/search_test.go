package search

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/planner/internal/area"
	"github.com/wallfit/wallfit/planner/internal/kernel"
	"github.com/wallfit/wallfit/surveys/site"
)

const hallLengthM, hallWidthM = 40, 16

// hall is a floor with a few random walls and mounting points, small enough to try every design.
type hall struct {
	*Problem
	floor  kernel.Floor
	mounts []geom.Point
	places []geom.Point
	lossDB map[geom.Point][]float64 // by mounting point, then place
}

func distanceLossDB(distanceM float64) float64 { return 40 + 20*math.Log10(max(distanceM, 1)) }

func newHall(seed uint64, mounts int) *hall {
	random, h := rand.New(rand.NewPCG(seed, 0)), &hall{lossDB: map[geom.Point][]float64{}}
	anywhere := func() geom.Point {
		return geom.Point{X: hallLengthM * random.Float64(), Y: hallWidthM * random.Float64()}
	}
	for range 8 {
		h.floor.Walls, h.floor.LossesDB = append(h.floor.Walls, geom.Segment{A: anywhere(), B: anywhere()}), append(h.floor.LossesDB, 2+4*random.Float64())
	}
	building := kernel.NewBuilding([]kernel.Floor{h.floor}, kernel.Law{
		DistanceLossDB: distanceLossDB, WallsLossDB: func(dB float64) float64 { return dB }, FloorsLossDB: func(int) float64 { return 0 },
	})
	outline, floor := []site.Polygon{area.Rectangle(geom.Box{Max: geom.Point{X: hallLengthM, Y: hallWidthM}})}, &site.Floor{}
	for range mounts {
		floor.MountingPoints = append(floor.MountingPoints, site.Point(anywhere()))
	}
	spots := area.NewSpots(floor, site.Region{Outline: outline}, h.floor.Walls, building.Index(0), 0.05)
	need := Need{Shape: area.Shape{Outline: outline}, AreaM2: hallLengthM * hallWidthM, LevelDBm: -58, Share: 0.9}
	h.mounts, h.places = spots.Mounts, need.Shape.Grid(0.7, 0.1)
	h.Problem = &Problem{
		Bands: []Band{{Building: building, Kinds: []Kind{{Beam: building.NewBeam(kernel.Pattern{})}}}}, Choices: 1,
		Spots: []*area.Spots{spots}, Needs: []Need{need}, StepsDBm: []float64{0, 3, 6}, Seed: seed,
		Swarm:   Swarm{Particles: 6, Inertia: 0.6, C1: 1.2, C2: 1.6, Iterations: 18, SpreadM: 0.05},
		Confirm: func(design []Antenna) []float64 { return []float64{h.share(design)} },
		InHandDB: func(design []Antenna) (dB float64) {
			for h.share(handicapped(design, dB+slackStepDB)) >= h.Needs[0].Share {
				dB += slackStepDB
			}
			return dB
		},
		Progress: func(string, float64) {},
	}
	return h
}

// share tests every wall for every path.
func (h *hall) share(design []Antenna) float64 {
	served := make([]bool, len(h.places))
	for _, a := range design {
		if h.lossDB[a.At] == nil {
			for _, to := range h.places {
				lossDB := distanceLossDB(a.At.Distance(to))
				for _, wall := range geom.Crossed(nil, geom.Segment{A: a.At, B: to}, h.floor.Walls) {
					lossDB += h.floor.LossesDB[wall]
				}
				h.lossDB[a.At] = append(h.lossDB[a.At], lossDB)
			}
		}
		for i, lossDB := range h.lossDB[a.At] {
			served[i] = served[i] || a.EIRPDBm-a.HandicapDB-lossDB >= h.Needs[0].LevelDBm
		}
	}
	return float64(len(slices.DeleteFunc(served, func(yes bool) bool { return !yes }))) / float64(len(h.places))
}

// subsets returns every design of that many mounting points at full power.
func (h *hall) subsets(count int) (designs [][]Antenna) {
	for chosen := range uint(1) << len(h.mounts) {
		if bits.OnesCount(chosen) != count {
			continue
		}
		var design []Antenna
		for i, at := range h.mounts {
			if chosen>>i&1 == 1 {
				design = append(design, Antenna{At: at, EIRPDBm: h.topDBm()})
			}
		}
		designs = append(designs, design)
	}
	return designs
}

func (h *hall) bestShare(count int) (best float64) {
	for _, design := range h.subsets(count) {
		best = max(best, h.share(design))
	}
	return best
}

func TestJointFindsTheCountOfBruteForce(t *testing.T) {
	compared := 0
	for seed := range uint64(12) {
		h := newHall(seed, 11)
		if h.bestShare(len(h.mounts)) < h.Needs[0].Share+0.02 {
			continue
		}
		compared++
		result := Joint(t.Context(), h.Problem)
		if share := h.share(result.Antennas); !result.Confirmed || share < h.Needs[0].Share {
			t.Errorf("seed %d: %d antennas serve %.3f", seed, len(result.Antennas), share)
		}
		if fewer := h.bestShare(len(result.Antennas) - 1); fewer >= h.Needs[0].Share {
			t.Errorf("seed %d: %d antennas, and one fewer would serve %.3f", seed, len(result.Antennas), fewer)
		}
		for i, a := range result.Antennas {
			weaker := slices.Clone(result.Antennas)
			weaker[i].EIRPDBm -= 3
			if share := h.share(weaker); a.EIRPDBm > h.StepsDBm[0] && share >= h.Needs[0].Share+0.005 {
				t.Errorf("seed %d: antenna %d could be a step weaker, and %.3f would be served", seed, i, share)
			}
		}
	}
	if compared < 6 {
		t.Errorf("only %d halls could be served", compared)
	}
}

func TestAFixedCountServesAsMuchAsBruteForce(t *testing.T) {
	for seed := range uint64(6) {
		h := newHall(seed, 11)
		h.Count, h.Needs[0].Share = new(2), 0.999
		if got, want := h.share(Joint(t.Context(), h.Problem).Antennas), h.bestShare(2); got < want-0.01 {
			t.Errorf("seed %d: two antennas serve %.3f, and the best two %.3f", seed, got, want)
		}
	}
}

func TestBothSwarmsFindTheBestPlaceOnAGrid(t *testing.T) {
	for seed := range uint64(2) {
		h := newHall(seed, 0)
		h.StepsDBm = []float64{6}
		best := 0.0
		for _, at := range h.Spots[0].Spread(500, 0) {
			best = max(best, h.share([]Antenna{{At: at, EIRPDBm: 6}}))
		}
		h.Needs[0].Share, h.Swarm.GridPerM2 = best-0.015, 3.6
		if got := Joint(t.Context(), h.Problem).Antennas; len(got) != 1 {
			t.Errorf("seed %d: joint takes %d antennas for what one can serve", seed, len(got))
		}
		h.Swarm = Swarm{Particles: 30, Inertia: 0.01, C1: 2, C2: 1, Iterations: 50, SpreadM: 0.001, GridPerM2: 3.6}
		if got := Partition(t.Context(), h.Problem).Antennas; len(got) != 1 {
			t.Errorf("seed %d: partition takes %d antennas for what one can serve", seed, len(got))
		}
	}
}

func TestCoverEqualsAUnionTakenAfresh(t *testing.T) {
	h, random := newHall(1, 30), rand.New(rand.NewPCG(1, 1))
	b := h.newBoard(h.Needs, grid{perM2: 2, least: 100, rays: 256})
	var all []*placed
	for _, at := range h.mounts {
		all = append(all, b.place(Antenna{At: at}))
	}
	c := b.cover(all[:6])
	for range 200 {
		i, next := random.IntN(len(c.design)), all[random.IntN(len(all))]
		c.lift(c.design[i])
		promised := c.score() + c.gain(next)
		c.design[i] = next
		c.lay(next)
		union, want := make([]uint64, len(b.words)), 0
		for _, p := range c.design {
			for _, word := range p.footprint {
				want += bits.OnesCount64(word.Bits &^ union[word.Index])
				union[word.Index] |= word.Bits
			}
		}
		if c.got[0] != want || c.score() != promised {
			t.Fatalf("%d bits are set, want %d; the score is %d, and gain promised %d", c.got[0], want, c.score(), promised)
		}
	}
}

func TestLazyGreedyTakesTheBestAtEachStep(t *testing.T) {
	h := newHall(2, 30)
	b := h.newBoard(h.Needs, grid{perM2: 2, least: 100, rays: 256})
	b.pool.cellM = 5
	for _, at := range h.mounts {
		b.pool.add([]*placed{b.place(Antenna{At: at})})
	}
	c := b.cover(nil)
	b.pool.grow(c, func(gain int) bool {
		for _, p := range b.pool.all {
			if c.gain(p) > gain {
				t.Errorf("step %d takes a gain of %d, and %d was on offer", len(c.design), gain, c.gain(p))
			}
		}
		return len(c.design) < 8
	})
	if len(c.design) != 8 {
		t.Errorf("it grew to %d antennas", len(c.design))
	}
}
