package drawing

import (
	"cmp"
	"context"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/backdrop"
	"github.com/wallfit/wallfit/internal/drawing/dxf"
	"github.com/wallfit/wallfit/internal/drawing/walls"
	"github.com/wallfit/wallfit/surveys/site"
)

// keepRemnant shows what is left of a DXF that is cut short. It becomes a picture and never walls:
// a floor with some of its walls would give a plan that looks right and is not.
func (r *reader) keepRemnant(ctx context.Context, d *dxf.Drawing, unitM float64) error {
	const sidePixels, marginPixels = 2000, 20
	box := geom.EmptyBox()
	for _, s := range d.Strokes {
		box = box.Extend(s.A).Extend(s.B)
	}
	unitsPerPixel := max(box.Size().X, box.Size().Y, 1e-9) / sidePixels
	drawn, err := backdrop.Draw(ctx, &d.Sheet, backdrop.View{Box: box.Pad(marginPixels * unitsPerPixel), UnitsPerPixel: unitsPerPixel})
	if err != nil {
		return err
	}
	r.warnf("%s: the file is cut short: it stops in its BLOCKS section, after %d of %d blocks and before the floor plan itself (ENTITIES). "+
		"No walls can be taken from it; copy or export it again",
		fault.Where(r.File, d.Remnant.Line), d.Remnant.BlocksRead, max(d.Remnant.BlocksListed, d.Remnant.BlocksRead))
	r.notef("The %d lines that survive of its largest block, %q, are kept as a picture. They are not the whole floor.", len(d.Strokes), d.Remnant.Block)
	declared := walls.DeclaredUnit(&d.Sheet)
	metresPerPixel := cmp.Or(unitM, declared.Metres) * unitsPerPixel
	if metresPerPixel < 1e-4 || metresPerPixel > 1 {
		metresPerPixel = 0
	} else if unitM == 0 {
		r.notef("Unit: %s, as the file declares; too little is left to check it.", declared.Name)
	}
	r.Floors = []Floor{{Floor: site.Floor{Background: &site.Background{MetresPerPixel: metresPerPixel}}, Picture: drawn}}
	return nil
}
