// Package kernel works out what one antenna reaches, for many places at once.
//
// It has two ways. Sight is exact: it finds the walls that geom.Crossed finds. Receivers.Footprint answers each
// place by the nearest of a fan of rays, which is several times quicker and close enough to search with.
package kernel

import (
	"math"
	"sync"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/parallel"
)

// Law is a straight-path model: the loss is the sum of its three parts, none of which may fall as its argument grows.
type Law struct {
	DistanceLossDB func(distanceM float64) float64
	WallsLossDB    func(summedDB float64) float64
	FloorsLossDB   func(floors int) float64
}

// Floor is the walls of one storey.
type Floor struct {
	Walls      []geom.Segment
	LossesDB   []float64
	ElevationM float64
}

// Building is safe for concurrent use.
type Building struct {
	law     Law
	floors  []Floor
	alike   []int // by floor: the first with the same walls
	indexes []*geom.Index
	trees   func() []*tree

	plain     *Beam   // sends alike in all directions, from the receivers' height
	wallsLoss []ticks // by summed loss
}

// ticks is a loss or a level in fixed point, so that it can index a table.
type ticks int32

const (
	ticksPerDB = 32
	maxTicks   = 512*ticksPerDB - 1 // a loss that no signal survives
)

func toTicks(dB float64) ticks {
	return ticks(math.Round(max(-maxTicks, min(maxTicks, dB*ticksPerDB))))
}

// reach is the bits of a squared distance as a float32. It sorts as the distance does, and its leading bits are
// nearly a logarithm.
type reach uint32

const (
	reachShift     = 16 // leaves 128 steps to a doubling of the squared distance: 0.02 dB in free space
	oneMetre       = reach(127 << 23)
	reachDoublings = 28 // to 16 km
)

func toReach(squaredM2 float64) reach { return reach(math.Float32bits(float32(squaredM2))) }

func (r reach) squaredM2() float64 { return float64(math.Float32frombits(uint32(r))) }

// NewBuilding tabulates the law and indexes the walls.
func NewBuilding(floors []Floor, law Law) *Building {
	b := &Building{law: law, floors: floors, alike: alikeFloors(floors)}
	for _, floor := range floors {
		b.indexes = append(b.indexes, geom.NewIndex(floor.Walls))
	}
	b.trees = sync.OnceValue(func() []*tree {
		trees := make([]*tree, len(floors))
		parallel.For(len(floors), func(i int) { trees[i] = newTree(floors[i]) })
		return trees
	})
	b.plain, b.wallsLoss = &Beam{distances: newDistances(law.DistanceLossDB)}, make([]ticks, maxTicks+1)
	for loss := range b.wallsLoss {
		b.wallsLoss[loss] = toTicks(law.WallsLossDB(float64(loss) / ticksPerDB))
	}
	return b
}

// Index finds the walls of a floor.
func (b *Building) Index(floor int) *geom.Index { return b.indexes[floor] }

// Walls returns the walls of a floor.
func (b *Building) Walls(floor int) []geom.Segment { return b.floors[floor].Walls }

// reachBehind returns how far a budget carries once walls have taken their summed loss from it.
func (b *Building) reachBehind(budget, summed ticks) reach {
	return b.plain.within(budget - b.wallsLoss[min(summed, maxTicks)])
}

// bearing rises from 0 to 4 as the direction turns anticlockwise from the x axis. It needs no trigonometry,
// and never changes faster than the angle in radians does.
func bearing(p geom.Point) float64 {
	return 2 - math.Copysign(1+p.X/(math.Abs(p.X)+math.Abs(p.Y)+1e-300), p.Y)
}

// direction is the unit vector with a bearing.
func direction(bearing float64) geom.Point {
	x := math.Abs(bearing-2) - 1
	p := geom.Point{X: x, Y: math.Copysign(1-math.Abs(x), 2-bearing)}
	return p.Scale(1 / p.Length())
}
