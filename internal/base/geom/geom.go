// Package geom is plane geometry in metres: segments, polygons, and the rule for when a path crosses a wall.
package geom

import "math"

// Point is a position or a vector.
type Point struct{ X, Y float64 }

// Add returns p + q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns p - q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Scale returns p times k.
func (p Point) Scale(k float64) Point { return Point{p.X * k, p.Y * k} }

// Dot returns the scalar product.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Cross is positive when q points to the left of p.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Length returns the vector's length.
func (p Point) Length() float64 { return math.Sqrt(p.Dot(p)) }

// Distance returns how far q is from p.
func (p Point) Distance(q Point) float64 { return p.Sub(q).Length() }

// OnAPlan reports whether p could be a position in metres. National grids reach ten thousand kilometres.
func (p Point) OnAPlan() bool { return math.Abs(p.X) <= 1e8 && math.Abs(p.Y) <= 1e8 }

// Segment is the straight line from A to B.
type Segment struct{ A, B Point }

// Length returns the segment's length.
func (s Segment) Length() float64 { return s.A.Distance(s.B) }

// At returns the point a share t of the way from A to B.
func (s Segment) At(t float64) Point { return s.A.Add(s.B.Sub(s.A).Scale(t)) }

// Nearest returns the point of the segment that is closest to p.
func (s Segment) Nearest(p Point) Point {
	along := s.B.Sub(s.A)
	squared := along.Dot(along)
	if squared == 0 {
		return s.A
	}
	return s.At(max(0, min(1, p.Sub(s.A).Dot(along)/squared)))
}

// Distance returns how far p is from the segment.
func (s Segment) Distance(p Point) float64 { return s.Nearest(p).Distance(p) }

// ShareAt returns the share of the way from A to B at which s meets the line through other.
func (s Segment) ShareAt(other Segment) float64 {
	along := other.B.Sub(other.A)
	return other.A.Sub(s.A).Cross(along) / s.B.Sub(s.A).Cross(along)
}

// Box is an upright rectangle.
type Box struct{ Min, Max Point }

// EmptyBox returns the box that holds nothing, for Extend to grow.
func EmptyBox() Box {
	return Box{Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}}
}

// BoxOf returns the smallest box round the segments.
func BoxOf(segments []Segment) Box {
	box := EmptyBox()
	for _, s := range segments {
		box = box.Extend(s.A).Extend(s.B)
	}
	return box
}

// Extend returns the box grown to hold p.
func (b Box) Extend(p Point) Box {
	return Box{Point{min(b.Min.X, p.X), min(b.Min.Y, p.Y)}, Point{max(b.Max.X, p.X), max(b.Max.Y, p.Y)}}
}

// Pad returns the box grown by a margin on every side.
func (b Box) Pad(marginM float64) Box {
	return Box{b.Min.Sub(Point{marginM, marginM}), b.Max.Add(Point{marginM, marginM})}
}

// Size returns the width as X and the height as Y.
func (b Box) Size() Point { return b.Max.Sub(b.Min) }

// Union returns the smallest box that holds both.
func (b Box) Union(other Box) Box {
	return Box{Point{min(b.Min.X, other.Min.X), min(b.Min.Y, other.Min.Y)}, Point{max(b.Max.X, other.Max.X), max(b.Max.Y, other.Max.Y)}}
}

// Holds reports whether the other box lies wholly in this one.
func (b Box) Holds(other Box) bool { return b.Contains(other.Min) && b.Contains(other.Max) }

// Middle returns the centre.
func (b Box) Middle() Point { return b.Min.Add(b.Max).Scale(0.5) }

// Contains reports whether p is in the box or on its edge.
func (b Box) Contains(p Point) bool {
	return p.X >= b.Min.X && p.X <= b.Max.X && p.Y >= b.Min.Y && p.Y <= b.Max.Y
}

// Clip returns the part of a segment that is in the box, and whether there is any.
func (b Box) Clip(s Segment) (Segment, bool) {
	if b.Contains(s.A) && b.Contains(s.B) {
		return s, true
	}
	from, to := 0.0, 1.0
	for _, axis := range [][4]float64{{s.A.X, s.B.X, b.Min.X, b.Max.X}, {s.A.Y, s.B.Y, b.Min.Y, b.Max.Y}} {
		start, change, low, high := axis[0], axis[1]-axis[0], axis[2], axis[3]
		if change != 0 {
			enter, leave := (low-start)/change, (high-start)/change
			from, to = max(from, min(enter, leave)), min(to, max(enter, leave))
		} else if start < low || start > high {
			return s, false
		}
	}
	s = Segment{s.At(from), s.At(to)}
	return s, from < to && s.A != s.B
}
