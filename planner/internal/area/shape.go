// Package area lays receivers over a floor, and knows where on it an antenna may stand.
package area

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// Shape is what lies in any outline, in no hole, and in every polygon of Within.
type Shape struct{ Outline, Holes, Within []site.Polygon }

// Clip returns the part of the shape that is inside a polygon.
func (s Shape) Clip(polygon site.Polygon) Shape {
	s.Within = append(slices.Clip(s.Within), polygon)
	return s
}

// Rectangle returns a box as a polygon.
func Rectangle(b geom.Box) site.Polygon {
	return site.Polygon{site.Point(b.Min), {X: b.Max.X, Y: b.Min.Y}, site.Point(b.Max), {X: b.Min.X, Y: b.Max.Y}}
}

// scanner cuts a turned shape along level lines.
type scanner struct {
	origin, along   geom.Point
	polygons        [][]geom.Point // outlines, then holes, then those of Within
	outlines, holes int
	low, high       float64
	cuts            []cut
}

type cut struct {
	x       float64
	polygon int
	step    int // 1 going in and -1 coming out
}

func (s Shape) scanner(turn float64) *scanner {
	c := &scanner{along: geom.Point{X: math.Cos(turn), Y: math.Sin(turn)}, outlines: len(s.Outline), holes: len(s.Holes)}
	c.low, c.high = math.Inf(1), math.Inf(-1)
	if len(s.Outline) > 0 {
		c.origin = geom.Point(s.Outline[0][0])
	}
	for i, polygon := range slices.Concat(s.Outline, s.Holes, s.Within) {
		turned, box := make([]geom.Point, len(polygon)), geom.EmptyBox()
		for j, corner := range polygon {
			p := geom.Point(corner).Sub(c.origin)
			turned[j] = geom.Point{X: c.along.Dot(p), Y: c.along.Cross(p)}
			box = box.Extend(turned[j])
		}
		c.polygons = append(c.polygons, turned)
		if i < c.outlines {
			c.low, c.high = min(c.low, box.Min.Y), max(c.high, box.Max.Y)
		} else if i >= c.outlines+c.holes {
			c.low, c.high = max(c.low, box.Min.Y), min(c.high, box.Max.Y)
		}
	}
	return c
}

// spans visits, from left to right, the stretches of a line that are inside the shape.
func (c *scanner) spans(y float64, visit func(left, right float64)) {
	byX := func(a, b cut) int { return cmp.Compare(a.x, b.x) }
	c.cuts = c.cuts[:0]
	for i, polygon := range c.polygons {
		first, a := len(c.cuts), polygon[len(polygon)-1]
		for _, b := range polygon {
			if (a.Y > y) != (b.Y > y) {
				c.cuts = append(c.cuts, cut{x: a.X + (y-a.Y)*(b.X-a.X)/(b.Y-a.Y), polygon: i})
			}
			a = b
		}
		slices.SortFunc(c.cuts[first:], byX)
		for j := range c.cuts[first:] {
			c.cuts[first+j].step = 1 - 2*(j&1)
		}
	}
	slices.SortStableFunc(c.cuts, byX)
	var outlines, holes, within int
	for i, cut := range c.cuts {
		if outlines > 0 && holes == 0 && within == len(c.polygons)-c.outlines-c.holes {
			visit(c.cuts[i-1].x, cut.x)
		}
		switch {
		case cut.polygon < c.outlines:
			outlines += cut.step
		case cut.polygon < c.outlines+c.holes:
			holes += cut.step
		default:
			within += cut.step
		}
	}
}

// AreaM2 sums strips between the corners. It is exact unless the polygons' edges cross, and close if they do.
func (s Shape) AreaM2() (areaM2 float64) {
	const strips = 128
	c := s.scanner(0)
	if c.low >= c.high {
		return 0
	}
	var ys []float64
	for i := range strips + 1 {
		ys = append(ys, c.low+(c.high-c.low)*float64(i)/strips)
	}
	for _, corner := range slices.Concat(c.polygons...) {
		ys = append(ys, max(c.low, min(c.high, corner.Y)))
	}
	slices.Sort(ys)
	ys = slices.Compact(ys)
	for i, y := range ys[1:] {
		c.spans((y+ys[i])/2, func(left, right float64) { areaM2 += (right - left) * (y - ys[i]) })
	}
	return areaM2
}

// Grid returns the points of a square grid that are inside the shape. The grid is turned by an angle in radians,
// so that its rows follow no wall. Points come in bands of eight rows, which keeps neighbours together.
func (s Shape) Grid(cellM, turn float64) []geom.Point {
	const bandRows, maxRows = 8, 1 << 20
	c := s.scanner(turn)
	cellM = max(cellM, (c.high-c.low)/maxRows)
	type run struct{ row, first, end int64 }
	var bands [][]run
	count := int64(0)
	for row := int64(0); c.low+(float64(row)+0.5)*cellM < c.high; row++ {
		if row%bandRows == 0 {
			bands = append(bands, nil)
		}
		c.spans(c.low+(float64(row)+0.5)*cellM, func(left, right float64) {
			if r := (run{row, int64(math.Ceil(left/cellM - 0.5)), int64(math.Ceil(right/cellM - 0.5))}); r.first < r.end {
				bands[len(bands)-1], count = append(bands[len(bands)-1], r), count+r.end-r.first
			}
		})
	}
	points := make([]geom.Point, 0, count)
	for _, runs := range bands {
		for column, next := int64(math.MinInt64), int64(0); column < math.MaxInt64; column = next {
			next = math.MaxInt64
			for _, r := range runs {
				if r.first <= column && column < r.end {
					x, y := (float64(column)+0.5)*cellM, c.low+(float64(r.row)+0.5)*cellM
					points = append(points, c.origin.Add(geom.Point{X: x*c.along.X - y*c.along.Y, Y: x*c.along.Y + y*c.along.X}))
				}
				if column+1 < r.end {
					next = min(next, max(column+1, r.first))
				}
			}
		}
	}
	return points
}
