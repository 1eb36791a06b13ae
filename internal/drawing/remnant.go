package drawing

import (
	"bytes"
	"cmp"
	"image/color"
	"math"

	"git.sr.ht/~sbinet/gg"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/dxf"
	"github.com/wallfit/wallfit/internal/drawing/picture"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
	"github.com/wallfit/wallfit/internal/drawing/walls"
	"github.com/wallfit/wallfit/surveys/site"
)

// keepRemnant shows what is left of a DXF that is cut short. It becomes a picture and never walls:
// a floor with some of its walls would give a plan that looks right and is not.
func (r *reader) keepRemnant(d *dxf.Drawing, unitM float64) error {
	drawn, unitsPerPixel, err := drawStrokes(d.Strokes)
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

func drawStrokes(lines []strokes.Stroke) (drawn *picture.Picture, unitsPerPixel float64, err error) {
	const sidePixels, marginPixels, mostDrawn = 2000, 20, 100_000
	lines = lines[:min(len(lines), mostDrawn)]
	box := geom.EmptyBox()
	for _, s := range lines {
		box = box.Extend(s.A).Extend(s.B)
	}
	unitsPerPixel = max(box.Size().X, box.Size().Y, 1e-9) / sidePixels
	box = box.Pad(marginPixels * unitsPerPixel)
	pixel := func(p geom.Point) (x, y float64) {
		inside := func(pixels float64) float64 { return max(-sidePixels, min(2*sidePixels, pixels)) }
		return inside((p.X - box.Min.X) / unitsPerPixel), inside((box.Max.Y - p.Y) / unitsPerPixel)
	}
	side := func(units float64) int { return int(max(1, min(math.Round(units/unitsPerPixel), 2*sidePixels))) }
	canvas := gg.NewContext(side(box.Size().X), side(box.Size().Y))
	canvas.SetColor(color.White)
	canvas.Clear()
	canvas.SetColor(color.Black)
	canvas.SetLineWidth(2)
	for _, s := range lines {
		canvas.MoveTo(pixel(s.A))
		if s.Bulge != 0 {
			centre, radius, start, sweep := s.Arc()
			for share := 1.0 / 16; share < 1; share += 1.0 / 16 {
				canvas.LineTo(pixel(strokes.OnCircle(centre, radius, start+share*sweep)))
			}
		}
		canvas.LineTo(pixel(s.B))
		canvas.Stroke()
	}
	var file bytes.Buffer
	err = canvas.EncodePNG(&file)
	return &picture.Picture{Data: file.Bytes(), Extension: ".png", Width: canvas.Width(), Height: canvas.Height(), Shrunk: 1}, unitsPerPixel, err
}
