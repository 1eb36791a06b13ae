package site

import (
	"cmp"
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const usualFloorHeightM = 3

// Path is the straight line between two places.
type Path struct {
	// DistanceM is in the plane unless both heights are known. The height of the floors between always counts.
	DistanceM float64
	Floors    int // how many it passes through
	Walls     []WallRef
}

// WallRef points to Site.Floors[Floor].Walls[Wall].
type WallRef struct{ Floor, Wall int }

// Paths finds the walls between places. It is safe for concurrent use.
type Paths struct {
	site       *Site
	walls      [][]geom.Segment
	indexes    []*geom.Index
	elevationM []float64
}

// Paths indexes the site's walls, which must not change while the result is in use.
func (s *Site) Paths() *Paths {
	p := &Paths{site: s}
	elevationM := 0.0
	for i := range s.Floors {
		walls := s.Floors[i].segments()
		p.walls = append(p.walls, walls)
		p.indexes = append(p.indexes, geom.NewIndex(walls))
		p.elevationM = append(p.elevationM, elevationM)
		elevationM += cmp.Or(s.Floors[i].HeightM, usualFloorHeightM)
	}
	return p
}

// ElevationM returns how far the floor with that index lies above the first.
func (p *Paths) ElevationM(floor int) float64 { return p.elevationM[floor] }

// Between returns the path between two places; it is the same in both directions. A path through the joint of
// two segments of one wall crosses it once; one that ends on a wall, runs along it or grazes its end does not.
//
// Between floors the path climbs evenly from the middle of one storey to the middle of the other, and meets
// the walls of each storey on its way. A floor name that the site lacks is the caller's bug, and panics:
// check users' names with FloorIndex.
func (p *Paths) Between(from, to Place) Path {
	low, high := p.floorOf(from), p.floorOf(to)
	if high < low {
		from, to, low, high = to, from, high, low
	}
	line := geom.Segment{A: geom.Point(from.Point()), B: geom.Point(to.Point())}
	riseM := p.elevationM[high] - p.elevationM[low]
	if from.Z != nil && to.Z != nil {
		riseM += *to.Z - *from.Z
	}
	along := line.B.Sub(line.A)
	path := Path{DistanceM: math.Sqrt(along.Dot(along) + riseM*riseM), Floors: high - low}
	var room [64]int
	for floor := low; floor <= high; floor++ {
		crossed := p.indexes[floor].Crossed(room[:0], line)
		if path.Walls == nil && len(crossed) > 0 {
			path.Walls = make([]WallRef, 0, len(crossed))
		}
		for _, wall := range crossed {
			if low == high || storeyAt(line.ShareAt(p.walls[floor][wall]), path.Floors) == floor-low {
				path.Walls = append(path.Walls, WallRef{floor, wall})
			}
		}
	}
	return path
}

// storeyAt returns how many floors a path has climbed after a share of its length.
func storeyAt(share float64, floors int) int {
	// The nudge keeps rounding from putting a wall that stands on two floors on both or on neither.
	return int(share*float64(floors) + 0.5 + 1e-9)
}

func (p *Paths) floorOf(place Place) int {
	index, err := p.site.FloorIndex(place.Floor)
	if err != nil {
		panic("site: " + err.Error())
	}
	return index
}
