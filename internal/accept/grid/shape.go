package grid

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// An area and a length that only rounding leaves.
const (
	sliverM2 = 1e-5
	hairM    = 1e-4
)

// piece is a polygon. Those of a shape are convex and run anticlockwise.
type piece []geom.Point

// shape is any area, with holes and separate parts, as pieces that do not overlap.
type shape []piece

func (p piece) edge(i int) geom.Segment { return geom.Segment{A: p[i], B: p[(i+1)%len(p)]} }

func (p piece) areaM2() (areaM2 float64) {
	for i := 2; i < len(p); i++ {
		areaM2 += p[i-1].Sub(p[0]).Cross(p[i].Sub(p[0])) / 2
	}
	return areaM2
}

// clipped keeps what lies at most limit along a direction (Sutherland and Hodgman, CACM 17(1), 1974).
func (p piece) clipped(along geom.Point, limit float64) piece {
	beyond := 0
	for _, corner := range p {
		if corner.Dot(along) > limit {
			beyond++
		}
	}
	switch beyond {
	case 0:
		return p
	case len(p):
		return nil
	}
	kept := make(piece, 0, len(p)-beyond+2)
	for i := range p {
		edge := p.edge(i)
		a, b := edge.A.Dot(along)-limit, edge.B.Dot(along)-limit
		if a <= 0 {
			kept = append(kept, edge.A)
		}
		if a*b < 0 {
			kept = append(kept, edge.At(a/(a-b)))
		}
	}
	return kept
}

// distanceM is 0 inside the piece.
func (p piece) distanceM(at geom.Point) float64 {
	nearestM := 0.0
	for i := range p {
		if edge := p.edge(i); edge.B.Sub(edge.A).Cross(at.Sub(edge.A)) < 0 && edge.Length() > hairM {
			if distanceM := edge.Distance(at); nearestM == 0 || distanceM < nearestM {
				nearestM = distanceM
			}
		}
	}
	return nearestM
}

func (s shape) areaM2() (areaM2 float64) {
	for _, p := range s {
		areaM2 += p.areaM2()
	}
	return areaM2
}

func (s shape) centroid() geom.Point {
	var moment geom.Point
	origin := s[0][0]
	for _, p := range s {
		for i := 2; i < len(p); i++ {
			middle := p[0].Sub(origin).Add(p[i-1].Sub(origin)).Add(p[i].Sub(origin)).Scale(1.0 / 3)
			moment = moment.Add(middle.Scale(piece{p[0], p[i-1], p[i]}.areaM2()))
		}
	}
	return origin.Add(moment.Scale(1 / s.areaM2()))
}

func (s shape) clipped(along geom.Point, limit float64) shape {
	kept := make(shape, 0, len(s))
	for _, p := range s {
		if p = p.clipped(along, limit); p.areaM2() > sliverM2 {
			kept = append(kept, p)
		}
	}
	return kept
}

func (s shape) distanceM(at geom.Point) float64 {
	nearestM := math.Inf(1)
	for _, p := range s {
		if nearestM = min(nearestM, p.distanceM(at)); nearestM == 0 {
			break
		}
	}
	return nearestM
}

// inFrame gives a point's coordinates along a unit vector and to its left, and fromFrame undoes that.
func inFrame(p, along geom.Point) geom.Point { return geom.Point{X: p.Dot(along), Y: along.Cross(p)} }

func fromFrame(p, along geom.Point) geom.Point { return along.Scale(p.X).Add(leftOf(along).Scale(p.Y)) }

func leftOf(along geom.Point) geom.Point { return geom.Point{X: -along.Y, Y: along.X} }

func (s shape) boxAlong(along geom.Point) geom.Box {
	box := geom.EmptyBox()
	for _, p := range s {
		for _, corner := range p {
			box = box.Extend(inFrame(corner, along))
		}
	}
	return box
}

// side is an edge of one of several polygons, running left to right.
type side struct {
	geom.Segment
	polygon int
}

func (s side) at(x float64) geom.Point {
	return geom.Point{X: x, Y: s.A.Y + (s.B.Y-s.A.Y)*(x-s.A.X)/(s.B.X-s.A.X)}
}

// sidesOf lists the polygons' edges in a frame from left to right, and each x at which their order may change.
func sidesOf(polygons []site.Polygon, along geom.Point) (sides []side, stops []float64) {
	var segments []geom.Segment
	for i, polygon := range polygons {
		for _, edge := range edgesOf(polygon) {
			edge = geom.Segment{A: inFrame(edge.A, along), B: inFrame(edge.B, along)}
			stops = append(stops, edge.A.X)
			if edge.A.X > edge.B.X {
				edge.A, edge.B = edge.B, edge.A
			}
			sides, segments = append(sides, side{edge, i}), append(segments, edge)
		}
	}
	index := geom.NewIndex(segments)
	for _, segment := range segments {
		for _, other := range index.Crossed(nil, segment) {
			stops = append(stops, segment.At(segment.ShareAt(segments[other])).X)
		}
	}
	slices.SortStableFunc(sides, func(a, b side) int { return cmp.Compare(a.A.X, b.A.X) })
	slices.Sort(stops)
	return sides, slices.CompactFunc(stops, func(a, b float64) bool { return math.Abs(a-b) < geom.ToleranceM })
}

func edgesOf(polygon site.Polygon) []geom.Segment {
	edges := make([]geom.Segment, len(polygon))
	for i := range polygon {
		edges[i] = geom.Segment{A: geom.Point(polygon[i]), B: geom.Point(polygon[(i+1)%len(polygon)])}
	}
	return edges
}

// shapeOf cuts a region, or the part of it inside zone if that is not nil, into trapezoids. Its polygons may overlap.
func shapeOf(region site.Region, zone site.Polygon, along geom.Point) (whole shape) {
	polygons := slices.Concat(region.Outline, region.Holes, []site.Polygon{zone})
	holds := func(within []bool) bool {
		outlines, holes := within[:len(region.Outline)], within[len(region.Outline):len(within)-1]
		return slices.Contains(outlines, true) && !slices.Contains(holes, true) && (zone == nil || within[len(within)-1])
	}
	waiting, stops := sidesOf(polygons, along)
	var active []side
	open := map[[2]side]piece{} // by their lower and upper sides, so that each grows for as long as those last
	for i := 1; i < len(stops); i++ {
		left, right := stops[i-1], stops[i]
		middle := (left + right) / 2
		for len(waiting) > 0 && waiting[0].A.X < middle {
			active, waiting = append(active, waiting[0]), waiting[1:]
		}
		active = slices.DeleteFunc(active, func(s side) bool { return s.B.X <= middle })
		slices.SortStableFunc(active, func(a, b side) int { return cmp.Compare(a.at(middle).Y, b.at(middle).Y) })
		grown := map[[2]side]piece{}
		for _, span := range spansOf(active, len(polygons), holds) {
			trapezoid := open[span]
			if trapezoid == nil {
				trapezoid = piece{span[1].at(left), span[0].at(left), {}, {}}
				whole = append(whole, trapezoid)
			}
			trapezoid[2], trapezoid[3] = span[0].at(right), span[1].at(right)
			grown[span] = trapezoid
		}
		open = grown
	}
	for _, p := range whole {
		for i := range p {
			p[i] = fromFrame(p[i], along)
		}
	}
	return slices.DeleteFunc(whole, func(p piece) bool { return p.areaM2() <= sliverM2 })
}

// spansOf climbs through the sides in a slab, and gives the lower and upper side of each stretch that holds.
func spansOf(rising []side, polygons int, holds func(within []bool) bool) (spans [][2]side) {
	within, inside := make([]bool, polygons), false
	var lower side
	for _, s := range rising {
		within[s.polygon] = !within[s.polygon]
		switch now := holds(within); {
		case now && !inside:
			lower, inside = s, true
		case !now && inside:
			spans, inside = append(spans, [2]side{lower, s}), false
		}
	}
	return spans
}
