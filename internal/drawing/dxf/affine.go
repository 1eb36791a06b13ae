package dxf

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

// affine maps a plane onto another: x and y are the images of its unit axes.
type affine struct{ x, y, origin geom.Point }

var identity = affine{x: geom.Point{X: 1, Y: 0}, y: geom.Point{X: 0, Y: 1}}

func (m affine) turn(p geom.Point) geom.Point {
	return m.x.Scale(p.X).Add(m.y.Scale(p.Y))
}

func (m affine) apply(p geom.Point) geom.Point {
	return m.turn(p).Add(m.origin)
}

// after returns the map that applies inner and then m.
func (m affine) after(inner affine) affine {
	return affine{m.turn(inner.x), m.turn(inner.y), m.apply(inner.origin)}
}

func shift(x, y float64) affine { return affine{identity.x, identity.y, geom.Point{X: x, Y: y}} }

// appendStroke maps a stroke. An arc that is stretched unevenly becomes short lines.
func (m affine) appendStroke(drawn []strokes.Stroke, s strokes.Stroke) []strokes.Stroke {
	determinant := m.x.Cross(m.y)
	squares := m.x.Dot(m.x) + m.y.Dot(m.y)
	keepsCircles := 2*math.Abs(determinant) > 0.998*squares
	s.Width *= math.Sqrt(math.Abs(determinant))
	if s.Bulge == 0 || keepsCircles {
		s.A, s.B, s.Bulge = m.apply(s.A), m.apply(s.B), s.Bulge*math.Copysign(1, determinant)
		return append(drawn, s)
	}
	centre, radius, start, sweep := s.Arc()
	pieces := math.Ceil(math.Abs(sweep) / curveStep)
	s.B, s.Bulge, s.Style = m.apply(s.A), 0, s.Style|strokes.Curved
	for i := 1.0; i <= pieces; i++ {
		s.A, s.B = s.B, m.apply(strokes.OnCircle(centre, radius, start+sweep*i/pieces))
		drawn = append(drawn, s)
	}
	return drawn
}

// objectPlane maps an entity's own plane onto the plan, by the reference's "Arbitrary Axis
// Algorithm". In floor plans it is the identity, or a mirror where the extrusion points down.
func objectPlane(r *record) affine {
	x, y, z := r.number(210, 0), r.number(220, 0), r.number(230, 1)
	length := math.Sqrt(x*x + y*y + z*z)
	if length < 1e-9 {
		return identity
	}
	x, y, z = x/length, y/length, z/length
	ax, ay, az := -y, x, 0.0
	if math.Abs(x) < 1.0/64 && math.Abs(y) < 1.0/64 {
		ax, ay, az = z, 0, -x
	}
	length = math.Sqrt(ax*ax + ay*ay + az*az)
	ax, ay, az = ax/length, ay/length, az/length
	elevation := r.number(38, r.number(30, 0))
	return affine{geom.Point{X: ax, Y: ay}, geom.Point{X: y*az - z*ay, Y: z*ax - x*az}, geom.Point{X: x * elevation, Y: y * elevation}}
}
