package walls

import (
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

func (f *finder) settleUnit(givenM float64) error {
	const fewestTelling = 12
	candidates := f.strokesWith(wall)
	if len(candidates) < fewestTelling && !f.wallsGiven() {
		candidates = f.strokesWith(wall, unknown)
	}
	if len(candidates) == 0 {
		return layerQuestion("no layer in view seems to hold walls", f.layers, nil)
	}
	if len(candidates) > maxWallStrokes {
		return fault.At("", 0, fmt.Sprintf("more than %d of its lines may be walls", maxWallStrokes),
			"leave out hatching with --layer NAME=ignore, or take one floor with --crop")
	}
	if f.options.Pens {
		f.plan.UnitM = givenM
		return nil
	}
	doorStrokes := f.strokesWith(door, opening)
	if !slices.ContainsFunc(doorStrokes, func(s strokes.Stroke) bool { return math.Abs(s.Bulge) > 0.3 }) {
		doorStrokes = f.strokesWith(door, opening, window, wall, unknown)
	}
	p := measure(candidates, doorStrokes)
	unit, why, err := chooseUnit(p, DeclaredUnit(f.drawing))
	if givenM == 0 {
		f.plan.UnitM, f.plan.Unit = unit.Metres, unit.Name+" ("+why+")"
		if unit.Metres != f.drawing.DeclaredUnitM && p.bySizeAlone() {
			f.warnf("the unit rests on the size of the rooms alone; if the building's size is wrong, give --units")
		} else if rival := rankUnits(p, f.drawing.DeclaredUnitM)[0].Unit; rival != unit {
			f.warnf("the declared unit was kept, but %s would give %s; if the building's size is wrong, give --units", rival.Name, p.describe(rival.Metres))
		}
		return err
	}
	f.plan.UnitM = givenM
	if sizeM := max(p.size.X, p.size.Y) * givenM; sizeM < 1 || sizeM > longestStrokeM {
		return unitQuestion("in the unit that you gave it would be about "+length(sizeM)+" across", p, []Unit{unit})
	}
	if err == nil && p.likelihood(unit.Metres) > p.likelihood(givenM)+3 {
		f.warnf("the unit that you gave makes %s; %s would make %s", p.describe(givenM), unit.Name, p.describe(unit.Metres))
	}
	return nil
}

func (f *finder) wallsGiven() bool {
	return slices.ContainsFunc(f.layers, func(l layer) bool { return l.given && l.role == wall })
}

// settleLayers judges by their shape the layers whose names say nothing.
func (f *finder) settleLayers() error {
	if f.wallsGiven() {
		for i := range f.layers {
			// Where no layer is set aside for furniture, it may be on the one that the user named.
			l := &f.layers[i]
			l.guessed = l.role == wall && l.material == "" && roleOfName(l.Name) != wall && !slices.ContainsFunc(f.layers, isOther)
		}
		return nil
	}
	if !slices.ContainsFunc(f.layers, func(l layer) bool { return l.strokes > 0 && (l.role == unknown || l.role == door) }) {
		return nil
	}
	s := f.sketch(unknown)
	anyNamed := slices.ContainsFunc(f.strokes, func(s strokes.Stroke) bool { return f.roleOf(s) == wall })
	if f.options.Pens && !anyNamed {
		return f.choosePens(s)
	}
	named, unnamed := f.shapes(f.layers, s)
	if anyNamed {
		for _, name := range addByShape(f.layers, named, unnamed) {
			f.warnf("layer %q is drawn like walls but was left out; if it holds walls, add --layer %q", name, name)
		}
	} else if err := chooseByShape(f.layers, unnamed); err != nil {
		return err
	}
	f.findWallsAmongDoors(f.sketchOfDoorLayers(s))
	return nil
}

// sketchOfDoorLayers keeps the walls, and the lines on door layers that are too long for a leaf.
func (f *finder) sketchOfDoorLayers(s sketch) sketch {
	return s.where(func(l line) bool {
		return f.layers[l.layer].role == wall || l.role == door && f.blockRoles[l.block] != door && l.Length() > widestLeafM
	})
}

// findWallsAmongDoors finds partitions that are drawn on the layer of their doors: they run two ways, and are
// longer than all the other walls.
func (f *finder) findWallsAmongDoors(s sketch) {
	byLayer, wallM := map[int32][]line{}, 0.0
	for _, l := range s.lines {
		if l.role == door {
			byLayer[l.layer] = append(byLayer[l.layer], l)
		} else {
			wallM += l.Length() / 2
		}
	}
	for index, lines := range byLayer {
		if l, shape := &f.layers[index], f.shapeOf(int(index), lines, nil, nil); !l.given && shape.enclosing() && shape.wallM > wallM {
			l.holdsWalls, l.why = true, "and walls, by the shape of its long lines"
		}
	}
}
