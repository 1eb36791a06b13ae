package raster

import (
	"cmp"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// linedShare returns the share of a gap along which one line runs, within the thickness of the wall.
func (s *sheet) linedShare(gap geom.Segment, thicknessM float64) (most float64) {
	a, besideM := geom.AxisOf(gap), s.atLeast(0.035, 1)
	for offM := 0.0; offM <= thicknessM/2+besideM; offM += besideM {
		most = max(most, s.inkedShare(a.Stretch(0, gap.Length(), offM), besideM), s.inkedShare(a.Stretch(0, gap.Length(), -offM), besideM))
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
		square := widthM < singleDoorM || max(sine(from.Segment, to.Segment), sine(from.Segment, o.Segment)) < parallelSine/2
		believeIf(o.free && square && min(from.belief, to.belief) >= firm-0.1 && anchors >= firm && widthM < doubleDoorM, 0.8-0.3*ramp(widthM, singleDoorM, doubleDoorM))
	default:
		fill.form = door
		believeIf(o.free && anchors >= firm && widthM < singleDoorM, 0.58)
	}
	fill.alone = (fill.form == door && fill.belief > firm || fill.form == bridge && inLine) && from.alone && to.alone
	return fill
}

// choice is a bar that could close an opening.
type choice struct {
	bar
	ends [2]int
}

func (c choice) doubt() float64 { return (1 + c.Length()) / (c.belief * c.belief) }

func (n network) choices() (all []choice) {
	for _, o := range n.openings() {
		all = append(all, choice{n.filling(o), o.ends})
	}
	across := func(o opening, as form, share float64) {
		from, to := n.bars[o.from], n.bars[o.to]
		fill := from
		fill.Segment, fill.form, fill.belief, fill.alone = o.Segment, as, share*min(from.belief, to.belief), false
		all = append(all, choice{fill, o.ends})
	}
	for _, o := range n.crookedOpenings() {
		if o.Length() < n.atLeast(narrowestDoorM, 5) {
			across(o, bridge, 0.75)
		} else {
			across(o, door, 0.5)
		}
	}
	for _, o := range n.columnOpenings() {
		across(o, pier, 0.58)
		all[len(all)-1].alone = n.bars[o.from].alone && n.bars[o.to].alone
	}
	return all
}

// closed returns the bars with their doorways and windows filled, the surest first.
func (n network) closed(leastBelief float64) []bar {
	choices := slices.DeleteFunc(n.choices(), func(c choice) bool { return c.belief < leastBelief })
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(a.doubt(), b.doubt()) })
	gaps := segmentsOf(choices)
	bars, index, chosen, used := slices.Clone(n.bars), geom.NewIndex(gaps), make([]bool, len(gaps)), map[int]bool{}
	for i, c := range choices {
		clashes := func(j int) bool {
			return chosen[j] && (sine(gaps[i], gaps[j]) < 2*parallelSine && gaps[j].Distance(c.At(0.5)) < 0.3 ||
				len(geom.Crossed(nil, geom.Segment{A: c.At(0.15), B: c.At(0.85)}, gaps[j:j+1])) > 0)
		}
		if used[c.ends[0]] || used[c.ends[1]] || slices.ContainsFunc(index.Along(nil, c.Segment, 0.3), clashes) {
			continue
		}
		chosen[i], used[c.ends[0]], used[c.ends[1]], bars = true, true, c.ends[1] >= 0, append(bars, c.bar)
	}
	return bars
}
