package grid

import (
	"math"
	"testing"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

func TestEdgesRunAllRoundAWingAndAYard(t *testing.T) {
	f := On(&site.Floor{
		Outline: []site.Polygon{{{X: 0, Y: 0}, {X: 60, Y: 0}, {X: 60, Y: 15}, {X: 15, Y: 15}, {X: 15, Y: 60}, {X: 0, Y: 60}}},
		Holes:   []site.Polygon{{{X: 4, Y: 4}, {X: 9, Y: 4}, {X: 9, Y: 9}, {X: 4, Y: 9}}},
	})
	cells := f.Whole().Cut(20, 0)
	for _, side := range append(edgesOf(f.Region.Outline[0]), edgesOf(f.Region.Holes[0])...) {
		for share := 0.05; share < 1; share += 0.1 {
			nearestM := math.Inf(1)
			for i := range cells {
				for _, line := range cells[i].Edges(f.Region) {
					for k := 1; k < len(line); k++ {
						nearestM = min(nearestM, geom.Segment{A: geom.Point(line[k-1]), B: geom.Point(line[k])}.Distance(side.At(share)))
					}
				}
			}
			if nearestM > hairM {
				t.Fatalf("no cell has an edge at %v", side.At(share))
			}
		}
	}
}
