package extent

import (
	"testing"

	"github.com/wallfit/wallfit/surveys/site"
)

func TestFarOutsideGrowsWithTheBuilding(t *testing.T) {
	of := func(lengthM float64) Extent {
		return Of(site.Floor{Walls: []site.Wall{{B: site.Point{X: lengthM, Y: 5}}}})
	}
	for _, c := range []struct {
		extent Extent
		y      float64
		far    bool
	}{{of(8), 14, false}, {of(8), 16, true}, {of(100), 54, false}, {of(100), 56, true}, {of(999), 106, true}, {Of(site.Floor{}), 1e6, false}} {
		if got := c.extent.FarOutside(site.Point{X: 1, Y: c.y}); got != c.far {
			t.Errorf("%v at y = %g: got %t", c.extent, c.y, got)
		}
	}
}
