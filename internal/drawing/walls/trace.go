package walls

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

// arc is a curved stroke in metres, with what its facets inherit.
type arc struct {
	strokes.Stroke
	like line
}

// facets cuts an arc at fixed compass bearings, so that the facets of a wall's two faces come out parallel.
func (a arc) facets() []line {
	const sagM, finest = 0.02, math.Pi / 1024
	centre, radiusM, start, sweep := a.Arc()
	step := math.Pi / 8
	for radiusM*step*step/8 > sagM && step > finest || radiusM > 1 && step > math.Pi/16 {
		step /= 2
	}
	if sweep < 0 {
		start, sweep = start+sweep, -sweep
	}
	var facets []line
	facet := a.like
	facet.smooth, facet.B = radiusM > 0.5, strokes.OnCircle(centre, radiusM, start)
	for angle := math.Floor(start/step) * step; angle < start+sweep; {
		angle += step
		facet.A, facet.B = facet.B, strokes.OnCircle(centre, radiusM, min(angle, start+sweep))
		facets = append(facets, facet)
	}
	return dropShort(facets, 0.001)
}

// sketch is the strokes of a plan in metres, each with its role.
type sketch struct {
	lines []line
	arcs  []arc
}

func withRole(lines []line, roles ...role) []line {
	var chosen []line
	for _, l := range lines {
		if slices.Contains(roles, l.role) {
			chosen = append(chosen, l)
		}
	}
	return chosen
}

// trace turns a sketch into joined centre lines of walls, windows and doors.
// mixed says that the wall layers were not named as such, and so may hold furniture too.
func (e *effort) trace(s sketch, mixed bool) []line {
	swings, drawn := e.findSwings(s.arcs, s.lines)
	walls, twoFaced := e.centreLines(withRole(drawn, wall))
	if mixed && twoFaced {
		walls = slices.DeleteFunc(walls, func(l line) bool { return l.thicknessM == 0 && l.Length() < 2.5 })
	}
	if !twoFaced {
		walls = e.dropAjarLeaves(walls)
	}
	glazing := e.glazing(withRole(drawn, window, opening))
	// Glass drawn within a long wall is a window in it. Beside a wall or at a pier, the wall counts.
	walls = e.cutAway(walls, glazing, func(w, pane line) float64 {
		if twoFaced && w.thicknessM == 0 && pane.Length() >= 0.4 {
			return usualM // a lone line beside a window is the edge of its sill
		}
		if w.Length() < 1.2 || pane.Length() < 0.4 {
			return -1
		}
		return w.thicknessM/2 + 0.02
	})
	lines := append(e.cutAway(glazing, walls, touching), walls...)
	doors := e.closeDoors(swings, lines)
	lines = append(e.cutAway(lines, doors, func(l, _ line) float64 { return l.thicknessM/2 + 0.1 }), doors...)
	lines = e.fillDoorways(lines, withRole(drawn, door, opening))
	lines = e.dropLoose(e.join(lines, withRole(drawn, column)))
	if mixed {
		lines = e.dropIslands(lines)
	}
	return lines
}

// glazing merges the frames, panes and sills of each window into one line.
func (e *effort) glazing(drawn []line) []line {
	const widestM, shortestM = 0.5, 0.25
	for i := range drawn {
		drawn[i].role = window
	}
	centres, single := e.mergeFaces(e.weld(dropShort(drawn, 0.002), touchM, sameStroke), widestM)
	panes := e.weld(dropShort(append(centres, single...), 0.005), 0.2, func(long, short line) float64 {
		if slackM := sameWall(long, short); slackM < 0.04 {
			return slackM
		}
		return max(0.08, long.thicknessM/2, short.thicknessM/2)
	})
	panes = slices.DeleteFunc(panes, func(l line) bool { return l.Length() < shortestM && !l.smooth })
	return e.dropCovered(panes)
}

// dropIslands removes small groups of lines that touch nothing else: furniture, on a layer that holds everything.
func (e *effort) dropIslands(lines []line) []line {
	const smallestM = 3.5
	g := e.newGrid(lines)
	groups := newPartition(len(lines))
	for i, l := range lines {
		for _, p := range []geom.Point{l.A, l.B} {
			for _, j := range g.around(p, 0.06) {
				if lines[j].Distance(p) <= 0.06 {
					groups.unite(i, j)
				}
			}
		}
	}
	boxes := slices.Repeat([]geom.Box{geom.EmptyBox()}, len(lines))
	for i, l := range lines {
		boxes[groups.root(i)] = boxes[groups.root(i)].Extend(l.A).Extend(l.B)
	}
	var kept []line
	for i, l := range lines {
		if boxes[groups.root(i)].Size().Length() >= smallestM {
			kept = append(kept, l)
		}
	}
	return kept
}

// materialName is the material that was named, or else the catalogue's name for the likeliest one.
func (l line) materialName() string {
	switch {
	case l.material != "":
		return l.material
	case l.role == door:
		return "door"
	case l.role != wall:
		return "glass"
	case l.thicknessM == 0:
		return "wall"
	case l.thicknessM <= 0.155:
		return "plasterboard"
	case l.thicknessM <= 0.31:
		return "brick"
	}
	return "concrete"
}
