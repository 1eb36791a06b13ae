// Package walls finds the walls, windows and doors in the line work of an architect's drawing.
//
// It decides in turn which layers matter, what unit the drawing is in and which part of the sheet is the floor,
// and then merges each wall's faces into one centre line. Where no guess is safe it returns a Question.
package walls

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

const (
	longestStrokeM = 3000
	farthestM      = 1e8
	maxWallStrokes = 1_000_000
	maxSteps       = 1_500_000_000 // comparisons of one line with another
)

// Options overrule the guesses.
type Options struct {
	UnitM  float64   // metres in one drawing unit; 0 to infer it
	Layers []string  // PATTERN or PATTERN=USE; later rules win
	Crop   *geom.Box // in drawing units
	Whole  bool      // take every view on the sheet as one floor
}

// Plan is what was found. Its coordinates are the drawing's, in metres.
type Plan struct {
	Walls    []Wall
	Box      geom.Box // round the walls' outer faces
	UnitM    float64
	Unit     string // which was chosen and why; empty if it was given
	Layers   []Layer
	Warnings []string

	ByThickness bool // some wall's material was guessed from its thickness
}

// Wall is the centre line of a wall, a window or a door.
type Wall struct {
	geom.Segment
	ThicknessM float64 // 0 if the drawing does not show it
	Material   string
}

// Layer says what a layer was taken for.
type Layer struct {
	Name  string `json:"name"`
	Lines int    `json:"lines"`
	Use   string `json:"use"` // empty if it was left out
	Why   string `json:"why"`
}

// Question is the error for what only the user can decide.
type Question struct {
	Cause   string   `json:"cause"`
	Next    string   `json:"next"`
	Flag    string   `json:"flag"` // units, layer or crop
	Choices []Choice `json:"choices"`
}

// Choice is a value for a Question's flag.
type Choice struct {
	Value string `json:"value"`
	About string `json:"about"`
}

func (q *Question) Error() string { return q.Cause + "; " + q.Next }

// finder holds what has been decided so far about one drawing.
type finder struct {
	*effort
	drawing    *strokes.Sheet
	strokes    []strokes.Stroke // those inside the crop
	layers     []layer
	blockRoles []role
	plan       Plan
}

// Find finds the walls of one floor.
func Find(ctx context.Context, d *strokes.Sheet, options Options) (*Plan, error) {
	return find(&effort{ctx, maxSteps}, d, options)
}

func find(e *effort, d *strokes.Sheet, options Options) (*Plan, error) {
	f := &finder{effort: e, drawing: d, strokes: cropped(d.Strokes, options.Crop)}
	err := f.run(options)
	switch {
	case e.ctx.Err() != nil:
		return nil, e.ctx.Err()
	case e.left <= 0:
		return nil, fault.At("", 0, "its lines are too many or too dense to search for walls",
			"check --units, leave out hatching with --layer NAME=ignore, or take a part with --crop")
	case err != nil:
		return nil, err
	}
	return &f.plan, nil
}

func (f *finder) run(options Options) error {
	if len(f.strokes) == 0 {
		return f.emptyFault()
	}
	f.layers = guessByName(f.drawing, f.strokes)
	for _, rule := range options.Layers {
		if err := applyRule(f.layers, rule); err != nil {
			return err
		}
	}
	for _, name := range f.drawing.Blocks {
		f.blockRoles = append(f.blockRoles, roleOfName(name))
	}
	if err := f.settleUnit(options.UnitM); err != nil {
		return err
	}
	mixed, err := f.settleLayers()
	if err != nil {
		return err
	}
	s := f.sketch(other)
	if options.Crop == nil && !options.Whole {
		if s, err = f.mainView(s); err != nil {
			return err
		}
	}
	return f.finish(f.trace(s, mixed))
}

func cropped(drawn []strokes.Stroke, crop *geom.Box) []strokes.Stroke {
	if crop == nil {
		return drawn
	}
	var inside []strokes.Stroke
	for _, s := range drawn {
		ok := crop.Contains(s.A) && crop.Contains(s.B)
		if s.Bulge == 0 {
			s.Segment, ok = clip(s.Segment, *crop)
		}
		if ok {
			inside = append(inside, s)
		}
	}
	return inside
}

func (f *finder) emptyFault() error {
	if len(f.drawing.Strokes) == 0 {
		return fault.At("", 0, "its model space has no lines", "export the floor plan itself as a 2D drawing, with references bound and objects exploded")
	}
	box := geom.EmptyBox()
	for _, s := range f.drawing.Strokes {
		box = box.Extend(s.A).Extend(s.B)
	}
	return fault.At("", 0, "nothing lies inside the crop", "give --crop in the drawing's own coordinates, which span "+cropValue(box, 1))
}

// roleOf refines a layer's role by the stroke's own style and block.
func (f *finder) roleOf(s strokes.Stroke) role {
	l, inBlock := &f.layers[s.Layer], f.blockRoles[s.Block]
	switch {
	case l.role == note:
		return note
	case s.Style&strokes.Fill != 0 && l.role != column && 4*l.plain >= l.strokes-l.plain:
		return note // the outlines beside it say the same, and a fill may be a whole room's
	case s.Style&strokes.Dashed != 0 && l.role == wall && (l.plain > 0 || !l.given):
		return other
	case l.role != other && (inBlock == door || inBlock == window) && l.material == "":
		return inBlock
	}
	return l.role
}

func (f *finder) strokesWith(roles ...role) []strokes.Stroke {
	count := 0
	for _, s := range f.strokes {
		if slices.Contains(roles, f.roleOf(s)) {
			count++
		}
	}
	chosen := make([]strokes.Stroke, 0, count) // growing it would take five times the memory
	for _, s := range f.strokes {
		if slices.Contains(roles, f.roleOf(s)) {
			chosen = append(chosen, s)
		}
	}
	return chosen
}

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
	doorStrokes := f.strokesWith(door, opening)
	if !slices.ContainsFunc(doorStrokes, func(s strokes.Stroke) bool { return math.Abs(s.Bulge) > 0.3 }) {
		doorStrokes = f.strokesWith(door, opening, window, wall, unknown)
	}
	p := measure(candidates, doorStrokes)
	unit, why, err := chooseUnit(p, f.drawing.DeclaredUnitM)
	if givenM == 0 {
		f.plan.UnitM, f.plan.Unit = unit.Metres, unit.Name+" ("+why+")"
		if unit.Metres != f.drawing.DeclaredUnitM && p.bySizeAlone() {
			f.warnf("the unit rests on the size of the rooms alone; if the building's size is wrong, give --units")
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

// settleLayers judges by their shape the layers whose names say nothing. It reports whether the walls rest on that alone.
func (f *finder) settleLayers() (mixed bool, err error) {
	if f.wallsGiven() {
		return !slices.ContainsFunc(f.layers, func(l layer) bool {
			return l.role == wall && (l.material != "" || roleOfName(l.Name) == wall)
		}) && !slices.ContainsFunc(f.layers, isOther), nil
	}
	s := f.sketch(unknown)
	named, unnamed := f.shapes(f.layers, s)
	if slices.ContainsFunc(f.strokes, func(s strokes.Stroke) bool { return f.roleOf(s) == wall }) {
		for _, name := range addByShape(f.layers, named, unnamed) {
			f.warnf("layer %q is drawn like walls but was left out; if it holds walls, add --layer %q", name, name)
		}
		return false, nil
	}
	if err := chooseByShape(f.layers, unnamed); err != nil {
		return false, err
	}
	f.warnf("no layer is named for walls, so they were picked by shape; check the preview, and correct it with --layer NAME or --layer NAME=ignore")
	return true, nil
}

// sketch returns the strokes in metres, with the given role for those on layers of unknown use.
func (f *finder) sketch(ifUnknown role) sketch {
	s := sketch{lines: make([]line, 0, len(f.strokes))}
	for _, stroke := range f.strokes {
		l := line{role: f.roleOf(stroke), layer: stroke.Layer, smooth: stroke.Style&strokes.Curved != 0}
		stroke.Segment = geom.Segment{A: stroke.A.Scale(f.plan.UnitM), B: stroke.B.Scale(f.plan.UnitM)}
		if l.role == unknown {
			l.role = ifUnknown
		}
		reachM := stroke.Length() * (1 + math.Abs(stroke.Bulge))
		if l.role == note || stroke.Length() < 0.002 || reachM > longestStrokeM || stroke.A.Length() > farthestM {
			continue
		}
		if widthM := stroke.Width * f.plan.UnitM; widthM >= 0.07 && widthM <= thickestM {
			l.thicknessM = widthM
		}
		if l.role == wall {
			l.material = f.layers[stroke.Layer].material
		}
		if l.Segment = stroke.Segment; math.Abs(stroke.Bulge)*stroke.Length() < 0.002 {
			s.lines = append(s.lines, l)
		} else {
			s.arcs = append(s.arcs, arc{stroke, l})
		}
	}
	return s
}

// mainView keeps the one plan on the sheet, with its outbuildings, or asks which of several is meant.
func (f *finder) mainView(s sketch) (sketch, error) {
	const rivalShare, outbuildingM, mostOffered = 0.2, 6, 20
	views := f.views(s)
	if len(views) < 2 {
		return s, nil
	}
	rivals := slices.IndexFunc(append(views, view{wallM: -1}), func(v view) bool { return v.wallM < rivalShare*views[0].wallM })
	if rivals > 1 {
		return s, f.cropQuestion(views[:min(rivals, mostOffered)], s)
	}
	box, strayM := views[0].box, 0.0
	for _, v := range views[1:] {
		if overlap(views[0].box.Pad(outbuildingM), v.box) {
			box = box.Extend(v.box.Min).Extend(v.box.Max)
		} else {
			strayM += v.wallM
		}
	}
	if strayM >= 1 {
		f.warnf("%.0f m of wall lines lie away from the building and were left out; --crop all takes them too", strayM)
	}
	return s.inside(box.Pad(widestLeafM)), nil
}

func (f *finder) cropQuestion(views []view, s sketch) error {
	f.countDoors(views, s)
	slices.SortStableFunc(views, func(a, b view) int { return b.doors - a.doors })
	q := &Question{Flag: "crop", Cause: fmt.Sprintf("the sheet holds %d separate drawings with walls", len(views)),
		Next: "choose the floor plan with --crop X1,Y1,X2,Y2 in the drawing's coordinates"}
	for _, v := range views {
		about := fmt.Sprintf("%.1f x %.1f m", v.box.Size().X, v.box.Size().Y)
		if v.doors > 0 {
			about += fmt.Sprintf(", a plan with %d door swings", v.doors)
		}
		q.Choices = append(q.Choices, Choice{cropValue(v.box.Pad(1), f.plan.UnitM), about})
	}
	q.Choices = append(q.Choices, Choice{"all", "if they are all parts of one floor"})
	return q
}

// cropValue writes a box in metres as --crop takes it, rounded outwards.
func cropValue(box geom.Box, unitM float64) string {
	decimals := max(0, int(math.Ceil(math.Log10(10*unitM)-1e-9)))
	scale := math.Pow10(decimals)
	var numbers []string
	for _, value := range []float64{math.Floor(box.Min.X / unitM * scale), math.Floor(box.Min.Y / unitM * scale),
		math.Ceil(box.Max.X / unitM * scale), math.Ceil(box.Max.Y / unitM * scale)} {
		numbers = append(numbers, fmt.Sprintf("%.*f", decimals, value/scale))
	}
	return strings.Join(numbers, ",")
}

func (f *finder) finish(lines []line) error {
	if len(withRole(lines, wall, window)) == 0 {
		return layerQuestion("the layers taken for walls hold none", f.layers, nil)
	}
	f.plan.Box, f.plan.Layers = geom.EmptyBox(), report(f.layers)
	for _, l := range lines {
		f.plan.Walls = append(f.plan.Walls, Wall{l.Segment, l.thicknessM, l.materialName()})
		f.plan.ByThickness = f.plan.ByThickness || l.role == wall && l.material == "" && l.thicknessM > 0
		for _, alongM := range []float64{0, l.Length()} {
			f.plan.Box = f.plan.Box.Extend(l.frame().point(alongM, l.thicknessM/2)).Extend(l.frame().point(alongM, -l.thicknessM/2))
		}
	}
	return nil
}

func (f *finder) warnf(format string, args ...any) {
	f.plan.Warnings = append(f.plan.Warnings, fmt.Sprintf(format, args...))
}
