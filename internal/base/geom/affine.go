package geom

// Affine maps a plane onto another: X and Y are the images of its unit axes.
type Affine struct{ X, Y, Origin Point }

// Turn maps a vector, which the origin does not move.
func (m Affine) Turn(p Point) Point { return m.X.Scale(p.X).Add(m.Y.Scale(p.Y)) }

// Apply maps a point.
func (m Affine) Apply(p Point) Point { return m.Turn(p).Add(m.Origin) }

// After returns the map that applies inner and then m.
func (m Affine) After(inner Affine) Affine {
	return Affine{m.Turn(inner.X), m.Turn(inner.Y), m.Apply(inner.Origin)}
}
