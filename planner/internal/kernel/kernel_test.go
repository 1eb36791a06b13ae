package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/chance"
)

var plainLaw = Law{
	DistanceLossDB: func(m float64) float64 { return 40 + 20*math.Log10(max(m, 1)) },
	WallsLossDB:    func(dB float64) float64 { return dB },
	FloorsLossDB:   func(floors int) float64 { return 12 * float64(floors) },
}

func allWallsLossDB(floor Floor, from, to geom.Point) float64 {
	lossDB := plainLaw.DistanceLossDB(from.Distance(to))
	for _, wall := range geom.Crossed(nil, geom.Segment{A: from, B: to}, floor.Walls) {
		lossDB += floor.LossesDB[wall]
	}
	return lossDB
}

// scene draws points that often coincide or line up: most lie on a lattice, which may be turned and far away.
type scene struct {
	*rand.Rand
	origin, along geom.Point
	onLattice     float64
}

func newScene(seed uint64, onLattice float64) scene {
	s := scene{Rand: rand.New(rand.NewPCG(seed, 0)), along: geom.Point{X: 1}, onLattice: onLattice}
	if turn := s.Float64() * 7; seed%2 == 0 {
		s.along = geom.Point{X: math.Cos(turn), Y: math.Sin(turn)}
	}
	if seed%3 == 0 {
		s.origin = geom.Point{X: 431_000, Y: -5_600_000}
	}
	return s
}

func (s scene) at(x, y float64) geom.Point {
	return s.origin.Add(s.along.Scale(x)).Add(geom.Point{X: -s.along.Y, Y: s.along.X}.Scale(y))
}

func (s scene) point() geom.Point {
	if s.Float64() < s.onLattice {
		return s.at(float64(2*s.IntN(20)), float64(2*s.IntN(20)))
	}
	return s.at(40*s.Float64(), 40*s.Float64())
}

func (s scene) floor(walls int) (floor Floor) {
	for len(floor.Walls) < walls {
		x, y := float64(4*s.IntN(10)), float64(4*s.IntN(10))
		wall := geom.Segment{A: s.at(x, y), B: s.at(x+float64(4*s.IntN(3)-4), y+float64(4*s.IntN(3)-4))}
		if s.IntN(12) == 0 {
			wall = geom.Segment{A: s.point(), B: s.point()}
		}
		if wall.Length() > 0.1 {
			floor.Walls, floor.LossesDB = append(floor.Walls, wall), append(floor.LossesDB, 9*s.Float64())
		}
	}
	return floor
}

func TestSectorsEqualTheAllWallsTest(t *testing.T) {
	ruledOut := 0
	for seed := range uint64(60) {
		s := newScene(seed, 0.7)
		floor := s.floor(s.IntN(120))
		sectors := NewBuilding([]Floor{floor}, plainLaw).NewSight()
		for _, budgetDB := range []float64{55, 70, 80, 95, 1000, 1000} {
			from := s.point()
			sectors.Aim(0, from, 0, 0, budgetDB)
			for range 400 {
				to := s.point()
				got, want := sectors.LossDB(to, budgetDB), allWallsLossDB(floor, from, to)
				if math.IsInf(got, 1) && want > budgetDB {
					ruledOut++
				} else if math.Abs(got-want) > 1e-9 {
					t.Fatalf("seed %d, %v to %v within %g dB: %g dB, want %g", seed, from, to, budgetDB, got, want)
				}
			}
		}
	}
	if ruledOut < 10_000 {
		t.Errorf("only %d places were ruled out by the budget", ruledOut)
	}
}

func TestFootprintsAreCloseToTheAllWallsTest(t *testing.T) {
	const eirpDBm, levelDBm = 10, -68
	for seed := range uint64(12) {
		s := newScene(seed, 0)
		floor, points := s.floor(100), make([]geom.Point, 6400)
		for i := range points {
			points[i] = s.at(float64(i/8%80)/2+0.13, float64(i/640*8+i%8)/2+0.21)
		}
		building, from := NewBuilding([]Floor{floor}, plainLaw), s.point()
		patches := []Patch{{Points: points, LevelDBm: levelDBm}}
		served := make([]bool, len(points))
		for _, word := range building.NewReceivers(patches, 0, 1024).Footprint(Sender{At: from, EIRPDBm: eirpDBm, Beam: building.plain}) {
			for bit := range 64 {
				served[int(word.Index)*64+bit] = word.Bits>>bit&1 == 1
			}
		}
		differ, expected, set := 0, 0.0, 0
		for i, to := range points {
			marginDB := eirpDBm - allWallsLossDB(floor, from, to) - levelDBm
			if expected += chance.OfOne(marginDB, 6); served[i] != (marginDB >= 0) {
				differ++
			}
		}
		for _, word := range building.NewReceivers(patches, 6, 1024).Footprint(Sender{At: from, EIRPDBm: eirpDBm, Beam: building.plain}) {
			set += bits.OnesCount64(word.Bits)
		}
		if differ > len(points)/200 || math.Abs(float64(set)/4-expected) > float64(len(points))/200 {
			t.Errorf("seed %d: %d places differ; with shadowing %d are served, want %.0f", seed, differ, set/4, expected)
		}
	}
}

func TestFootprintsReachOtherFloors(t *testing.T) {
	for seed := range uint64(6) {
		s := newScene(seed, 0)
		floors, points := []Floor{s.floor(40), s.floor(40)}, make([]geom.Point, 4000)
		floors[1].ElevationM = 3
		for i := range points {
			points[i] = s.point()
		}
		from, want, got := s.point(), 0, 0
		for _, to := range points {
			middle, distanceM := from.Add(to).Scale(0.5), from.Distance(to)
			wallsDB := allWallsLossDB(floors[0], from, middle) + allWallsLossDB(floors[1], middle, to) - 2*plainLaw.DistanceLossDB(distanceM/2)
			if plainLaw.DistanceLossDB(math.Hypot(distanceM, 3))+12+wallsDB <= 85 {
				want++
			}
		}
		receivers := NewBuilding(floors, plainLaw).NewReceivers([]Patch{{Floor: 1, Points: points, LevelDBm: -75}}, 0, 1024)
		for _, word := range receivers.Footprint(Sender{At: from, EIRPDBm: 10, Beam: receivers.building.plain}) {
			got += bits.OnesCount64(word.Bits)
		}
		if want < 100 || math.Abs(float64(got-want)) > 25 {
			t.Errorf("seed %d: %d places upstairs are served, want %d", seed, got, want)
		}
	}
}

func TestFootprintsFollowAPattern(t *testing.T) {
	const eirpDBm, levelDBm, aboveM, aimDeg = 10, -62, 4, 120
	gainDB := func(turnDeg, downDeg float64) float64 {
		across, down := math.Remainder(turnDeg, 360)/70, downDeg/90
		return -min(15, 12*across*across+12*down*down)
	}
	for seed := range uint64(4) {
		s := newScene(seed, 0)
		floors, points := []Floor{{}, s.floor(20)}, make([]geom.Point, 4000)
		floors[1].ElevationM = 3
		for i := range points {
			points[i] = s.point()
		}
		building, from := NewBuilding(floors, plainLaw), s.at(20.3, 20.7)
		sender := Sender{1, from, eirpDBm, building.NewBeam(Pattern{aboveM, gainDB}), aimDeg}
		for floor := range floors {
			served := make([]bool, len(points)+64)
			for _, word := range building.NewReceivers([]Patch{{Floor: floor, Points: points, LevelDBm: levelDBm - 12*float64(1-floor)}}, 0, 1024).Footprint(sender) {
				for bit := range 64 {
					served[int(word.Index)*64+bit] = word.Bits>>bit&1 == 1
				}
			}
			differ, reached, heightM := 0, 0, aboveM+3*float64(1-floor)
			for i, to := range points {
				path := to.Sub(from)
				leaves := from.Add(path.Scale(0.5 + 0.5*float64(floor)))
				lossDB := allWallsLossDB(floors[1], from, leaves) - plainLaw.DistanceLossDB(from.Distance(leaves)) + plainLaw.DistanceLossDB(math.Hypot(path.Length(), heightM))
				want := eirpDBm+gainDB(math.Atan2(path.X, path.Y)*180/math.Pi-aimDeg, math.Atan2(heightM, path.Length())*180/math.Pi)-lossDB >= levelDBm
				if want {
					reached++
				}
				if want != served[i] {
					differ++
				}
			}
			if reached < 200 || reached > 3500 || differ > len(points)/60 {
				t.Errorf("seed %d, floor %d: %d places are reached, and %d differ", seed, floor, reached, differ)
			}
		}
	}
}

func TestRepeatEqualsCastingAgain(t *testing.T) {
	s := newScene(1, 0)
	floors, points := slices.Repeat([]Floor{s.floor(40)}, 9), make([]geom.Point, 700)
	floors[0] = s.floor(10) // a lobby
	for i := range points {
		points[i] = s.point()
	}
	var patches []Patch
	for i := range floors {
		floors[i].ElevationM, patches = 3*float64(i), append(patches, Patch{Floor: i, Points: points, LevelDBm: -65, Group: i})
	}
	building := NewBuilding(floors, plainLaw)
	receivers, a := building.NewReceivers(patches, 0, 256), Sender{Floor: 5, At: s.point(), EIRPDBm: 10, Beam: building.plain}
	footprint, repeated := receivers.Footprint(a), 0
	for floor := range floors {
		if !receivers.CanRepeat(a, floor) {
			continue
		}
		repeated++
		there := a
		there.Floor = floor
		if got, want := receivers.Repeat(footprint, floor-a.Floor), receivers.Footprint(there); !slices.Equal(got, want) || len(want) == 0 {
			t.Errorf("floor %d: %d words are copied, and casting gives %d others", floor, len(got), len(want))
		}
	}
	if repeated < 5 || receivers.CanRepeat(a, 1) {
		t.Errorf("%d floors can be copied, the one over the lobby being %v", repeated, receivers.CanRepeat(a, 1))
	}
}
