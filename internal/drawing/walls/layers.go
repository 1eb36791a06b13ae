package walls

import (
	"cmp"
	"fmt"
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
	role       role
	material   string
	why        string
	given      bool // by the user, so no guess may change it
	guessed    bool // its walls may be mixed with furniture
	holdsWalls bool // it is named for doors, and has their partitions too
	strokes    int
	plain      int // strokes that are neither dashed nor the edge of a fill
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
