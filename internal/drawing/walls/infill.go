package walls

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// The steps in this file use lines that were not taken for walls to complete those that were.

// glazeGaps puts glass in each gap of a wall along which two or more lines of an unnamed layer run.
func (e *effort) glazeGaps(lines, unnamed []line) []line {
	const widestM, leastCover = 12, 1.6 // times the gap
	if len(unnamed) == 0 {
		return lines
	}
	n, g := e.newNetwork(lines), e.newGrid(unnamed)
	for end := range n.joined {
		direction := lines[end/2].direction()
		n.joined[end] = n.attached(end, func(l line) bool { return parallel(l.direction(), direction) })
	}
	for _, pair := range n.facingEnds(func(_, _ int) float64 { return widestM }, widestM) {
		gap, coverM := line{Segment: geom.Segment{A: *n.at(pair.a), B: *n.at(pair.b)}, role: window, layer: markedGap, guessed: true}, 0.0
		if pair.distanceM < narrowestLeafM {
			continue
		}
		besideM := max(lines[pair.a/2].thicknessM, lines[pair.b/2].thicknessM)/2 + joinedM
		for _, j := range g.near(gap.Segment, besideM) {
			if s, ok := within(unnamed[j], gap, besideM, 0); ok && parallel(gap.direction(), unnamed[j].direction()) && unnamed[j].Length() < pair.distanceM+widestDoorwayM {
				coverM += s.toM - s.fromM
			}
		}
		if coverM > leastCover*(pair.distanceM-2*besideM) && coverM > pair.distanceM {
			lines = append(lines, gap)
		}
	}
	return lines
}

// lendFaces gives a single line its second face, where that is dashed, or drawn with a pen that was left out.
func (e *effort) lendFaces(walls, unnamed []line) {
	const leastCover = 0.7
	g := e.newGrid(unnamed)
	for i, l := range walls {
		if l.thicknessM > 0 || l.Length() < widestLeafM {
			continue
		}
		f := l.frame()
		for _, j := range g.near(l.Segment, heaviestM) {
			face := f.LocalSegment(unnamed[j].Segment)
			apartM, coverM := (face.A.Y+face.B.Y)/2, min(face.B.X, l.Length())-max(face.A.X, 0)
			akin := unnamed[j].layer == l.layer || l.guessed && !unnamed[j].dashed
			if akin && math.Abs(face.A.Y-face.B.Y) < thinnestM && math.Abs(apartM) > joinedM && math.Abs(apartM) < heaviestM && coverM > leastCover*l.Length() {
				walls[i].A, walls[i].B, walls[i].thicknessM = f.Point(0, apartM/2), f.Point(l.Length(), apartM/2), math.Abs(apartM)
				break
			}
		}
	}
}
