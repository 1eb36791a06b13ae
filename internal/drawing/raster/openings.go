package raster

import (
	"cmp"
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
			meets := n.meeting(i, end)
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
		for end := 0; end < 2 && b.form < door && b.belief >= firm; end++ {
			if len(n.meeting(i, end)) > 0 {
				continue
			}
			from, best, nearestM := b.outward(end), opening{from: i, ends: [2]int{2*i + end, -1}}, n.atLeast(widestM, 5)
			for _, j := range n.index.Near(nil, from.origin, nearestM) {
				to := n.bars[j].Nearest(from.origin)
				if at := from.local(to); j != i && n.bars[j].belief >= firm && at.Length() < nearestM && at.X > mostBack*at.Length() &&
					n.bars[j].Distance(b.end(1-end)) > n.touchM()+n.bars[j].thicknessM/2 {
					best.Segment, best.to, nearestM = geom.Segment{A: from.origin, B: to}, j, at.Length()
				}
			}
			if best.Length() > 0 {
				found = append(found, best)
			}
		}
	}
	return found
}

// ahead finds the nearest bar in line with an end, or across its way.
func (n network) ahead(i, end int, meets []int) (o opening, found bool) {
	b := n.bars[i]
	from, nearestM := b.outward(end), n.atLeast(widestWindowM, 20)
	for _, j := range n.index.Along(nil, from.stretch(0, nearestM, 0), n.atLeast(thickestM, 3)) {
		other := n.bars[j]
		if j == i || slices.Contains(meets, j) {
			continue
		}
		seen, besideM := from.view(other.Segment), (b.thicknessM+other.thicknessM)/2+n.atLeast(0.06, 1)
		next := opening{from: i, to: j, ends: [2]int{2*i + end, -1}, free: len(meets) == 0}
		var at geom.Point
		var costM float64
		if turn := sine(b.Segment, other.Segment); turn < 2*parallelSine {
			at = seen.A
			otherEnd := 0
			if other.B.Distance(from.origin) < other.A.Distance(from.origin) {
				otherEnd = 1
			}
			if math.Abs(at.Y) > besideM+min(at.X, doubleDoorM)*(turn/2+0.02) || at.X > narrowestDoorM && math.Abs(at.Y) > 0.35*at.X {
				continue
			}
			next.ends[1], costM = 2*j+otherEnd, at.X-0.45 // a wall in line wins over the cross wall at its end
			next.free = next.free || len(n.meeting(j, otherEnd)) == 0
		} else {
			if min(seen.A.Y, seen.B.Y) > besideM || max(seen.A.Y, seen.B.Y) < -besideM {
				continue
			}
			at = geom.Point{X: seen.At(seen.A.Y/(seen.A.Y-seen.B.Y)).X - other.thicknessM/2}
			costM = at.X
		}
		if at.X > n.grainM && costM < nearestM {
			next.Segment = geom.Segment{A: from.origin, B: from.point(at.X, at.Y)}
			o, found, nearestM = next, true, costM
		}
	}
	return o, found
}

// linedShare returns the share of a gap along which one line runs, within the thickness of the wall.
func (s *sheet) linedShare(gap geom.Segment, thicknessM float64) (most float64) {
	a, besideM := axisOf(gap), s.atLeast(0.035, 1)
	for offM := 0.0; offM <= thicknessM/2+besideM; offM += besideM {
		most = max(most, s.inkedShare(a.stretch(0, gap.Length(), offM), besideM), s.inkedShare(a.stretch(0, gap.Length(), -offM), besideM))
	}
	return most
}

// filling decides what, if anything, closes an opening. Its belief is 0 if nothing does.
func (n network) filling(o opening) bar {
	const linedFrom = 0.9
	from, to, widthM, inLine := n.bars[o.from], n.bars[o.to], o.Length(), o.ends[1] >= 0
	fill, anchors := from, min(from.belief, to.belief)
	if inLine {
		anchors = (from.belief + to.belief) / 2
		if to.belief > from.belief {
			fill = to
		}
	}
	fill.Segment, fill.form, fill.belief, fill.alone, fill.swung = o.Segment, bridge, 0, false, false
	if anchors < possible || !o.free && !inLine && (widthM > n.atLeast(widestLeafM, 3) || anchors < firm) {
		return fill
	}
	lined := n.linedShare(o.Segment, max(from.thicknessM, fill.thicknessM)) > linedFrom
	believeIf := func(holds bool, share float64) {
		if holds {
			fill.belief = share * anchors
		}
	}
	switch {
	case widthM < n.atLeast(narrowestDoorM, 3):
		believeIf(o.free && (lined || anchors >= firm) || lined && inLine, 1)
	case widthM < widestSwingM && n.hasSwing(o.Segment, from.thicknessM):
		fill.form, fill.belief, fill.swung = door, 0.4+0.5*anchors, true
	case lined && inLine:
		believeIf(o.free && widthM < 2*(from.runM+to.runM)+2, 0.9)
		believeIf(!o.free && widthM < min(n.atLeast(4, 25), from.runM+to.runM), 0.55)
	case lined:
		believeIf(o.free && widthM < 2*from.runM+1, 0.7)
	case n.grainM > coarsestFacesM: // a map has no doors, but its lines are broken by lettering
		believeIf(o.free && widthM < min(from.runM, 10*n.grainM), 0.9)
	case inLine:
		fill.form = door
		believeIf(o.free && anchors >= firm && widthM < doubleDoorM, 0.8-0.3*ramp(widthM, singleDoorM, doubleDoorM))
	default:
		fill.form = door
		believeIf(o.free && anchors >= firm && widthM < singleDoorM, 0.58)
	}
	fill.alone = (fill.form == door && fill.belief > firm || fill.form == bridge && inLine) && from.alone && to.alone
	return fill
}

// closed returns the bars with their doorways and windows filled, the surest first.
func (n network) closed(leastBelief float64) []bar {
	type choice struct {
		opening
		fill  bar
		doubt float64
	}
	var choices []choice
	for _, o := range n.openings() {
		if fill := n.filling(o); fill.belief >= leastBelief {
			choices = append(choices, choice{o, fill, (1 + o.Length()) / (fill.belief * fill.belief)})
		}
	}
	for _, o := range n.crookedOpenings() {
		fill := n.bars[o.from]
		fill.Segment, fill.form, fill.belief, fill.alone = o.Segment, door, 0.5*min(fill.belief, n.bars[o.to].belief), false
		if o.Length() < n.atLeast(narrowestDoorM, 5) {
			fill.form, fill.belief = bridge, 1.5*fill.belief
		}
		if fill.belief >= leastBelief {
			choices = append(choices, choice{o, fill, (1 + o.Length()) / (fill.belief * fill.belief)})
		}
	}
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(a.doubt, b.doubt) })
	gaps := make([]geom.Segment, len(choices))
	for i, c := range choices {
		gaps[i] = c.Segment
	}
	bars, index, chosen, used := slices.Clone(n.bars), geom.NewIndex(gaps), make([]bool, len(gaps)), map[int]bool{}
	for i, c := range choices {
		clashes := func(j int) bool {
			return chosen[j] && (sine(gaps[i], gaps[j]) < 2*parallelSine && gaps[j].Distance(c.At(0.5)) < 0.3 ||
				len(geom.Crossed(nil, geom.Segment{A: c.At(0.15), B: c.At(0.85)}, gaps[j:j+1])) > 0)
		}
		if used[c.ends[0]] || used[c.ends[1]] || slices.ContainsFunc(index.Along(nil, c.Segment, 0.3), clashes) {
			continue
		}
		chosen[i], used[c.ends[0]], used[c.ends[1]], bars = true, true, c.ends[1] >= 0, append(bars, c.fill)
	}
	return bars
}
