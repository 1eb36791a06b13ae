package raster

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	narrowestDoorM = 0.55
	singleDoorM    = 1.35 // the widest gap that is shut with no other sign, against a cross wall
	doubleDoorM    = 2.1  // the same, between two walls in line
	widestSwingM   = 3.0
	widestWindowM  = 15.0
)

// opening is a gap that starts at the end of a bar.
type opening struct {
	geom.Segment
	from, to int    // bars
	ends     [2]int // numbered 2*bar+end; the second is -1 if the gap ends at a cross wall
	free     bool   // something stops here, and does not turn a corner
}

// openings lists, for each end of a bar, the gap to the first bar ahead.
func (n network) openings() (found []opening) {
	for i, b := range n.bars {
		for end := range 2 {
			meets := n.meets[i][end]
			if b.form >= door || slices.ContainsFunc(meets, func(j int) bool { return sine(b.Segment, n.bars[j].Segment) < 2*parallelSine }) {
				continue
			}
			if o, ok := n.ahead(i, end, meets); ok {
				found = append(found, o)
			}
		}
	}
	return found
}

// crookedOpenings lists, for each free end of a firm wall, a short gap to the nearest other in any direction but back.
// Such gaps are left by columns, by odd corners and by doors set at a slant.
func (n network) crookedOpenings() (found []opening) {
	const widestM, mostBack = 1.15, -0.25
	for i, b := range n.bars {
		for end := 0; end < 2 && b.form < door && b.belief >= firm && n.extent(b) > possible; end++ {
			if len(n.meets[i][end]) > 0 {
				continue
			}
			from, best, nearestM := b.outward(end), opening{from: i, ends: [2]int{2*i + end, -1}}, n.atLeast(widestM, 5)
			for _, j := range n.index.Near(nil, from.Origin, nearestM) {
				to := n.bars[j].Nearest(from.Origin)
				if at := from.Local(to); j != i && n.bars[j].belief >= firm && at.Length() < nearestM && at.X > mostBack*at.Length() &&
					n.bars[j].Distance(b.end(1-end)) > n.touchM()+n.bars[j].thicknessM/2 {
					best.Segment, best.to, nearestM = geom.Segment{A: from.Origin, B: to}, j, at.Length()
				}
			}
			if best.Length() > 0 {
				found = append(found, best)
			}
		}
	}
	return found
}

// columnOpenings lists the gaps between the free ends of two long bars that have something drawn all the way between
// them: a column or a pier, too stout to have been read as a wall.
func (n network) columnOpenings() (found []opening) {
	const widestM, besideM, drawnFrom = 2.2, 0.45, 0.95
	isFree := func(i, end int) bool {
		return n.bars[i].form < door && n.bars[i].runM > longM && len(n.meets[i][end]) == 0
	}
	for end := range 2 * len(n.bars) {
		i := end / 2
		if !isFree(i, end%2) {
			continue
		}
		from := n.bars[i].outward(end % 2)
		for _, j := range n.index.Near(nil, from.Origin, widestM) {
			for otherEnd := 0; otherEnd < 2 && j > i; otherEnd++ {
				to := n.bars[j].outward(otherEnd)
				gap := geom.Segment{A: from.Origin, B: to.Origin}
				if isFree(j, otherEnd) && gap.Length() < widestM && min(from.Local(gap.B).X, to.Local(gap.A).X) > gap.Length()/3 &&
					n.inkedShare(gap, besideM) > drawnFrom {
					found = append(found, opening{gap, i, j, [2]int{end, 2*j + otherEnd}, true})
				}
			}
		}
	}
	return found
}

// ahead finds the nearest bar in line with an end, or across its way.
func (n network) ahead(i, end int, meets []int) (o opening, found bool) {
	b := n.bars[i]
	from, nearestM := b.outward(end), n.atLeast(widestWindowM, 20)
	for _, j := range n.index.Along(nil, from.Stretch(0, nearestM, 0), n.atLeast(thickestM, 3)) {
		other := n.bars[j]
		if j == i || slices.Contains(meets, j) {
			continue
		}
		seen, besideM := from.LocalSegment(other.Segment), (b.thicknessM+other.thicknessM)/2+n.atLeast(0.06, 1)
		next := opening{from: i, to: j, ends: [2]int{2*i + end, -1}, free: len(meets) == 0}
		var at geom.Point
		var costM float64
		if turn := sine(b.Segment, other.Segment); turn < 2*parallelSine {
			at = seen.A
			otherEnd := 0
			if other.B.Distance(from.Origin) < other.A.Distance(from.Origin) {
				otherEnd = 1
			}
			if math.Abs(at.Y) > besideM+min(at.X, doubleDoorM)*(turn/2+0.02) || at.X > narrowestDoorM && math.Abs(at.Y) > 0.35*at.X {
				continue
			}
			next.ends[1], costM = 2*j+otherEnd, at.X-0.45 // a wall in line wins over the cross wall at its end
			next.free = next.free || len(n.meets[j][otherEnd]) == 0
		} else {
			if min(seen.A.Y, seen.B.Y) > besideM || max(seen.A.Y, seen.B.Y) < -besideM {
				continue
			}
			at = geom.Point{X: seen.At(seen.A.Y/(seen.A.Y-seen.B.Y)).X - other.thicknessM/2}
			costM = at.X
		}
		if at.X > n.grainM && costM < nearestM {
			next.Segment = geom.Segment{A: from.Origin, B: from.Point(at.X, at.Y)}
			o, found, nearestM = next, true, costM
		}
	}
	return o, found
}
