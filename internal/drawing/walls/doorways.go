package walls

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	narrowestDoorwayM = 0.55
	widestDoorwayM    = 2.1 // a double door
	widestAtCornerM   = 1.2 // where the far jamb is a cross wall, anything wider is a passage
)

// emptyDoorways returns a door for each gap of a door's width at the free end of a wall.
func (e *effort) emptyDoorways(lines []line) (doors []line) {
	n := e.newNetwork(lines)
	free := make([]bool, len(n.joined))
	for end := range free {
		l := lines[end/2]
		free[end] = !n.attached(end, anyLine) && (l.thicknessM > 0 && !l.smooth || !l.guessed || l.Length() > widestDoorwayM)
		n.joined[end] = l.role == door || n.attached(end, func(other line) bool { return parallel(l.direction(), other.direction()) })
	}
	shut := func(from int, to geom.Point) {
		gap := line{Segment: geom.Segment{A: *n.at(from), B: to}, role: door, layer: emptyGap, guessed: lines[from/2].guessed}
		if gap.Length() >= narrowestDoorwayM && n.wallAhead(from) > gap.Length()-heaviestM {
			doors = append(doors, gap)
		}
	}
	for _, pair := range n.facingEnds(func(_, _ int) float64 { return widestDoorwayM }, widestDoorwayM) {
		if free[pair.a] || free[pair.b] {
			shut(pair.a, *n.at(pair.b))
		}
	}
	for end := range free {
		if !free[end] || n.joined[end] || lines[end/2].guessed && free[end^1] && !n.joined[end^1] { // the last is a shelf
			continue
		}
		if aheadM := n.wallAhead(end); aheadM <= widestAtCornerM+lines[end/2].thicknessM/2 {
			shut(end, n.outward(end).Point(aheadM, 0))
		}
	}
	// Two walls that stop short of one corner leave one doorway, not two.
	g := e.newGrid(doors)
	return slices.DeleteFunc(slices.Clone(doors), func(d line) bool {
		return slices.ContainsFunc(g.near(d.Segment, 0), func(j int) bool {
			_, crosses := within(d.between(joinedM, d.Length()-joinedM), doors[j], touchM, -joinedM)
			return crosses && doors[j].Length() < d.Length()
		})
	})
}

// wallAhead returns how far from an end the first line lies across its way, or infinity beyond a doorway's width.
func (n *network) wallAhead(end int) float64 {
	f, nearestM := n.outward(end), math.Inf(1)
	for _, j := range n.grid.near(geom.Segment{A: f.Origin, B: f.Point(widestDoorwayM, 0)}, joinedM) {
		a, b := f.Local(n.lines[j].A), f.Local(n.lines[j].B)
		if parallel(f.Along, n.lines[j].direction()) || min(a.Y, b.Y) > joinedM || max(a.Y, b.Y) < -joinedM {
			continue
		}
		if aheadM := a.X + (b.X-a.X)*a.Y/(a.Y-b.Y); aheadM > joinedM {
			nearestM = min(nearestM, aheadM)
		}
	}
	return nearestM
}
