package drawing

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/drawing/dxf"
	"github.com/wallfit/wallfit/internal/drawing/walls"
	"github.com/wallfit/wallfit/surveys/site"
)

func (r *reader) readDXF(ctx context.Context) error {
	d, err := dxf.Read(ctx, transform.NewReader(r.file, unicode.BOMOverride(encoding.Nop.NewDecoder())))
	if err != nil {
		return err
	}
	unitM := r.unitM
	if r.paperScale > 0 {
		if unitM = cmp.Or(unitM, walls.DeclaredUnit(&d.Sheet).Metres) * r.paperScale; unitM == 0 {
			return badOption("--scale %s needs the unit of the paper too, which the file does not declare; add --units", r.Scale)
		}
	}
	if d.Remnant != nil {
		return r.keepRemnant(d, unitM)
	}
	r.warnOfUnread(d)
	r.Progress.Sayf("Finding the walls")
	plan, err := walls.Find(ctx, &d.Sheet, walls.Options{UnitM: unitM, Layers: r.Options.Layers, Crop: r.crop, Whole: r.Crop == "all"})
	if err != nil {
		if len(r.Warnings) > 0 && len(d.Strokes) == 0 {
			return fault.At("", 0, "its model space has no lines, and "+r.Warnings[0], "")
		}
		return err
	}
	if plan.Unit != "" {
		r.notef("Unit: %s.", plan.Unit)
	}
	r.Layers, r.Warnings = plan.Layers, append(r.Warnings, plan.Warnings...)
	floor := Floor{box: plan.Box, movable: true}
	for _, wall := range plan.Walls {
		floor.Walls = append(floor.Walls, site.Wall{A: site.Point(wall.A), B: site.Point(wall.B), Material: wall.Material})
	}
	if plan.ByThickness {
		r.notef("Materials are guessed from thickness: plasterboard up to 0.15 m, brick up to 0.3 m, concrete above. A walk and a fit correct their losses.")
	}
	if r.origin != nil {
		floor.moveOrigin(r.origin.Scale(plan.UnitM))
	}
	r.Floors = []Floor{floor}
	return nil
}

func (r *reader) warnOfUnread(d *dxf.Drawing) {
	if len(d.External) > 0 {
		r.warnf("it refers to %s not in it, such as %q; if walls are missing, bind the references and export it again", words.Count(len(d.External), "other drawing"), d.External[0])
	}
	if kinds := slices.Sorted(maps.Keys(d.Unread)); len(kinds) > 0 {
		commonest := slices.MaxFunc(kinds, func(a, b string) int { return d.Unread[a] - d.Unread[b] })
		r.warnf("it holds objects with no lines to read, such as %d of the kind %s; if walls are missing, flatten or explode them and export it again", d.Unread[commonest], commonest)
	}
}
