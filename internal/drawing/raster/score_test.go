package raster

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// score compares found walls with the true ones.
type score struct {
	recall, precision float64 // by length, within 0.3 m
	crossing          float64 // RMS error in the walls that a path crosses, over the mean true number
}

func (s score) f1() float64 { return 2 * s.recall * s.precision / max(s.recall+s.precision, 1e-9) }

func scoreOf(truth, found []geom.Segment) score {
	const paths = 2000
	hull, box, random := convexHull(truth), geom.BoxOf(truth), rand.New(rand.NewPCG(1, 1))
	inside := func(p geom.Point) bool {
		return !slices.ContainsFunc(hull, func(s geom.Segment) bool { return s.B.Sub(s.A).Cross(p.Sub(s.A)) <= 0 })
	}
	trueIndex, foundIndex := geom.NewIndex(truth), geom.NewIndex(found)
	var squares, crossed float64
	for count := 0; count < paths; {
		a := box.Min.Add(geom.Point{X: random.Float64() * box.Size().X, Y: random.Float64() * box.Size().Y})
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		path := geom.Segment{A: a, B: a.Add(geom.Point{X: cos, Y: sin}.Scale(3 + 22*random.Float64()))}
		if inside(path.A) && inside(path.B) {
			want, got := float64(len(trueIndex.Crossed(nil, path))), float64(len(foundIndex.Crossed(nil, path)))
			squares, crossed, count = squares+(want-got)*(want-got), crossed+want, count+1
		}
	}
	return score{matched(truth, foundIndex), matched(found, trueIndex), math.Sqrt(squares*paths) / crossed}
}

func matched(lines []geom.Segment, others *geom.Index) float64 {
	var hitM, allM float64
	for _, l := range lines {
		count := math.Ceil(l.Length() / 0.1)
		for i := 0.5; i < count; i++ {
			if allM += l.Length() / count; len(others.Near(nil, l.At(i/count), 0.3)) > 0 {
				hitM += l.Length() / count
			}
		}
	}
	return hitM / max(allM, 1e-9)
}

func convexHull(lines []geom.Segment) (hull []geom.Segment) {
	var points []geom.Point
	for _, l := range lines {
		points = append(points, l.A, l.B)
	}
	slices.SortFunc(points, func(p, q geom.Point) int { return cmp.Or(cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y)) })
	for range 2 {
		var half []geom.Point
		for _, p := range points {
			for n := len(half); n > 1 && half[n-1].Sub(half[n-2]).Cross(p.Sub(half[n-2])) <= 0; n-- {
				half = half[:n-1]
			}
			half = append(half, p)
		}
		for i := 1; i < len(half); i++ {
			hull = append(hull, geom.Segment{A: half[i-1], B: half[i]})
		}
		slices.Reverse(points)
	}
	return hull
}
