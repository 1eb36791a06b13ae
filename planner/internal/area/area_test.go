package area

import (
	"math"
	"testing"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

func square(x, y, sideM float64) site.Polygon {
	return Rectangle(geom.Box{Min: geom.Point{X: x, Y: y}, Max: geom.Point{X: x + sideM, Y: y + sideM}})
}

func TestAreaAndGrid(t *testing.T) {
	holed := Shape{Outline: []site.Polygon{square(0, 0, 10)}, Holes: []site.Polygon{square(8, 8, 5)}}
	for name, c := range map[string]struct {
		shape  Shape
		areaM2 float64
	}{
		"a hole over the edge": {holed, 96},
		"clipped":              {holed.Clip(square(7, 7, 9)), 5},
		"overlapping parts":    {Shape{Outline: []site.Polygon{square(0, 0, 10), square(5, 5, 10)}}, 175},
		"parts far apart":      {Shape{Outline: []site.Polygon{square(5e5, 4e6, 10), square(5e5+900, 4e6+700, 5)}}, 125},
		"a triangle":           {Shape{Outline: []site.Polygon{{{X: 0, Y: 0}, {X: 8, Y: 1}, {X: 2, Y: 5}}}}, 19},
	} {
		if got := c.shape.AreaM2(); math.Abs(got-c.areaM2) > 1e-6 {
			t.Errorf("%s: %g m², want %g", name, got, c.areaM2)
		}
		points := c.shape.Grid(math.Sqrt(c.areaM2/5000), 0.7)
		if math.Abs(float64(len(points))-5000) > 20 {
			t.Errorf("%s: %d points, want about 5000", name, len(points))
		}
		for _, p := range points {
			if !(site.Region{Outline: c.shape.Outline, Holes: c.shape.Holes}).Contains(site.Point(p)) {
				t.Fatalf("%s: %v is outside", name, p)
			}
		}
	}
}
