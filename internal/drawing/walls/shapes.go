package walls

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// shape is how much a layer's strokes look like walls.
type shape struct {
	layer       int
	drawnM      float64         // all its strokes
	wallM       float64         // long runs of two faces a wall's thickness apart
	crossM      float64         // of those, the ones across the longest
	byThickness map[int]float64 // the same runs, by thickness in centimetres
	hinges      int             // door swings that hang on it
	abutting    int             // ends of named walls that stop at its walls
	box         geom.Box        // round its walls
}

func (s shape) twoFaced() bool { return 2*s.wallM > 0.45*s.drawnM }

// enclosing reports walls in two directions, enough for a room.
func (s shape) enclosing() bool { return s.wallM > 12 && s.crossM > 0.15*s.wallM }

func (e *effort) shapeOf(index int, drawn []line, swings []swing, named []line) shape {
	s := shape{layer: index, drawnM: totalLengthM(drawn), byThickness: map[int]float64{}, box: geom.EmptyBox()}
	drawn = dropShort(slices.Clone(drawn), 0.25)
	g := e.newGrid(drawn)
	for _, door := range swings {
		if slices.ContainsFunc(g.around(door.hinge, 0.2), func(j int) bool { return drawn[j].Distance(door.hinge) < 0.2 }) {
			s.hinges++
		}
	}
	centres, _ := e.mergeFaces(e.weld(drawn, touchM, sameStroke), usualM)
	centres = e.weld(dropShort(centres, 0.005), 0.45, sameWall)
	for _, c := range centres {
		if c.thicknessM >= 0.06 && c.Length() >= 3*c.thicknessM && (c.Length() >= 1 || c.smooth || c.thicknessM < 0.3) {
			s.wallM, s.box = s.wallM+c.Length(), s.box.Extend(c.A).Extend(c.B)
			s.byThickness[int(math.Round(c.thicknessM*100))] += c.Length()
			if !parallel(c.direction(), centres[0].direction()) {
				s.crossM += c.Length()
			}
		}
	}
	if s.enclosing() {
		s.abutting = e.countAbutting(named, centres)
	}
	return s
}

// countAbutting counts the ends of faces that stop squarely at one of the walls.
func (e *effort) countAbutting(faces, walls []line) (count int) {
	const shortestM, slackM = 1, 0.05
	g := e.newGrid(walls)
	for _, l := range faces {
		for _, p := range []geom.Point{l.A, l.B} {
			if l.Length() > shortestM && slices.ContainsFunc(g.around(p, usualM), func(j int) bool {
				w := walls[j]
				return w.Length() > 2*shortestM && !parallel(l.direction(), w.direction()) && w.Distance(p) < w.thicknessM/2+slackM
			}) {
				count++
			}
		}
	}
	return count
}

// thinShare is the share of a layer's walls that are too thin to be cupboards.
func (s shape) thinShare() float64 {
	thinM := 0.0
	for centimetres := range int(heaviestM * 100) {
		thinM += s.byThickness[centimetres]
	}
	return thinM / s.wallM
}

// take makes a layer one of walls, on the evidence of its shape.
func (l *layer) take(why string) { l.role, l.why, l.guessed = wall, why, true }

// likeness is the share of a layer's walls whose thickness is common among the known walls.
func (s shape) likeness(known shape) float64 {
	alikeM := 0.0
	for centimetres := range 100 {
		if known.byThickness[centimetres] > 0.05*known.wallM {
			alikeM += s.byThickness[centimetres]
		}
	}
	return alikeM / s.wallM
}

// shapes measures the named wall layers as one, and each layer whose name says nothing, the most wall-like first.
func (e *effort) shapes(layers []layer, s sketch) (named shape, unnamed []shape) {
	swings, drawn := e.findSwings(s.arcs, s.lines)
	namedFaces := withRole(drawn, wall)
	byLayer := make([][]line, len(layers))
	for _, l := range drawn {
		if layers[l.layer].role == unknown && l.role != door && l.role != window {
			byLayer[l.layer] = append(byLayer[l.layer], l)
		}
	}
	for i, lines := range byLayer {
		if len(lines) >= 2 && e.spend(len(swings)) {
			unnamed = append(unnamed, e.shapeOf(i, lines, swings, namedFaces))
		}
	}
	slices.SortStableFunc(unnamed, func(a, b shape) int { return cmp.Or(cmp.Compare(b.wallM, a.wallM), cmp.Compare(b.drawnM, a.drawnM)) })
	if slices.ContainsFunc(unnamed, func(s shape) bool { return s.twoFaced() || s.enclosing() }) {
		named = e.shapeOf(-1, namedFaces, swings, nil)
	}
	return named, unnamed
}

// addByShape adds unnamed layers to the named walls where that is safe, and returns those that only may be walls.
func addByShape(layers []layer, named shape, unnamed []shape) (doubtful []string) {
	const leastShare, leastShareIfMixed = 0.1, 0.5 // of the named walls, for a layer to be worth a warning
	for _, s := range unnamed {
		l := &layers[s.layer]
		switch why := s.whyWalls(named); {
		case s.twoFaced() && structureWords.MatchString(fold(l.Name)) && (s.enclosing() || s.abutting > 0):
			l.role, l.why = wall, "named for the structure, and drawn like walls"
		case why != "":
			l.take(why)
		case s.enclosing() && (s.twoFaced() && s.wallM > leastShare*named.wallM || s.wallM > leastShareIfMixed*named.wallM && s.thinShare() > mostly):
			l.why, doubtful = "but drawn like walls", append(doubtful, l.Name)
		}
	}
	return doubtful
}

const mostly = 0.7 // a share

// whyWalls gives the evidence that a layer holds more of the building whose named walls are given, or nothing.
func (s shape) whyWalls(named shape) string {
	const farMore, few = 3, 0.25 // times the named walls
	shell := s.abutting >= 2 && s.box.Pad(usualM).Holds(named.box)
	hasDoors := s.enclosing() && s.hinges >= 2 && s.hinges > named.hinges/4
	switch {
	case shell:
		return "the named walls stand inside its walls, and end on them"
	case hasDoors && (s.twoFaced() || s.wallM > farMore*named.wallM):
		return "drawn like walls, with doors in them"
	case !s.twoFaced():
		return ""
	case s.likeness(named) > mostly && (s.enclosing() || s.wallM < few*named.wallM):
		return "drawn like the named walls"
	case s.abutting >= 4 && s.thinShare() > mostly:
		return "drawn like walls, and the named walls end on it"
	}
	return ""
}

// chooseByShape picks the wall layers of a drawing in which no name tells, if one answer stands out.
func chooseByShape(layers []layer, unnamed []shape) error {
	mostHinges, drawnM := 0, 0.0
	for _, s := range unnamed {
		drawnM += s.drawnM
		if s.enclosing() {
			mostHinges = max(mostHinges, s.hinges)
		}
	}
	chosen := false
	for i, s := range unnamed {
		alone := i == 0 && (len(unnamed) == 1 || s.wallM > 4*unnamed[1].wallM)
		switch l := &layers[s.layer]; {
		case s.enclosing() && s.hinges > mostHinges/4 && (s.twoFaced() || alone):
			l.take("drawn like walls, with doors in them")
			chosen = true
		case s.enclosing() && s.twoFaced() && alone:
			l.take("the only layer drawn like walls")
			chosen = true
		case s.wallM > 0 && structureWords.MatchString(fold(l.Name)):
			l.role, l.why = wall, "named for the structure"
			chosen = true
		case s.drawnM > 0.9*drawnM && !chosen && (s.hinges >= 2 || len(unnamed) == 1 && !slices.ContainsFunc(layers, isOther)):
			l.take("it holds nearly the whole drawing")
			chosen = true
		}
	}
	if chosen {
		return nil
	}
	return layerQuestion("no layer is named for walls, and none stands out by its shape", layers, unnamed)
}
