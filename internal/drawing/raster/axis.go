package raster

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// axis measures along a line (X) and across it (Y).
type axis struct{ origin, along geom.Point }

func axisOf(s geom.Segment) axis { return axis{s.A, s.B.Sub(s.A).Scale(1 / s.Length())} }

func (a axis) across() geom.Point { return geom.Point{X: -a.along.Y, Y: a.along.X} }

func (a axis) local(p geom.Point) geom.Point {
	p = p.Sub(a.origin)
	return geom.Point{X: a.along.Dot(p), Y: a.along.Cross(p)}
}

func (a axis) point(alongM, acrossM float64) geom.Point {
	return a.origin.Add(a.along.Scale(alongM)).Add(a.across().Scale(acrossM))
}

func (a axis) stretch(fromM, toM, acrossM float64) geom.Segment {
	return geom.Segment{A: a.point(fromM, acrossM), B: a.point(toM, acrossM)}
}

// view returns a segment as the axis measures it, running forwards.
func (a axis) view(s geom.Segment) geom.Segment {
	from, to := a.local(s.A), a.local(s.B)
	if to.X < from.X {
		from, to = to, from
	}
	return geom.Segment{A: from, B: to}
}

// acrossAt returns how far from the axis a viewed segment passes.
func acrossAt(viewed geom.Segment, alongM float64) float64 {
	return viewed.At((alongM - viewed.A.X) / (viewed.B.X - viewed.A.X)).Y
}

// sine is that of the angle between two segments, from 0 to 1.
func sine(a, b geom.Segment) float64 {
	return math.Abs(a.B.Sub(a.A).Cross(b.B.Sub(b.A))) / (a.Length() * b.Length())
}

// lineFit finds the line nearest to weighted points, by their principal axis.
type lineFit struct {
	first                    geom.Point
	weight, x, y, xx, xy, yy float64
}

func (f *lineFit) add(p geom.Point, weight float64) {
	if f.weight == 0 {
		f.first = p
	}
	p = p.Sub(f.first)
	f.weight, f.x, f.y = f.weight+weight, f.x+weight*p.X, f.y+weight*p.Y
	f.xx, f.xy, f.yy = f.xx+weight*p.X*p.X, f.xy+weight*p.X*p.Y, f.yy+weight*p.Y*p.Y
}

// addSegment adds every point of a segment. Two Gauss points give the same moments.
func (f *lineFit) addSegment(s geom.Segment) {
	const gauss = 0.2113
	f.add(s.At(gauss), s.Length())
	f.add(s.At(1-gauss), s.Length())
}

// through returns the fitted line between the points nearest to the ends of s.
func (f *lineFit) through(s geom.Segment) geom.Segment {
	x, y := f.x/f.weight, f.y/f.weight
	sin, cos := math.Sincos(math.Atan2(2*(f.xy/f.weight-x*y), f.xx/f.weight-x*x-f.yy/f.weight+y*y) / 2)
	a := axis{f.first.Add(geom.Point{X: x, Y: y}), geom.Point{X: cos, Y: sin}}
	return a.stretch(a.local(s.A).X, a.local(s.B).X, 0)
}
