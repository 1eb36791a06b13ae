package geom

import (
	"math"
	"slices"
	"testing"
)

func TestRouteDoesNotZigzag(t *testing.T) {
	x := []float64{0, 1, -1.5, 4, 9, 2}
	if got := Route(5, func(a, b int) float64 { return math.Abs(x[a] - x[b]) }); !slices.Equal(got, []int{2, 1, 5, 3, 4}) {
		t.Error(got)
	}
}
