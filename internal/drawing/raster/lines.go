package raster

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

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
	a := geom.Axis{Origin: f.first.Add(geom.Point{X: x, Y: y}), Along: geom.Point{X: cos, Y: sin}}
	return a.Stretch(a.Local(s.A).X, a.Local(s.B).X, 0)
}
