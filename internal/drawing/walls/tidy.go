package walls

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// touchM is how near two strokes must be to count as meeting.
const touchM = 0.015

// weld makes one line of those that overlap or follow each other within gapM. slackM says how far the shorter
// may stray from the longer one's line; a negative answer keeps the two apart.
func (e *effort) weld(lines []line, gapM float64, slackM func(long, short line) float64) []line {
	longestFirst(lines)
	g := e.newGrid(lines)
	taken := make([]bool, len(lines))
	var welded []line
	for i, long := range lines {
		if taken[i] {
			continue
		}
		f, fromM, toM := long.frame(), 0.0, long.Length()
		for unsearched := []geom.Segment{long.Segment}; len(unsearched) > 0; unsearched = unsearched[1:] {
			for _, j := range g.near(unsearched[0], gapM) {
				if j <= i || taken[j] {
					continue
				}
				short := f.LocalSegment(lines[j].Segment)
				if short.A.X > toM+gapM || short.B.X < fromM-gapM ||
					max(math.Abs(short.A.Y), math.Abs(short.B.Y)) > slackM(long, lines[j]) {
					continue
				}
				taken[j] = true
				if short.A.X < fromM || short.B.X > toM {
					fromM, toM = min(fromM, short.A.X), max(toM, short.B.X)
					unsearched = append(unsearched, lines[j].Segment)
				}
			}
		}
		welded = append(welded, long.between(fromM, toM))
	}
	return welded
}

// sameStroke welds fragments and duplicates of one drawn line.
func sameStroke(long, short line) float64 {
	if long.material != short.material {
		return -1
	}
	return 0.004
}

// sameWall welds centre lines, and lets a wall swallow the stub that a pier or a skirting makes.
func sameWall(long, short line) float64 {
	const stubM = 0.6
	switch {
	case !parallel(long.direction(), short.direction()):
		return -1
	case long.smooth && short.smooth:
		return 0.01
	case short.Length() < stubM && long.material == short.material:
		return max(0.04, long.thicknessM/2, short.thicknessM/2)
	case short.guessed && short.Length() < widestLeafM && long.thicknessM > 0 && short.thicknessM > long.thicknessM:
		return short.thicknessM / 2 // the wall with an open door or a cupboard against it
	case long.materialName() == short.materialName():
		return 0.04
	}
	return -1
}

// dropHatching removes exploded hatching: short strokes that run slantwise from one face to another.
// It also marks the facets of curves that were drawn as plain lines.
func (e *effort) dropHatching(lines []line) []line {
	const longestHatchM = 1.3
	g := e.newGrid(lines)
	kept := make([]line, 0, len(lines))
	for i, l := range lines {
		if l.Length() < longestHatchM && !l.smooth {
			a, b := contactAt(g, lines, i, l.A), contactAt(g, lines, i, l.B)
			if a.slanted && b.slanted && (a.midway || b.midway) {
				continue
			}
			l.smooth = a.bends || b.bends
		}
		kept = append(kept, l)
	}
	return kept
}

// contact is how a stroke's end meets the others.
type contact struct {
	slanted bool // at a slant
	midway  bool // at a slant, away from the other's ends
	bends   bool // end to end, with a slight turn
}

func contactAt(g *grid, lines []line, self int, end geom.Point) (c contact) {
	direction := lines[self].direction()
	for _, j := range g.around(end, touchM) {
		other := lines[j]
		if j == self || other.Distance(end) > touchM {
			continue
		}
		atEnd := min(other.A.Distance(end), other.B.Distance(end)) <= touchM
		switch sine := math.Abs(direction.Cross(other.direction())); {
		case sine > 0.4 && sine < 0.92:
			c.slanted, c.midway = true, c.midway || !atEnd
		case sine > 0.005 && sine <= 0.4 && atEnd:
			c.bends = true
		}
	}
	return c
}

// span is a stretch along a line, in metres from its start.
type span struct{ fromM, toM float64 }

// within returns the stretch of l that lies in the rectangle round other's centre line.
func within(l, other line, besideM, beyondM float64) (span, bool) {
	f := other.frame()
	a, b := f.Local(l.A), f.Local(l.B)
	from, to := 0.0, 1.0
	for _, axis := range [][4]float64{{a.X, b.X, -beyondM, other.Length() + beyondM}, {a.Y, b.Y, -besideM, besideM}} {
		start, change, low, high := axis[0], axis[1]-axis[0], axis[2], axis[3]
		if math.Abs(change) < 1e-9 {
			if start < low || start > high {
				return span{}, false
			}
			continue
		}
		enter, leave := (low-start)/change, (high-start)/change
		from, to = max(from, min(enter, leave)), min(to, max(enter, leave))
	}
	return span{from * l.Length(), to * l.Length()}, from < to
}

// remainder returns what is left of l outside the spans, without slivers.
func remainder(l line, covered []span) []line {
	const sliverM = 0.08
	if len(covered) == 0 {
		return []line{l}
	}
	slices.SortFunc(covered, func(a, b span) int { return cmp.Compare(a.fromM, b.fromM) })
	var left []line
	reachedM := 0.0
	for _, s := range append(covered, span{l.Length(), l.Length()}) {
		if s.fromM-reachedM > sliverM {
			left = append(left, l.between(reachedM, s.fromM))
		}
		reachedM = max(reachedM, s.toM)
	}
	return left
}

// cutAway removes from lines each stretch along which one of the others runs within besideM.
func (e *effort) cutAway(lines, others []line, besideM func(l, other line) float64) []line {
	g := e.newGrid(others)
	var left []line
	for _, l := range lines {
		var covered []span
		for _, j := range g.near(l.Segment, thickestM) {
			if !parallel(l.direction(), others[j].direction()) {
				continue
			}
			if s, ok := within(l, others[j], besideM(l, others[j]), 0); ok {
				covered = append(covered, s)
			}
		}
		left = append(left, remainder(l, covered)...)
	}
	return left
}

// touching is the distance between the centre lines of two walls that lie against each other.
func touching(a, b line) float64 { return (a.thicknessM+b.thicknessM)/2 + 0.05 }

// dropCovered leaves one line in each place. Walls with two faces win over single lines, and then the longer wins.
func (e *effort) dropCovered(lines []line) []line {
	longestFirst(lines)
	slices.SortStableFunc(lines, func(a, b line) int { return cmp.Compare(math.Ceil(b.thicknessM/10), math.Ceil(a.thicknessM/10)) })
	g := e.newGrid(lines)
	left := make([][]line, len(lines))
	for i, l := range lines {
		var alongside, inside []span
		for _, j := range g.near(l.Segment, thickestM) {
			for _, winner := range left[j] {
				if s, ok := within(l, winner, winner.thicknessM/2+0.03, 0.03); ok {
					inside = append(inside, s)
				}
				if s, ok := within(l, winner, touching(l, winner), 0); ok && parallel(l.direction(), winner.direction()) {
					alongside = append(alongside, s)
				}
			}
		}
		// A line that only crosses other walls keeps its length; one that hardly leaves them is their cap or fill.
		if outsideM := totalLengthM(remainder(l, inside)); outsideM > 0.3*l.Length() || outsideM > thickestM {
			left[i] = remainder(l, alongside)
		}
	}
	return slices.Concat(left...)
}
