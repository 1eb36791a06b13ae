package walls

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

const narrowestLeafM, widestLeafM = 0.5, 1.4

// How far a door is drawn open, with some slack. Only on a door layer is a half circle a door.
const quarterTurnDegrees, halfTurnDegrees = 115, 190

// swing is the arc that shows a door opening. The closed door runs from the hinge to one of the tips.
type swing struct {
	hinge   geom.Point
	tips    [2]geom.Point
	hasLeaf [2]bool // a leaf is drawn towards that tip, which is then the open position
}

// swingOf returns the swing that an arc may be, in whatever unit the arc is in.
func swingOf(s strokes.Stroke, widestDegrees float64) (swing, bool) {
	if s.Bulge == 0 || s.Style&(strokes.Round|strokes.Fill) != 0 {
		return swing{}, false
	}
	hinge, _, _, sweep := s.Arc()
	degrees := math.Abs(sweep) * 180 / math.Pi
	return swing{hinge: hinge, tips: [2]geom.Point{s.A, s.B}}, degrees > 8 && degrees < widestDegrees
}

func (s swing) radius() float64 { return s.hinge.Distance(s.tips[0]) }

// leafSide reports whether a stroke is a leaf of the door, and which tip it points to.
func (s swing) leafSide(stroke geom.Segment) (side int, isLeaf bool) {
	radius := s.radius()
	if stroke.A.Sub(s.hinge).Length() > stroke.B.Sub(s.hinge).Length() {
		stroke.A, stroke.B = stroke.B, stroke.A
	}
	if stroke.A.Distance(s.hinge) > 0.13*radius || math.Abs(stroke.B.Distance(s.hinge)-radius) > 0.13*radius {
		return 0, false
	}
	if stroke.B.Distance(s.tips[1]) < stroke.B.Distance(s.tips[0]) {
		side = 1
	}
	return side, stroke.B.Distance(s.tips[side]) < 0.2*radius
}

// findSwings returns the door swings among the arcs, and the other strokes without the doors' leaves.
func (e *effort) findSwings(arcs []arc, lines []line) (swings []swing, rest []line) {
	g := e.newGrid(lines)
	isLeaf := make([]bool, len(lines))
	var curves []line
	for _, a := range arcs {
		if s, leaves, ok := a.asSwing(lines, g); ok {
			swings = append(swings, s)
			for _, j := range leaves {
				isLeaf[j] = true
			}
		} else if a.like.role != other {
			curves = append(curves, a.facets()...)
		}
	}
	rest = make([]line, 0, len(lines)+len(curves))
	for j, l := range lines {
		if !isLeaf[j] {
			rest = append(rest, l)
		}
	}
	return swings, append(rest, curves...)
}

func (r role) showsDoors() bool { return r == door || r == opening }

// asSwing returns the swing that an arc is, with the lines of its leaves. Off the door layers an arc needs a leaf to count.
func (a arc) asSwing(lines []line, g *grid) (s swing, leaves []int, ok bool) {
	if s, ok = swingOf(a.Stroke, halfTurnDegrees); !ok || s.radius() < narrowestLeafM || s.radius() > widestLeafM {
		return s, nil, false
	}
	_, quarter := swingOf(a.Stroke, quarterTurnDegrees)
	for _, j := range g.around(s.hinge, 0.2) {
		l := lines[j]
		if side, leaf := s.leafSide(l.Segment); leaf && (l.role != wall || l.layer == a.Layer) && (quarter || l.role.showsDoors()) {
			s.hasLeaf[side], leaves = true, append(leaves, j)
		}
	}
	return s, leaves, len(leaves) > 0 || a.like.role.showsDoors()
}

// leavesOf returns two lines for each swing: from its hinge to each tip.
func leavesOf(swings []swing) (leaves []line) {
	for _, s := range swings {
		for _, tip := range s.tips {
			leaves = append(leaves, line{Segment: geom.Segment{A: s.hinge, B: tip}, role: opening})
		}
	}
	return leaves
}

// closeDoors returns each swing's door, shut and on the centre line of its wall.
func (e *effort) closeDoors(swings []swing, walls []line) []line {
	tips := leavesOf(swings)
	wallGrid, tipGrid := e.newGrid(walls), e.newGrid(tips)
	var doors []line
	for i, s := range swings {
		var best line
		bestScore := 0
		for side := range 2 {
			shut, score := fitDoor(tips[2*i+side], walls, wallGrid)
			shut.role = door
			meetsTwin := slices.ContainsFunc(tipGrid.around(s.tips[side], 0.15), func(j int) bool {
				return tips[j].B.Distance(s.tips[side]) < 0.15 && tips[j].A.Distance(s.hinge) > 1.4*s.radius()
			})
			if meetsTwin {
				score += 4
			}
			if !s.hasLeaf[side] && score > 0 {
				score += 3
			}
			if score > bestScore {
				best, bestScore = shut, score
			}
		}
		if bestScore >= 2 {
			doors = append(doors, best)
		}
	}
	return e.dropCovered(e.weld(doors, 0.15, func(_, _ line) float64 { return 0.15 }))
}

// fitDoor moves a door onto the wall that it lines up with, and scores how like a shut door it lies:
// its tip at a wall, and in a gap rather than along an unbroken wall.
func fitDoor(d line, walls []line, g *grid) (line, int) {
	tipAtWall, inGap := false, true
	fitted, nearestM := d, math.Inf(1)
	for _, j := range g.near(d.Segment, usualM) {
		w := walls[j]
		marginM := w.thicknessM/2 + 0.2
		tipAtWall = tipAtWall || w.Distance(d.B) < marginM+0.1
		f := w.frame()
		a, b := f.Local(d.A), f.Local(d.B)
		distanceM := min(w.Distance(d.A), w.Distance(d.B))
		if !parallel(d.direction(), f.Along) || math.Abs(a.Y) > marginM || distanceM > marginM+0.2 {
			continue
		}
		inGap = inGap && w.Distance(d.At(0.5)) > marginM
		if distanceM < nearestM {
			nearestM, fitted.Segment = distanceM, geom.Segment{A: f.Point(a.X, 0), B: f.Point(b.X, 0)}
		}
	}
	switch {
	case tipAtWall && inGap:
		return fitted, 3
	case tipAtWall:
		return fitted, 2
	case !math.IsInf(nearestM, 1):
		return fitted, 1
	}
	return fitted, 0
}

// fillDoorways puts a door in each gap of a wall that holds strokes of a door with no swing, such as one that slides.
func (e *effort) fillDoorways(lines, marks []line) []line {
	const widestM = 6.0
	n, markGrid := e.newNetwork(lines), e.newGrid(marks)
	for end := range n.joined {
		direction := lines[end/2].direction()
		n.joined[end] = lines[end/2].role == door || n.attached(end, func(l line) bool { return parallel(l.direction(), direction) })
	}
	for _, pair := range n.facingEnds(func(_, _ int) float64 { return widestM }, widestM) {
		gap := line{Segment: geom.Segment{A: *n.at(pair.a), B: *n.at(pair.b)}, role: door, layer: markedGap}
		if pair.distanceM < narrowestLeafM {
			continue
		}
		inner := gap.between(0.25*pair.distanceM, 0.75*pair.distanceM)
		besideM := lines[pair.a/2].thicknessM/2 + 0.15
		inGap := func(l line, besideM float64) bool { _, ok := within(l, inner, besideM, 0); return ok }
		// A door drawn open shows only its leaf, which stands at a jamb.
		atJamb := func(l line) bool {
			nearM := min(l.Distance(gap.A), l.Distance(gap.B))
			return l.role == door && nearM < besideM+0.1 && math.Abs(l.Length()-pair.distanceM) < 0.25
		}
		if !slices.ContainsFunc(n.grid.near(inner.Segment, besideM), func(j int) bool { return inGap(lines[j], besideM) }) &&
			slices.ContainsFunc(markGrid.near(gap.Segment, besideM), func(j int) bool { return inGap(marks[j], besideM) || atJamb(marks[j]) }) {
			lines = append(lines, gap)
		}
	}
	return lines
}

// dropAjarLeaves removes the doors that a sketch shows with no arc: a leaf that leaves its wall at a shallow angle
// and reaches no other.
func (e *effort) dropAjarLeaves(lines []line) []line {
	g := e.newGrid(lines)
	wallAt := func(self int, p geom.Point, counts func(sine float64) bool) bool {
		return slices.ContainsFunc(g.around(p, 0.05), func(j int) bool {
			return j != self && lines[j].Length() > widestLeafM && lines[j].Distance(p) < 0.05 &&
				counts(math.Abs(lines[self].direction().Cross(lines[j].direction())))
		})
	}
	ajar, anyAngle := func(sine float64) bool { return sine > 0.08 && sine < 0.6 }, func(float64) bool { return true }
	var kept []line
	for i, l := range lines {
		leafSized := l.Length() >= narrowestLeafM && l.Length() <= widestLeafM && l.thicknessM == 0 && !l.smooth
		hingedAt := func(hinge, tip geom.Point) bool { return wallAt(i, hinge, ajar) && !wallAt(i, tip, anyAngle) }
		if !leafSized || !hingedAt(l.A, l.B) && !hingedAt(l.B, l.A) {
			kept = append(kept, l)
		}
	}
	return kept
}
