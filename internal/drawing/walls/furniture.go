package walls

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/disjoint"
	"github.com/wallfit/wallfit/internal/base/geom"
)

// The steps in this file touch only guessed lines: those of a layer that may hold furniture as well as walls.

const (
	heaviestM   = 0.31 // thicker than this, two parallel lines are as often a cupboard or a row of seats
	joinedM     = 0.06 // between centre lines that meet
	largestSetM = 8.0  // across a group of tables with their chairs

	// An island must be this far across: before doorways are shut, and after.
	smallestPieceM, smallestRoomM = 0.3, 3.5
)

// groups lists the indices of the lines that touch, directly or through others.
func (e *effort) groups(lines []line, withinM float64, mayJoin func(a, b line) bool) [][]int {
	g, joined := e.newGrid(lines), disjoint.New(len(lines))
	for i, l := range lines {
		for _, p := range []geom.Point{l.A, l.B} {
			for _, j := range g.around(p, withinM) {
				if mayJoin(l, lines[j]) && lines[j].Distance(p) <= withinM {
					joined.Unite(i, j)
				}
			}
		}
	}
	return joined.Members()
}

func anyPair(_, _ line) bool { return true }

func pick(lines []line, indices []int) []line {
	picked := make([]line, len(indices))
	for i, at := range indices {
		picked[i] = lines[at]
	}
	return picked
}

func boxOf(lines []line) geom.Box {
	box := geom.EmptyBox()
	for _, l := range lines {
		box = box.Extend(l.A).Extend(l.B)
	}
	return box
}

func isGuessed(l line) bool { return l.guessed }

func lengthWhereM(lines []line, counts func(line) bool) (sumM float64) {
	for _, l := range lines {
		if counts(l) {
			sumM += l.Length()
		}
	}
	return sumM
}

// dropFurniture removes the strokes of small things that stand alone and are not drawn as a piece of wall is.
func (e *effort) dropFurniture(faces []line) []line {
	if !slices.ContainsFunc(faces, isGuessed) {
		return faces
	}
	var kept []line
	for _, group := range e.groups(faces, touchM, func(a, b line) bool { return a.guessed == b.guessed && a.block == b.block }) {
		if thing := pick(faces, group); !thing[0].guessed || !e.isFurniture(thing) {
			kept = append(kept, thing...)
		}
	}
	return kept
}

func (e *effort) isFurniture(thing []line) bool {
	const fewestStrokes, largestPieceM, busy, slender = 4, 3.5, 40, 2.5
	acrossM := boxOf(thing).Size().Length()
	hasLong := slices.ContainsFunc(thing, func(l line) bool { return l.Length() > largestPieceM })
	if len(thing) < fewestStrokes || hasLong || acrossM > largestSetM || acrossM > largestPieceM && len(thing) < busy {
		return false
	}
	centres, _ := e.mergeFaces(thing, usualM)
	centres = e.weld(dropShort(centres, 0.005), touchM, sameWall)
	wallM := lengthWhereM(centres, func(l line) bool { return l.thicknessM > 0 && l.Length() >= slender*l.thicknessM })
	return 2*wallM < 0.5*totalLengthM(thing)
}

// dropCrosses removes the two diagonals that mark a lift, a niche or a void.
func (e *effort) dropCrosses(lines []line) []line {
	const alikeM, leastSine = 0.1, 0.05
	g := e.newGrid(lines)
	return slices.DeleteFunc(slices.Clone(lines), func(l line) bool {
		return (l.guessed || l.role != wall) && l.thicknessM == 0 && slices.ContainsFunc(g.around(l.At(0.5), alikeM), func(j int) bool {
			other := lines[j]
			return other.thicknessM == 0 && math.Abs(l.direction().Cross(other.direction())) > leastSine &&
				other.At(0.5).Distance(l.At(0.5)) < alikeM && math.Abs(other.Length()-l.Length()) < alikeM
		})
	})
}

// dropFronts removes the single lines that run beside a wall with two faces: counters, cupboards and sills.
func (e *effort) dropFronts(lines []line) []line {
	const deepestM = 0.7
	paired := slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return l.thicknessM == 0 })
	return e.cutAway(lines, paired, func(l, wall line) float64 {
		if !l.guessed || l.thicknessM > 0 {
			return -1
		}
		return wall.thicknessM/2 + deepestM
	})
}

// dropDangling removes, among walls with two faces, what ends in the open and so divides nothing: single lines,
// and thick pairs of a thickness that the building does not otherwise have.
func (e *effort) dropDangling(lines []line) []line {
	const thickestLeafM = 0.065
	const rounds, longestM, widestOpeningM, common, alikeM = 4, 12, 6, 0.15, 0.03
	byThicknessM := map[int]float64{}
	for _, l := range lines {
		byThicknessM[int(l.thicknessM/alikeM+0.5)] += l.Length()
	}
	totalM := totalLengthM(lines)
	doubtful := func(l line) bool {
		odd := l.thicknessM > heaviestM && byThicknessM[int(l.thicknessM/alikeM+0.5)] < common*totalM
		stub := l.Length() < 2*l.thicknessM || l.Length() < widestLeafM && (l.thicknessM < thickestLeafM || l.smooth)
		return l.guessed && l.role == wall && l.Length() < longestM && (l.thicknessM == 0 || odd || stub)
	}
	for range rounds {
		n := e.newNetwork(lines)
		for end := range n.joined {
			// The centre line of a thick wall may well miss that of its neighbour.
			l, p := lines[end/2], *n.at(end)
			n.joined[end] = slices.ContainsFunc(n.grid.around(p, thickestM), func(j int) bool {
				return j != end/2 && lines[j].Distance(p) <= joinedM+l.thicknessM && lines[j].Distance(p) < lines[j].Distance(*n.at(end ^ 1))+joinedM
			})
		}
		n.facingEnds(func(_, _ int) float64 { return widestOpeningM }, widestOpeningM)
		var kept []line
		for i, l := range lines {
			if !doubtful(l) || n.joined[2*i] && n.joined[2*i+1] {
				kept = append(kept, l)
			}
		}
		lines = kept
	}
	return lines
}

// dropIslands removes the groups of guessed lines that touch nothing else and look like no room or partition.
func (e *effort) dropIslands(lines []line, twoFaced bool, smallestM float64) []line {
	const mainShare, shortestPartitionM = 0.2, 1
	totalM := totalLengthM(lines)
	var kept []line
	groups := e.groups(lines, joinedM, anyPair)
	building := geom.EmptyBox()
	for _, group := range groups {
		if island := pick(lines, group); totalLengthM(island) > mainShare*totalM {
			building = building.Union(boxOf(island).Pad(widestDoorwayM))
		}
	}
	for _, group := range groups {
		island := pick(lines, group)
		lengthM, acrossM := totalLengthM(island), boxOf(island).Size().Length()
		named := slices.ContainsFunc(island, func(l line) bool { return !l.guessed })
		pairedM := lengthWhereM(island, func(l line) bool {
			return l.thicknessM > 0 && (l.smooth || l.Length() >= min(shortestPartitionM, acrossM/3))
		})
		heavyM := lengthWhereM(island, func(l line) bool { return l.thicknessM > heaviestM })
		closed := acrossM > smallestRoomM && lengthM > 2*acrossM                                                                 // as a ring is, and a row or a corner is not
		stray := len(island) <= 2 && acrossM > smallestRoomM && building != geom.EmptyBox() && !overlap(building, boxOf(island)) // a rule on the sheet
		wallLike := !twoFaced || lengthM > mainShare*totalM || pairedM > lengthM/2 && (closed || heavyM < lengthM/2 && !stray)
		if named || acrossM >= smallestM && wallLike {
			kept = append(kept, island...)
		}
	}
	return kept
}
