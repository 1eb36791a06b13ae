package area

import (
	"math"
	"slices"
	"sync"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// Spots is where on one floor a new antenna may stand. It is safe for concurrent use.
type Spots struct {
	Mounts  []geom.Point // the mounting points that are allowed
	Refused []geom.Point // and those that are not
	Mounted bool         // the floor lists mounting points, so nowhere else will do

	free       site.Region
	walls      []geom.Segment
	index      *geom.Index
	clearanceM float64
	sample     func() []geom.Point
}

// NewSpots takes the floor's region, and its walls with their index.
func NewSpots(floor *site.Floor, region site.Region, walls []geom.Segment, index *geom.Index, clearanceM float64) *Spots {
	s := &Spots{Mounted: len(floor.MountingPoints) > 0, walls: walls, index: index, clearanceM: clearanceM}
	s.free = site.Region{Outline: region.Outline, Holes: slices.Concat(region.Holes, floor.NoGo)}
	for _, mount := range floor.MountingPoints {
		if p := geom.Point(mount); !s.Allows(p) {
			s.Refused = append(s.Refused, p)
		} else if !slices.Contains(s.Mounts, p) {
			s.Mounts = append(s.Mounts, p)
		}
	}
	s.sample = sync.OnceValue(func() []geom.Point { return s.Spread(2000, 0.3) })
	return s
}

// Allows reports whether a point is indoors, in no no-go zone and clear of the walls.
func (s *Spots) Allows(p geom.Point) bool {
	var room [16]int
	return s.free.Contains(site.Point(p)) && len(s.index.Near(room[:0], p, max(s.clearanceM-1e-9, 1e-4))) == 0
}

// Offers reports whether a spot of another floor is one of this floor's too.
func (s *Spots) Offers(p geom.Point) bool {
	if s.Mounted {
		return slices.Contains(s.Mounts, p)
	}
	return s.Allows(p) && s.wellInside(p)
}

// Settle returns the allowed spot that stands for a point: itself to the centimetre, moved clear of any wall,
// or the nearest mounting point.
func (s *Spots) Settle(p geom.Point) (spot geom.Point, ok bool) {
	if s.Mounted {
		return nearest(s.Mounts, p)
	}
	const nudges = 3
	var room [16]int
	for range nudges {
		p = geom.Point{X: math.Round(p.X*100) / 100, Y: math.Round(p.Y*100) / 100}
		near := s.index.Near(room[:0], p, s.clearanceM+1e-3)
		if len(near) == 0 {
			return p, s.wellInside(p)
		}
		foot := s.walls[near[0]].Nearest(p)
		if foot == p {
			break
		}
		p = foot.Add(p.Sub(foot).Scale((s.clearanceM + 0.01) / p.Distance(foot)))
	}
	return p, false
}

// wellInside refuses a point on the very edge of a zone, which another program may count as in it.
func (s *Spots) wellInside(p geom.Point) bool {
	return s.free.Contains(site.Point(p)) && s.free.Contains(site.Point{X: p.X - 1e-3, Y: p.Y - 1.3e-3}) &&
		s.free.Contains(site.Point{X: p.X + 1e-3, Y: p.Y + 1.3e-3})
}

// Nearest is Settle, but also finds a spot for a point that is far from any.
func (s *Spots) Nearest(p geom.Point) (spot geom.Point, ok bool) {
	if spot, ok = s.Settle(p); ok {
		return spot, true
	}
	if spot, ok = nearest(s.sample(), p); !ok {
		return spot, false
	}
	for share := 0.5; share*spot.Distance(p) > 0.05; share /= 2 {
		if nearer, allowed := s.Settle(spot.Add(p.Sub(spot).Scale(share))); allowed {
			spot = nearer
		}
	}
	return spot, true
}

// Spread returns about count spots from all over the floor, or every mounting point.
func (s *Spots) Spread(count int, turn float64) []geom.Point {
	if s.Mounted {
		return s.Mounts
	}
	shape := Shape{Outline: s.free.Outline, Holes: s.free.Holes}
	areaM2 := shape.AreaM2()
	if areaM2 < 1e-6 {
		return nil
	}
	var spots []geom.Point
	for _, p := range shape.Grid(math.Sqrt(areaM2/float64(count)), turn) {
		if spot, ok := s.Settle(p); ok {
			spots = append(spots, spot)
		}
	}
	return spots
}

// Nearest returns the nearest of some points, of which there must be one.
func Nearest(points []geom.Point, to geom.Point) geom.Point {
	best, _ := nearest(points, to)
	return best
}

func nearest(points []geom.Point, to geom.Point) (best geom.Point, found bool) {
	least := math.Inf(1)
	for _, p := range points {
		if d := p.Sub(to); d.Dot(d) < least {
			best, least = p, d.Dot(d)
		}
	}
	return best, len(points) > 0
}
