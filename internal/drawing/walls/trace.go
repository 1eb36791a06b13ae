package walls

import (
	"math"
	"slices"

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
	count := 0
	for _, l := range lines {
		if slices.Contains(roles, l.role) {
			count++
		}
	}
	chosen := make([]line, 0, count) // growing it would take five times the memory
	for _, l := range lines {
		if slices.Contains(roles, l.role) {
			chosen = append(chosen, l)
		}
	}
	return chosen
}

// traced is the joined centre lines of walls, windows and doors.
type traced struct {
	lines  []line
	swings []swing
	shut   int // doorways that had no door drawn
}

func (e *effort) trace(s sketch) traced {
	const shortestAloneM = 2.5 // of a guessed single line among walls with two faces
	swings, drawn := e.findSwings(s.arcs, s.lines)
	walls, twoFaced := e.centreLines(withRole(drawn, wall))
	mixed := slices.ContainsFunc(walls, isGuessed)
	unnamed := slices.DeleteFunc(withRole(drawn, other), func(l line) bool { return !l.guessed || l.dashed })
	if twoFaced {
		e.lendFaces(walls, slices.DeleteFunc(withRole(drawn, other), func(l line) bool { return !l.guessed && !l.dashed }))
		walls = slices.DeleteFunc(e.dropFronts(e.dropCrosses(walls)), func(l line) bool { return l.guessed && l.thicknessM == 0 && l.Length() < shortestAloneM })
	} else {
		walls = e.dropAjarLeaves(walls)
	}
	marks := withRole(drawn, door, opening)
	lines := e.glaze(walls, e.glazing(withRole(drawn, window, opening)), twoFaced)
	doors := e.closeDoors(swings, lines)
	lines = append(e.cutAway(lines, doors, func(l, _ line) float64 { return l.thicknessM/2 + 0.1 }), doors...)
	lines = e.dropLoose(e.join(e.fillDoorways(lines, slices.Concat(marks, leavesOf(swings))), withRole(drawn, column)))
	if mixed {
		lines = e.dropIslands(lines, twoFaced, smallestPieceM)
	}
	lines = e.glazeGaps(lines, unnamed)
	// A gap among doors that are drawn is meant to be open. Where doors are left out or cannot be read, it is not.
	if mixed && twoFaced || len(marks) > 0 {
		if empty := e.emptyDoorways(lines); 2*len(empty) > len(withRole(lines, door)) {
			lines = append(lines, empty...)
		}
	}
	if mixed && twoFaced {
		lines = e.dropLoose(e.dropDangling(lines))
	}
	if mixed {
		lines = e.dropIslands(lines, twoFaced, smallestRoomM)
	}
	t := traced{lines: lines, swings: swings}
	for _, l := range lines {
		if l.layer == emptyGap {
			t.shut++
		}
	}
	return t
}

// glaze puts windows in their walls. Glass drawn within a long wall is a window in it. Beside a wall or at a pier,
// the wall counts.
func (e *effort) glaze(walls, glazing []line, twoFaced bool) []line {
	walls = e.cutAway(walls, glazing, func(w, pane line) float64 {
		if twoFaced && w.thicknessM == 0 && pane.Length() >= 0.4 {
			return usualM // a lone line beside a window is the edge of its sill
		}
		if w.Length() < 1.2 || pane.Length() < 0.4 {
			return -1
		}
		return w.thicknessM/2 + 0.02
	})
	return append(e.cutAway(glazing, walls, touching), walls...)
}

// glazing merges the frames, panes and sills of each window into one line.
func (e *effort) glazing(drawn []line) []line {
	const widestM, shortestM = 0.5, 0.25
	for i := range drawn {
		drawn[i].role = window
	}
	centres, single := e.mergeFaces(e.dropCrosses(e.weld(dropShort(drawn, 0.002), touchM, sameStroke)), widestM)
	panes := e.weld(dropShort(append(centres, single...), 0.005), 0.2, func(long, short line) float64 {
		if slackM := sameWall(long, short); slackM < 0.04 {
			return slackM
		}
		return max(0.08, long.thicknessM/2, short.thicknessM/2)
	})
	panes = slices.DeleteFunc(panes, func(l line) bool { return l.Length() < shortestM && !l.smooth })
	return e.dropCovered(panes)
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
