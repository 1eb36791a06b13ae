package route

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// axes is the frame in which most of a building's walls are upright or level.
type axes struct{ along geom.Point }

func (a axes) into(p site.Point) geom.Point {
	return geom.Point{X: a.along.Dot(geom.Point(p)), Y: a.along.Cross(geom.Point(p))}
}

func (a axes) back(p geom.Point) site.Point {
	const perMetre = 1000
	x, y := p.X*a.along.X-p.Y*a.along.Y, p.X*a.along.Y+p.Y*a.along.X
	return site.Point{X: math.Round(x*perMetre) / perMetre, Y: math.Round(y*perMetre) / perMetre}
}

// axesOf takes the commonest direction, and not the mean, which would suit neither of two wings.
func axesOf(floors []site.Floor, regions []site.Region) axes {
	const degrees, upright = 90, 1e-4
	var lengthsM [degrees]float64
	var sums [degrees]geom.Point // of four times each angle, which makes the four directions one
	add := func(a, b site.Point) {
		step := geom.Point(b).Sub(geom.Point(a))
		angle := math.Atan2(step.Y, step.X)
		sin, cos := math.Sincos(4 * angle)
		bin := int(math.Round(angle*180/math.Pi+360)) % degrees
		lengthsM[bin] += step.Length()
		sums[bin] = sums[bin].Add(geom.Point{X: cos, Y: sin}.Scale(step.Length()))
	}
	for i := range floors {
		for _, wall := range floors[i].Walls {
			add(wall.A, wall.B)
		}
		for _, polygon := range regions[i].Outline {
			for n, corner := range polygon {
				add(corner, polygon[(n+1)%len(polygon)])
			}
		}
	}
	most := slices.Index(lengthsM[:], slices.Max(lengthsM[:]))
	sum := sums[most].Add(sums[(most+1)%degrees]).Add(sums[(most+degrees-1)%degrees])
	angle := math.Atan2(sum.Y, sum.X) / 4
	if math.Abs(angle) < upright {
		angle = 0
	}
	sin, cos := math.Sincos(angle)
	return axes{geom.Point{X: cos, Y: sin}}
}
