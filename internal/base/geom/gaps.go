package geom

import (
	"math"
	"slices"
)

const (
	inLineM      = 0.3  // how far two stretches of one wall may be out of line
	meetsM       = 0.06 // how near an end is to a wall that it meets
	stubM        = 1    // how far a wall stands out from the last corner, to be plainly broken off
	shortestRunM = 0.3  // of a wall whose direction can be trusted

	widestFrontM   = 30 // between two stubs: a glazed front or a hall's open side
	widestOpeningM = 6  // between a free end and any other
)

// wallEnd is an end of a wall, looking out of it.
type wallEnd struct {
	at, outward Point
	free        bool // it meets no wall
	stub        bool // no other wall is even near, so it is no corner that was drawn carelessly
}

// openings returns a segment across each gap in a straight wall: from a free end to the end that it points at,
// if no wall lies between. Corners that merely line up, as at the mouth of a yard, make no opening.
func openings(walls *Index) (across []Segment) {
	var near []int
	endsOf := func(i int) (ends [2]wallEnd) {
		s := walls.segments[i]
		for k, end := range [2]Segment{{s.B, s.A}, s} {
			alone := func(radiusM float64) bool { near = walls.Near(near[:0], end.B, radiusM); return len(near) < 2 }
			ends[k] = wallEnd{end.B, end.B.Sub(end.A).Scale(1 / s.Length()), alone(meetsM), alone(stubM)}
		}
		return ends
	}
	var ahead []int
	for i, s := range walls.segments {
		if s.Length() < shortestRunM {
			continue
		}
		for _, from := range endsOf(i) {
			if !from.free {
				continue
			}
			ray := Segment{from.at, from.at.Add(from.outward.Scale(widestFrontM))}
			ahead = walls.collect(ahead[:0], ray, inLineM, func(o Segment) bool {
				return o.Length() >= shortestRunM && min(ray.Distance(o.A), ray.Distance(o.B)) <= inLineM
			})
			var facing []wallEnd
			for _, j := range ahead {
				ends := endsOf(j)
				facing = append(facing, ends[:]...)
			}
			if gap, ok := from.nearestFacing(facing); ok && len(walls.Crossed(nil, Segment{gap.At(0.02), gap.At(0.98)})) == 0 {
				across = append(across, gap)
			}
		}
	}
	return across
}

func (from wallEnd) nearestFacing(ends []wallEnd) (gap Segment, found bool) {
	const facingCosine = -0.995
	ends = slices.DeleteFunc(ends, func(to wallEnd) bool {
		step := to.at.Sub(from.at)
		return from.outward.Dot(to.outward) > facingCosine || step.Dot(from.outward) < meetsM || math.Abs(step.Cross(from.outward)) > inLineM
	})
	nearestM := math.Inf(1)
	for _, to := range ends {
		if apartM := to.at.Distance(from.at); apartM < nearestM {
			nearestM, gap, found = apartM, Segment{from.at, to.at}, from.stub && to.stub || apartM <= widestOpeningM
		}
	}
	return gap, found
}
