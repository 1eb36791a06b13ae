package walls

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/spelling"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

// layer is a layer of the drawing and what it is taken for.
type layer struct {
	strokes.Layer
	role     role
	material string
	why      string
	given    bool // by the user, so no guess may change it
	strokes  int
	plain    int // strokes that are neither dashed nor the edge of a fill
}

func guessByName(d *strokes.Sheet, drawn []strokes.Stroke) []layer {
	layers := make([]layer, len(d.Layers))
	for _, s := range drawn {
		layers[s.Layer].strokes++
		if s.Style&(strokes.Dashed|strokes.Fill) == 0 {
			layers[s.Layer].plain++
		}
	}
	for i := range layers {
		l := &layers[i]
		if l.Layer = d.Layers[i]; l.strokes == 0 {
			continue
		}
		if l.role = roleOfName(l.Name); l.role != unknown {
			l.why = "by its name"
		}
		if l.role == wall {
			l.material = materialOfName(l.Name)
		}
		if l.Hidden {
			l.role, l.material, l.why = note, "", "switched off in the drawing"
		}
	}
	guessByMaterial(layers)
	return layers
}

// guessByMaterial takes layers such as Brick and Plasterboard as walls where no other layer could hold them.
// Beside such a layer, Concrete may as well be paving.
func guessByMaterial(layers []layer) {
	unnamed := func(l layer) bool { return l.strokes > 0 && l.role == unknown }
	if slices.ContainsFunc(layers, func(l layer) bool { return (l.role == wall || unnamed(l)) && materialOfName(l.Name) == "" }) {
		return
	}
	for i := range layers {
		if l := &layers[i]; unnamed(*l) {
			l.role, l.material, l.why = wall, materialOfName(l.Name), "named for a material"
		}
	}
}

// uses are the words of a layer rule that are not materials.
var uses = map[string]role{
	"wall": wall, "walls": wall, "door": door, "doors": door, "window": window, "windows": window, "glass": window,
	"column": column, "columns": column, "ignore": note, "none": note, "skip": note,
}

// applyRule applies PATTERN or PATTERN=USE, where * in the pattern stands for any text.
func applyRule(layers []layer, rule string) error {
	pattern, use := rule, "wall"
	if at := strings.LastIndexByte(rule, '='); at >= 0 {
		pattern, use = rule[:at], strings.TrimSpace(rule[at+1:])
	}
	if use == "" {
		return fault.At("", 0, fmt.Sprintf("--layer %q names no material", rule), "write it as NAME=brick, NAME=door or NAME=ignore")
	}
	// The pattern may leave out the prefix of an external reference.
	quoted := strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(strings.TrimSpace(pattern), "?")), `\*`, ".*")
	matcher, err := regexp.Compile(`(?i)(^|\$0\$|\|)` + quoted + `$`)
	if err != nil {
		return fault.At("", 0, "a --layer pattern is too long", "shorten it with *")
	}
	var names []string
	matched := false
	for i := range layers {
		l := &layers[i]
		if l.strokes > 0 {
			names = append(names, l.Name)
		}
		if l.Name == "" || !matcher.MatchString(l.Name) {
			continue
		}
		matched, l.given, l.why, l.material = true, true, "as you said", ""
		if l.role = uses[strings.ToLower(use)]; l.role == unknown {
			l.role, l.material = wall, use
		}
	}
	if !matched {
		return fault.At("", 0, fmt.Sprintf("no layer matches --layer %q", pattern), spelling.Advice(pattern, names))
	}
	return nil
}

// shape is how much a layer's strokes look like walls.
type shape struct {
	layer       int
	drawnM      float64         // all its strokes
	wallM       float64         // long runs of two faces a wall's thickness apart
	crossM      float64         // of those, the ones across the longest
	byThickness map[int]float64 // the same runs, by thickness in centimetres
	hinges      int             // door swings that hang on it
}

func (s shape) twoFaced() bool { return 2*s.wallM > 0.45*s.drawnM }

// enclosing reports walls in two directions, enough for a room.
func (s shape) enclosing() bool { return s.wallM > 12 && s.crossM > 0.15*s.wallM }

func (e *effort) shapeOf(index int, drawn []line, swings []swing) shape {
	s := shape{layer: index, drawnM: totalLengthM(drawn), byThickness: map[int]float64{}}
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
			s.wallM += c.Length()
			s.byThickness[int(math.Round(c.thicknessM*100))] += c.Length()
			if !parallel(c.direction(), centres[0].direction()) {
				s.crossM += c.Length()
			}
		}
	}
	return s
}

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
	byLayer := make([][]line, len(layers))
	for _, l := range drawn {
		if layers[l.layer].role == unknown && l.role != door && l.role != window {
			byLayer[l.layer] = append(byLayer[l.layer], l)
		}
	}
	for i, lines := range byLayer {
		if len(lines) >= 2 && e.spend(len(swings)) {
			unnamed = append(unnamed, e.shapeOf(i, lines, swings))
		}
	}
	slices.SortStableFunc(unnamed, func(a, b shape) int { return cmp.Or(cmp.Compare(b.wallM, a.wallM), cmp.Compare(b.drawnM, a.drawnM)) })
	if slices.ContainsFunc(unnamed, shape.twoFaced) {
		named = e.shapeOf(-1, withRole(drawn, wall), swings)
	}
	return named, unnamed
}

// addByShape adds unnamed layers to the named walls where that is safe, and returns those that only may be walls.
func addByShape(layers []layer, named shape, unnamed []shape) (doubtful []string) {
	for _, s := range unnamed {
		l := &layers[s.layer]
		switch {
		case !s.twoFaced():
		case s.wallM < 0.25*named.wallM && s.likeness(named) > 0.7:
			l.role, l.why = wall, "drawn like the named walls"
		case s.enclosing() && s.hinges >= 2 && s.hinges > named.hinges/4:
			l.role, l.why = wall, "drawn like walls, with doors in them"
		case s.enclosing() && s.wallM > 0.1*named.wallM:
			l.why, doubtful = "but drawn like walls", append(doubtful, l.Name)
		}
	}
	return doubtful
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
			l.role, l.why, chosen = wall, "drawn like walls, with doors in them", true
		case s.enclosing() && s.twoFaced() && alone:
			l.role, l.why, chosen = wall, "the only layer drawn like walls", true
		case s.drawnM > 0.9*drawnM && !chosen && (s.hinges >= 2 || len(unnamed) == 1 && !slices.ContainsFunc(layers, isOther)):
			l.role, l.why, chosen = wall, "it holds nearly the whole drawing", true
		}
	}
	if chosen {
		return nil
	}
	return layerQuestion("no layer is named for walls, and none stands out by its shape", layers, unnamed)
}

func isOther(l layer) bool { return l.role == other }

// layerQuestion offers the layers, the most wall-like first.
func layerQuestion(cause string, layers []layer, unnamed []shape) error {
	const mostOffered = 25
	wallM := make([]float64, len(layers))
	for _, s := range unnamed {
		wallM[s.layer] = s.wallM
	}
	var order []int
	for i, l := range layers {
		if l.strokes > 0 {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(wallM[j], wallM[i]), cmp.Compare(layers[j].strokes, layers[i].strokes))
	})
	q := &Question{Cause: cause, Flag: "layer", Next: "name each wall layer with --layer NAME, or --layer NAME=MATERIAL"}
	for _, i := range order[:min(len(order), mostOffered)] {
		about := fmt.Sprintf("%d lines", layers[i].strokes)
		if wallM[i] >= 1 {
			about += fmt.Sprintf(", %.0f m of them paired like walls", wallM[i])
		}
		if layers[i].Hidden {
			about += ", switched off"
		}
		q.Choices = append(q.Choices, Choice{layers[i].Name, about})
	}
	return q
}

// report lists the layers that hold strokes, those in use first.
func report(layers []layer) []Layer {
	names := map[role]string{wall: "walls", window: "windows", door: "doors", opening: "doors and windows", column: "columns"}
	var used, unused []Layer
	for _, l := range layers {
		entry := Layer{Name: l.Name, Lines: l.strokes, Use: cmp.Or(l.material, names[l.role]), Why: l.why}
		switch {
		case l.strokes == 0:
		case entry.Use != "":
			used = append(used, entry)
		default:
			unused = append(unused, entry)
		}
	}
	return append(used, unused...)
}
