package drawing

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/drawing/backdrop"
	"github.com/wallfit/wallfit/internal/drawing/dxf"
	"github.com/wallfit/wallfit/internal/drawing/picture"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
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
		return r.keepRemnant(ctx, d, unitM)
	}
	r.warnOfUnread(d)
	r.Progress.Sayf("Finding the walls")
	plan, err := walls.Find(ctx, &d.Sheet, walls.Options{UnitM: unitM, Layers: r.Options.Layers, Crop: r.crop, Whole: r.Crop == "all", Storey: r.Page})
	if err != nil {
		if len(r.Warnings) > 0 && len(d.Strokes) == 0 {
			return fault.At("", 0, "its model space has no lines, and "+r.Warnings[0], "")
		}
		return err
	}
	r.keepPlan(plan)
	for _, found := range plan.Floors {
		floor := floorOf(found)
		floor.drawUnder(&d.Sheet, plan.UnitM, found.Shows)
		if floor.frame = sheetFrame; r.origin != nil {
			r.move(&floor, r.origin.Scale(-plan.UnitM))
		}
		r.Floors = append(r.Floors, floor)
	}
	return nil
}

// drawUnder gives the floor a picture of the drawing round its walls, with its furniture and the names of its rooms.
func (f *Floor) drawUnder(sheet *strokes.Sheet, unitM float64, shows func(int32, float32) bool) {
	const marginM, finestM, mostPixels = 1, 0.015, 3000 // along a side
	box := f.box.Pad(marginM)
	box.Min = toMillimetres(box.Min)
	metresPerPixel := max(finestM, math.Ceil(1000*max(box.Size().X, box.Size().Y)/mostPixels)/1000)
	f.Background = &site.Background{MetresPerPixel: metresPerPixel, Origin: site.Point(box.Min)}
	view := backdrop.View{
		Box: geom.Box{Min: box.Min.Scale(1 / unitM), Max: box.Max.Scale(1 / unitM)}, UnitsPerPixel: metresPerPixel / unitM, Shows: shows}
	f.drawOwn = func(ctx context.Context) (*picture.Picture, error) { return backdrop.Draw(ctx, sheet, view) }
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
