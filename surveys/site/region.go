package site

import (
	"github.com/wallfit/wallfit/internal/base/geom"
)

// Polygon is a closed shape, given by its corners in order.
type Polygon []Point

// Contains reports whether p is inside the polygon, by the even-odd rule.
func (g Polygon) Contains(p Point) bool {
	inside := false
	for i, j := 0, len(g)-1; i < len(g); i, j = i+1, i {
		a, b := g[i], g[j]
		if (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)*(b.X-a.X)/(b.Y-a.Y) {
			inside = !inside
		}
	}
	return inside
}

func (g Polygon) edges() []geom.Segment {
	edges := make([]geom.Segment, len(g))
	for i := range g {
		edges[i] = geom.Segment{A: geom.Point(g[i]), B: geom.Point(g[(i+1)%len(g)])}
	}
	return edges
}

func (g Polygon) box() geom.Box { return geom.BoxOf(g.edges()) }

func (g Polygon) areaM2() float64 {
	corners := make([]geom.Point, len(g))
	for i, p := range g {
		corners[i] = geom.Point(p)
	}
	return geom.AreaM2(corners)
}

// twisted reports whether the corners are out of order. The tiny loops that tracing by hand leaves do not count.
func (g Polygon) twisted() bool {
	edges := g.edges()
	index := geom.NewIndex(edges)
	clearM := g.box().Size().Length() / 50
	for _, edge := range edges {
		for _, other := range index.Crossed(nil, edge) {
			at := edge.At(edge.ShareAt(edges[other]))
			if min(at.Distance(edge.A), at.Distance(edge.B), at.Distance(edges[other].A), at.Distance(edges[other].B)) > clearM {
				return true
			}
		}
	}
	return false
}

// Region is the area of a floor that needs coverage.
type Region struct {
	Outline []Polygon // one per separate part
	Holes   []Polygon
}

// Region returns the floor's outline less its holes. A floor without an outline has one traced round its
// walls, across the gaps of doors; that takes a moment, so keep the result. With no walls either, it is empty.
func (f *Floor) Region() Region {
	region := Region{Outline: f.Outline, Holes: f.Holes}
	if len(region.Outline) > 0 {
		return region
	}
	for _, part := range geom.TraceOutline(f.segments()) {
		polygon := make(Polygon, len(part))
		for i, p := range part {
			polygon[i] = Point(p)
		}
		region.Outline = append(region.Outline, polygon)
	}
	return region
}

// Contains reports whether p is inside the outline and in no hole.
func (r Region) Contains(p Point) bool { return inAny(r.Outline, p) && !inAny(r.Holes, p) }

func inAny(polygons []Polygon, p Point) bool {
	for _, polygon := range polygons {
		if polygon.Contains(p) {
			return true
		}
	}
	return false
}

// Bounds returns the bottom left and top right corners of the box round the outline; both are zero if it is empty.
func (r Region) Bounds() (low, high Point) {
	if len(r.Outline) == 0 {
		return Point{}, Point{}
	}
	var edges []geom.Segment
	for _, part := range r.Outline {
		edges = append(edges, part.edges()...)
	}
	box := geom.BoxOf(edges)
	return Point(box.Min), Point(box.Max)
}
