package kernel

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// fan is rays cast from one point over one floor. Loss only grows along a ray, so what a budget covers is a star,
// and a place is inside it if it is nearer than its ray's reach.
type fan struct {
	building *Building
	rays     []ray   // a power of two of them; ray i stands for the bearings from i to i+1, in steps of 4/len
	hits     [][]hit // by ray, nearest first
	castOptions
}

type castOptions struct {
	origin geom.Point
	beam   *Beam
	aimDeg float32
	budget ticks
	record bool // keep the hits
	// home is set for a floor that paths only pass through or end on, to the fan on the antenna's own. Walls near
	// the origin are not on those paths, so they spend none of the budget; the home floor's do.
	home   *fan
	floors int // from home
}

type ray struct {
	along      geom.Point
	reach      reach
	summed     ticks
	aside      ticks // what the beam loses in this direction
	azimuthDeg float32
}

type hit struct {
	at     reach
	summed ticks // of this wall and all before it
}

func newFan(b *Building, rays int) *fan {
	f := &fan{building: b, rays: make([]ray, rays)}
	for i := range f.rays {
		along := direction((float64(i) + 0.5) * 4 / float64(rays))
		f.rays[i].along, f.rays[i].azimuthDeg = along, float32(180+math.Atan2(-along.X, -along.Y)*180/math.Pi)
	}
	return f
}

// lists returns n empty slices that share one allocation until they outgrow it.
func lists[T any](n, capacity int) [][]T {
	all, each := make([]T, n*capacity), make([][]T, n)
	for i := range each {
		each[i] = all[i*capacity:][:0:capacity]
	}
	return each
}

func (f *fan) cast(walls *tree, options castOptions) {
	f.castOptions = options
	open := f.beam.within(f.budget)
	for i := range f.rays {
		r := &f.rays[i]
		r.reach, r.summed, r.aside = open, 0, 0
		if f.home != nil {
			r.reach = f.reachFromHome(i, open)
		} else if f.beam.across != nil {
			r.aside = f.beam.across[turnStep(r.azimuthDeg, f.aimDeg)]
			r.reach = f.beam.within(f.budget - r.aside)
		}
	}
	if f.record {
		if f.hits == nil {
			f.hits = lists[hit](len(f.rays), 16)
		}
		for i := range f.hits {
			f.hits[i] = f.hits[i][:0]
		}
	}
	if len(walls.nodes) > 0 {
		f.visit(walls, &walls.nodes[0])
	}
}

// reachFromHome bounds a ray by the walls that its paths meet before they leave the antenna's floor.
func (f *fan) reachFromHome(ray int, limit reach) reach {
	stretch := float64(4 * f.floors * f.floors) // a path leaves after 1 / (2 floors) of its length
	for _, h := range f.home.hits[(2*ray+1)*len(f.home.rays)/(2*len(f.rays))] {
		at := toReach(h.at.squaredM2() * stretch)
		if at >= limit {
			break
		}
		limit = max(at, f.building.reachBehind(f.budget, h.summed))
	}
	return limit
}

// tighten draws in the rays of a floor next to the antenna's, once they are cast. A path of length d meets the home
// floor's walls up to d/2 and this floor's from there on, so no place lies beyond the last stretch between two
// walls whose start is within the budget.
func (f *fan) tighten() {
	const twiceAsFar = 2 << 23 // added to a reach, it quadruples the squared distance
	for i := range f.rays {
		r, hits := &f.rays[i], f.hits[i]
		for n := len(hits) - 1; n >= 0; n-- {
			if hits[n].at >= r.reach {
				continue
			}
			// Every path that ends between this wall and the reach has crossed at least these.
			summed := hits[n].summed - f.summedTo(i, max(r.reach, twiceAsFar)-twiceAsFar)
			farthest := f.building.reachBehind(f.budget, max(summed, 0)+f.homeSummedTo(i, max(hits[n].at, twiceAsFar)-twiceAsFar))
			r.reach = min(r.reach, max(farthest, hits[n].at))
			if farthest > hits[n].at {
				break
			}
		}
	}
}

// homeSummedTo is summedTo for the home ray in the middle of one of this fan's.
func (f *fan) homeSummedTo(ray int, distance reach) ticks {
	return f.home.summedTo((2*ray+1)*len(f.home.rays)/(2*len(f.rays)), distance)
}

func (f *fan) visit(walls *tree, n *node) {
	const worthCulling = 6
	if n.size >= worthCulling && !f.touches(n.box) {
		return
	}
	near, far := n.below[0], n.below[1]
	if n.leftM(f.origin) > 0 {
		near, far = far, near
	}
	if near != 0 {
		f.visit(walls, &walls.nodes[near])
	}
	for i := n.first; i < n.last; i++ {
		f.strike(&walls.pieces[i])
	}
	if far != 0 {
		f.visit(walls, &walls.nodes[far])
	}
}

// strike takes a wall's loss from each ray that meets it. Its span is half open, so a joint is met once.
func (f *fan) strike(wall *piece) {
	a, b := wall.A.Sub(f.origin), wall.B.Sub(f.origin)
	area := a.Cross(b)
	if area < 0 {
		a, b, area = b, a, -area
	}
	if area < geom.ToleranceM {
		return
	}
	rays, edge := f.rays, b.Sub(a)
	scale, mask := float64(len(rays))/4, len(rays)-1
	first, last := int(bearing(a)*scale+0.5), int(bearing(b)*scale+0.5)
	for i := first & mask; i != last&mask; i = (i + 1) & mask {
		r := &rays[i]
		distanceM := area / r.along.Cross(edge)
		at := toReach(distanceM * distanceM)
		if at >= r.reach {
			continue
		}
		r.summed += wall.loss
		if f.record {
			f.hits[i] = append(f.hits[i], hit{at, r.summed})
		}
		if f.home == nil {
			r.reach = max(at, f.beam.within(f.budget-r.aside-f.building.wallsLoss[min(r.summed, maxTicks)]))
		}
	}
}

// rayTo returns the ray that stands for a place, given from the origin.
func (f *fan) rayTo(p geom.Point) int { return rayTo(p, len(f.rays)) }

func rayTo(p geom.Point, rays int) int { return int(bearing(p)*float64(rays>>2)) & (rays - 1) }

// view returns the first and last rays that stand for a box, and the distance to its nearest point.
func view(box geom.Box, origin geom.Point, rays int) (first, last int, nearest reach) {
	low, high := box.Min.Sub(origin), box.Max.Sub(origin)
	var near geom.Point
	switch {
	case low.X > 0:
		near.X = low.X
	case high.X < 0:
		near.X = high.X
	}
	from, to := near, near
	switch {
	case low.Y > 0:
		near.Y, from, to = low.Y, geom.Point{X: high.X, Y: low.Y}, low
	case high.Y < 0:
		near.Y, from, to = high.Y, geom.Point{X: low.X, Y: high.Y}, high
	case near.X == 0:
		return 0, rays - 1, 0
	}
	switch {
	case near.X > 0:
		from.Y, to.Y = low.Y, high.Y
	case near.X < 0:
		from.Y, to.Y = high.Y, low.Y
	}
	return rayTo(from, rays), rayTo(to, rays), toReach(near.Dot(near))
}

// touches reports whether any ray may reach into a box.
func (f *fan) touches(box geom.Box) bool {
	first, last, nearest := view(box, f.origin, len(f.rays))
	for i := first; ; i = (i + 1) & (len(f.rays) - 1) {
		if f.rays[i].reach > nearest {
			return true
		}
		if i == last {
			return false
		}
	}
}

// engulfs reports whether every ray that stands for a box reaches right through it.
func (f *fan) engulfs(box geom.Box) bool {
	middle, half := box.Min.Add(box.Max).Scale(0.5).Sub(f.origin), box.Size().Scale(0.5)
	corner := geom.Point{X: math.Abs(middle.X) + half.X, Y: math.Abs(middle.Y) + half.Y}
	farthest := toReach(corner.Dot(corner))
	if f.rays[f.rayTo(middle)].reach <= farthest {
		return false
	}
	first, last, _ := view(box, f.origin, len(f.rays))
	for i := first; f.rays[i].reach > farthest; i = (i + 1) & (len(f.rays) - 1) {
		if i == last {
			return true
		}
	}
	return false
}

// summedTo returns the summed loss of the walls that a ray meets within a distance. It needs the hits.
func (f *fan) summedTo(ray int, distance reach) ticks {
	hits := f.hits[ray]
	for i := len(hits) - 1; i >= 0; i-- {
		if hits[i].at < distance {
			return hits[i].summed
		}
	}
	return 0
}
