package dxf

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

// curveStep is the turn of each straight piece that stands in for an ellipse.
const curveStep = math.Pi / 24

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }

// sweepBetween is the anticlockwise turn from start to end; equal angles mean a full turn.
func sweepBetween(start, end float64) float64 {
	sweep := math.Mod(end-start, 2*math.Pi)
	if sweep <= 1e-9 {
		sweep += 2 * math.Pi
	}
	return sweep
}

func (pen pen) arc(centre geom.Point, radius, start, end float64) {
	sweep, pieces := sweepBetween(start, end), 1
	if sweep > 1.5*math.Pi { // the bulge of a full turn is infinite
		pen, pieces = pen.styled(strokes.Round), 2
	}
	sweep /= float64(pieces)
	for range pieces {
		pen.stroke(strokes.OnCircle(centre, radius, start), strokes.OnCircle(centre, radius, start+sweep), math.Tan(sweep/4))
		start += sweep
	}
}

// drawEllipse draws an arc of the unit circle, stretched onto the ellipse's axes.
func drawEllipse(pen pen, r *record) {
	major := r.point(11)
	ratio := r.number(40, 1) * r.number(230, 1)
	pen.place = geom.Affine{X: major, Y: geom.Point{X: -major.Y * ratio, Y: major.X * ratio}, Origin: r.point(10)}
	pen.arc(geom.Point{}, 1, r.number(41, 0), r.number(42, 2*math.Pi))
}

// spline draws a NURBS curve, or joins its points where the knots do not define one.
func (pen pen) spline(r *record, degree int) {
	const mostDegree, piecesPerSpan = 11, 6
	var knots, weights []float64
	for _, t := range r.tags {
		switch t.code {
		case 40:
			knots = append(knots, t.number)
		case 41:
			weights = append(weights, t.number)
		}
	}
	points := vertices(r.tags, 10)
	if len(points) == 0 {
		points = vertices(r.tags, 11)
	}
	if len(weights) != len(points) || slices.ContainsFunc(weights, func(w float64) bool { return w < 1e-9 }) {
		weights = slices.Repeat([]float64{1}, len(points))
	}
	if degree < 2 || degree > mostDegree || len(knots) != len(points)+degree+1 || !slices.IsSorted(knots) {
		for i := 1; i < len(points); i++ {
			pen.stroke(points[i-1].at, points[i].at, 0)
		}
		return
	}
	pen = pen.styled(strokes.Curved)
	for span := degree; span < len(points); span++ {
		from, step := knots[span], (knots[span+1]-knots[span])/piecesPerSpan
		for i := 0.0; i < piecesPerSpan && step > 0; i++ {
			pen.stroke(deBoor(points, weights, knots, degree, span, from+i*step),
				deBoor(points, weights, knots, degree, span, from+(i+1)*step), 0)
		}
	}
}

// deBoor evaluates a rational B-spline at t in the given knot span (de Boor, 1972).
func deBoor(points []vertex, weights, knots []float64, degree, span int, t float64) geom.Point {
	first := span - degree
	d := make([][3]float64, degree+1)
	for j := range d {
		p, w := points[first+j].at, weights[first+j]
		d[j] = [3]float64{p.X * w, p.Y * w, w}
	}
	for level := 1; level <= degree; level++ {
		for j := degree; j >= level; j-- {
			alpha := (t - knots[first+j]) / (knots[span+j+1-level] - knots[first+j])
			for axis := range 3 {
				d[j][axis] = (1-alpha)*d[j-1][axis] + alpha*d[j][axis]
			}
		}
	}
	return geom.Point{X: d[degree][0] / d[degree][2], Y: d[degree][1] / d[degree][2]}
}
