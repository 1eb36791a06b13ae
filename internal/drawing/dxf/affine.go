package dxf

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

var identity = geom.Affine{X: geom.Point{X: 1, Y: 0}, Y: geom.Point{X: 0, Y: 1}}

func shift(x, y float64) geom.Affine {
	return geom.Affine{X: identity.X, Y: identity.Y, Origin: geom.Point{X: x, Y: y}}
}

// appendStroke maps a stroke. An arc that is stretched unevenly becomes short lines.
func appendStroke(m geom.Affine, drawn []strokes.Stroke, s strokes.Stroke) []strokes.Stroke {
	determinant := m.X.Cross(m.Y)
	squares := m.X.Dot(m.X) + m.Y.Dot(m.Y)
	keepsCircles := 2*math.Abs(determinant) > 0.998*squares
	s.Width *= math.Sqrt(math.Abs(determinant))
	if s.Bulge == 0 || keepsCircles {
		s.A, s.B, s.Bulge = m.Apply(s.A), m.Apply(s.B), s.Bulge*math.Copysign(1, determinant)
		return append(drawn, s)
	}
	centre, radius, start, sweep := s.Arc()
	pieces := math.Ceil(math.Abs(sweep) / curveStep)
	s.B, s.Bulge, s.Style = m.Apply(s.A), 0, s.Style|strokes.Curved
	for i := 1.0; i <= pieces; i++ {
		s.A, s.B = s.B, m.Apply(strokes.OnCircle(centre, radius, start+sweep*i/pieces))
		drawn = append(drawn, s)
	}
	return drawn
}

// objectPlane maps an entity's own plane onto the plan, by the reference's "Arbitrary Axis
// Algorithm". In floor plans it is the identity, or a mirror where the extrusion points down.
func objectPlane(r *record) geom.Affine {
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
	return geom.Affine{X: geom.Point{X: ax, Y: ay}, Y: geom.Point{X: y*az - z*ay, Y: z*ax - x*az}, Origin: geom.Point{X: x * elevation, Y: y * elevation}}
}
