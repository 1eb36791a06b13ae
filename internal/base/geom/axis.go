package geom

// Axis measures along a line (X) and to its left (Y).
type Axis struct {
	Origin Point
	Along  Point // of length 1
}

// AxisOf returns the axis from a segment's A through its B.
func AxisOf(s Segment) Axis { return Axis{s.A, s.B.Sub(s.A).Scale(1 / s.Length())} }

// Across returns the direction to the left.
func (a Axis) Across() Point { return Point{-a.Along.Y, a.Along.X} }

// Local returns a point as the axis measures it.
func (a Axis) Local(p Point) Point {
	p = p.Sub(a.Origin)
	return Point{a.Along.Dot(p), a.Along.Cross(p)}
}

// Point is the inverse of Local.
func (a Axis) Point(alongM, leftM float64) Point {
	return a.Origin.Add(a.Along.Scale(alongM)).Add(a.Across().Scale(leftM))
}

// Stretch returns a piece of the line that runs beside the axis, so far to its left.
func (a Axis) Stretch(fromM, toM, leftM float64) Segment {
	return Segment{a.Point(fromM, leftM), a.Point(toM, leftM)}
}

// LocalSegment returns a segment as the axis measures it, running forwards.
func (a Axis) LocalSegment(s Segment) Segment {
	from, to := a.Local(s.A), a.Local(s.B)
	if to.X < from.X {
		from, to = to, from
	}
	return Segment{from, to}
}

// YAt returns the Y of the line through s at that X. For a LocalSegment, it is how far to the left it passes.
func (s Segment) YAt(x float64) float64 { return s.At((x - s.A.X) / (s.B.X - s.A.X)).Y }
