package raster

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// aligned moves the pieces of each wall onto the line of its longest. A sill, a lining or a desk against one face
// shifts a piece's middle, and would leave the wall stepped.
func (n network) aligned() []bar {
	bars, placed, joints := slices.Clone(n.bars), make([]bool, len(n.bars)), n.joints()
	order := indices(len(bars))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(bars[j].Length(), bars[i].Length()) })
	for _, first := range order {
		if placed[first] || bars[first].form >= door {
			continue
		}
		placed[first] = true
		wall, a := bars[first], geom.AxisOf(bars[first].Segment)
		for reached := []int{first}; len(reached) > 0; reached = reached[1:] {
			for _, j := range joints[reached[0]] {
				seen := a.LocalSegment(bars[j].Segment)
				slackM := max(0.08, min(0.2, 0.6*max(wall.thicknessM, bars[j].thicknessM)))
				if !placed[j] && max(math.Abs(seen.A.Y), math.Abs(seen.B.Y)) < slackM && n.isAlong(wall, bars[j]) {
					bars[j].Segment, placed[j], reached = a.Stretch(seen.A.X, seen.B.X, 0), true, append(reached, j)
					if bars[j].form < door && bars[j].Length() < min(longM/2, wall.Length()/2) && ratio(wall.inkM, bars[j].inkM) < 1.6 { // too short to judge its kind by
						bars[j].thicknessM, bars[j].fill, bars[j].tint = wall.thicknessM, wall.fill, wall.tint
					}
				}
			}
		}
	}
	return bars
}

// isAlong is stricter for a wall, whose turn may be a real one, than for what was put in an opening.
func (s *sheet) isAlong(wall, piece bar) bool {
	if piece.form >= door {
		return sine(wall.Segment, piece.Segment) < 2*parallelSine
	}
	return sine(wall.Segment, piece.Segment) < 0.02+2*s.grainM/piece.Length()
}

// withDrawnDoors turns into a door each stretch of wall that a swing shuts on: a plan often draws the wall, or a sill,
// straight through its doorways.
func (n network) withDrawnDoors(swings []swing) (bars []bar) {
	const besideM, leastShare = 0.12, 0.8
	doorways := make([][]geom.Segment, len(n.bars))
	for _, w := range swings {
		shut := geom.Segment{A: w.hinge.Origin, B: w.hinge.Origin.Add(w.spoke(math.Pi / 2).Scale(w.radiusM))}
		for _, j := range n.index.Near(nil, shut.At(0.5), besideM+thickestM/2) {
			b := n.bars[j]
			on := b.covers(shut, b.thicknessM/2+besideM)
			if b.form != door && len(on) > 0 && on[0].Length() > leastShare*w.radiusM &&
				!slices.ContainsFunc(doorways[j], func(other geom.Segment) bool { return other.Distance(on[0].At(0.5)) < narrowestLeafM/2 }) {
				doorways[j] = append(doorways[j], on...)
				seen := geom.AxisOf(b.Segment).LocalSegment(on[0])
				b.Segment, b.form = geom.AxisOf(b.Segment).Stretch(seen.A.X, seen.B.X, 0), door
				bars = append(bars, b)
				break
			}
		}
	}
	for j, b := range n.bars {
		bars = append(bars, b.without(doorways[j], 0)...)
	}
	return bars
}
