package grid

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// inWalkingOrder orders cells as a short route from the bottom left corner that keeps indoors where it can.
func (f *Floor) inWalkingOrder(cells []Cell) []Cell {
	const detourFactor = 3 // for a straight line that leaves the building, and so cannot be walked
	start := slices.MinFunc(cells, func(a, b Cell) int { return cmp.Compare(a.At.X+a.At.Y, b.At.X+b.At.Y) })
	stops, lengthsM := append([]Cell{start}, cells...), make([][]float64, len(cells)+1)
	for i := range stops {
		lengthsM[i] = make([]float64, i+1)
		for j := range i {
			leg := geom.Segment{A: geom.Point(stops[i].At), B: geom.Point(stops[j].At)}
			// Rounded, so that every computer breaks a tie the same way.
			if lengthsM[i][j] = math.Round(leg.Length()/centimetre) * centimetre; len(f.edges.Crossed(nil, leg)) > 0 {
				lengthsM[i][j] *= detourFactor
			}
		}
	}
	ordered := make([]Cell, 0, len(cells))
	for _, stop := range geom.Route(len(cells), func(a, b int) float64 { return lengthsM[max(a, b)][min(a, b)] }) {
		ordered = append(ordered, stops[stop])
	}
	return ordered
}
