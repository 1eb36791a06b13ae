// Package walls finds the walls, windows and doors in the line work of an architect's drawing.
//
// It decides in turn which layers matter, what unit the drawing is in and which part of the sheet is the floor,
// and then merges each wall's faces into one centre line. Where no guess is safe it returns a Question.
package walls

import (
	"context"
	"fmt"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/words"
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
	Storey int       // from 1, of storeys that are drawn over each other; 0 for all

	// Pens says that the layers are the pens of a printed page, whose scale is given as UnitM.
	Pens bool
	// CropText writes a box in drawing units as the user would give it. Nil writes its corners.
	CropText func(geom.Box) string
}

// Plan is what was found. Its coordinates are the drawing's, in metres.
type Plan struct {
	Floors   []Floor // from the bottom up
	UnitM    float64
	Unit     string // which was chosen and why; empty if it was given
	Layers   []Layer
	Notes    []string
	Warnings []string

	ByThickness bool // some wall's material was guessed from its thickness
}

// Floor is one storey.
type Floor struct {
	Name    string  // empty if it is the only one
	HeightM float64 // to the next; 0 if not known
	Walls   []Wall
	Swings  []geom.Point // the hinge of each door that is drawn, whether or not a wall was found for it

	// Shows reports whether a stroke or a label belongs in a picture of this floor.
	Shows func(layer int32, elevation float32) bool
}

// Wall is the centre line of a wall, a window or a door.
type Wall struct {
	geom.Segment
	ThicknessM float64 // 0 if the drawing does not show it
	Material   string
	Guessed    bool // taken by its shape, from a layer that is not named for walls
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
	options    Options
	drawing    *strokes.Sheet
	strokes    []strokes.Stroke // those inside the crop
	layers     []layer
	blockRoles []role
	plan       Plan
}

// Find finds the walls of one floor, or of each storey if several are drawn over each other.
func Find(ctx context.Context, d *strokes.Sheet, options Options) (*Plan, error) {
	return find(&effort{ctx, maxSteps}, d, options)
}

func find(e *effort, d *strokes.Sheet, options Options) (*Plan, error) {
	f := &finder{effort: e, options: options, drawing: d, strokes: cropped(d.Strokes, options.Crop)}
	err := f.run()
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

func (f *finder) run() error {
	if len(f.strokes) == 0 {
		return f.emptyFault()
	}
	f.layers = guessByName(f.drawing, f.strokes)
	for _, rule := range f.options.Layers {
		if err := applyRule(f.layers, rule); err != nil {
			return err
		}
	}
	for _, name := range f.drawing.Blocks {
		f.blockRoles = append(f.blockRoles, roleOfName(name))
	}
	if err := f.settleUnit(f.options.UnitM); err != nil {
		return err
	}
	if err := f.settleLayers(); err != nil {
		return err
	}
	s, storeys := f.sketch(other), []storey{wholeSheet}
	if !f.options.Whole && !f.options.Pens {
		storeys = f.storeys(s)
	}
	switch chosen := f.options.Storey; {
	case chosen > len(storeys):
		return fault.At("", 0, fmt.Sprintf("there is no storey %d: it holds %d", chosen, len(storeys)), "leave out --page")
	case chosen > 0:
		storeys = storeys[chosen-1 : chosen]
	case len(storeys) > 1:
		f.warnf("it holds %d storeys drawn over each other, and each became a floor; take one alone with --page N, or all as one floor with --crop all", len(storeys))
	case !f.options.Pens:
		f.warnOfOverlaidLayers(s)
	}
	for _, storey := range storeys {
		own := s
		if storey.name != "" {
			own = s.clone().where(func(l line) bool { return storey.holds(l.layer, l.elevation) })
		}
		if err := f.addFloor(own, storey); err != nil {
			return err
		}
	}
	f.plan.Layers = report(f.layers)
	return nil
}

func (f *finder) addFloor(s sketch, own storey) (err error) {
	unasked := f.options.Crop == nil && !f.options.Whole
	if unasked {
		if s, err = f.mainView(s); err != nil {
			return err
		}
	}
	t := f.trace(s)
	if len(withRole(t.lines, wall, window)) == 0 {
		return layerQuestion("the layers taken for walls hold none", f.layers, nil)
	}
	if unasked {
		var framed bool
		if t.lines, framed = f.dropFrame(t.lines); framed {
			f.warnf("a rectangle round the building was taken for the sheet's frame and left out; if it is the outer wall, give --crop all")
		}
		if plans := f.closePlans(t.lines, s); plans != nil {
			return f.cropQuestion(plans, s)
		}
	}
	if f.options.Pens {
		f.checkScale(t)
	}
	box := boxOf(t.lines)
	if titles := f.titles(box.Pad(titleReachM), own); len(titles) > 1 && f.options.Crop == nil {
		f.warnf("it has the titles %s, so it may hold several floors; if so, take one with --crop", words.First(3, titles))
	}
	if t.shut > 0 {
		f.plan.Notes = append(f.plan.Notes, fmt.Sprintf("Doors were put in %s where none is drawn.", words.Count(t.shut, "doorway")))
	}
	floor := Floor{Name: own.name, HeightM: own.heightM, Shows: func(layer int32, elevation float32) bool {
		return own.holds(layer, elevation) && (!f.layers[layer].Hidden || f.layers[layer].role != note)
	}}
	for _, s := range t.swings {
		floor.Swings = append(floor.Swings, s.hinge)
	}
	for _, l := range t.lines {
		floor.Walls = append(floor.Walls, Wall{l.Segment, l.thicknessM, l.materialName(), l.guessed && l.role == wall})
		f.plan.ByThickness = f.plan.ByThickness || l.role == wall && l.material == "" && l.thicknessM > 0
	}
	f.plan.Floors = append(f.plan.Floors, floor)
	return nil
}

func (f *finder) emptyFault() error {
	if len(f.drawing.Strokes) == 0 {
		return fault.At("", 0, "its model space has no lines", "export the floor plan itself as a 2D drawing, with references bound and objects exploded")
	}
	box := geom.EmptyBox()
	for _, s := range f.drawing.Strokes {
		box = box.Extend(s.A).Extend(s.B)
	}
	return fault.At("", 0, "nothing lies inside the crop", "give --crop in the drawing's own coordinates, which span "+f.cropValue(box, 1))
}

func (f *finder) warnf(format string, args ...any) {
	f.plan.Warnings = append(f.plan.Warnings, fmt.Sprintf(format, args...))
}
