// Package extent says how far a building reaches, and when a position is too far from it to be meant.
package extent

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// People do measure in the street, but not streets away.
const alwaysNearM, alwaysFarM = 10, 100

// Extent is the box round some floors' walls and outlines.
type Extent struct{ geom.Box }

// Of returns the extent of the floors.
func Of(floors ...site.Floor) Extent {
	box := geom.EmptyBox()
	for i := range floors {
		if low, high, known := floors[i].Bounds(); known {
			box = box.Extend(geom.Point(low)).Extend(geom.Point(high))
		}
	}
	return Extent{box}
}

// Known is false if the floors have neither a wall nor an outline.
func (e Extent) Known() bool { return e.Min.X <= e.Max.X }

// OutsideM returns how far a point is from the box. It is 0 inside it, and if the extent is not known.
func (e Extent) OutsideM(p site.Point) float64 {
	if !e.Known() {
		return 0
	}
	return math.Hypot(max(e.Min.X-p.X, p.X-e.Max.X, 0), max(e.Min.Y-p.Y, p.Y-e.Max.Y, 0))
}

// FarOutside reports whether a point is more likely a slip, a wrong unit or a wrong origin than a place outdoors:
// it is over half the building's length away, which counts as from 10 to 100 m.
func (e Extent) FarOutside(p site.Point) bool {
	return e.OutsideM(p) > min(max(alwaysNearM, e.Size().X/2, e.Size().Y/2), alwaysFarM)
}
