package drawing

import (
	"cmp"
	"context"
	"strings"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/picture"
	"github.com/wallfit/wallfit/surveys/site"
)

func (r *reader) readPicture(context.Context) error {
	data, err := r.bytes()
	if err != nil {
		return err
	}
	p, err := picture.Read(data, picture.Options{Crop: r.cropPixels()})
	if err != nil {
		return err
	}
	return r.keepPicture(p, r.unitM)
}

func (r *reader) readPDF(ctx context.Context) error {
	data, err := r.bytes()
	if err != nil {
		return err
	}
	r.Progress.Sayf("Drawing the page; the first PDF on a computer takes longer")
	page, err := picture.ReadPDF(ctx, data, cmp.Or(r.Page, 1), r.cropPixels())
	if err != nil {
		return err
	}
	if page.Count > 1 && r.Page == 0 {
		r.warnf("the PDF has %d pages and the first was taken; choose another with --page", page.Count)
	}
	// A sheet is often saved at another size than its title block says, so the printed scale is only offered.
	if r.paperScale+r.WidthM == 0 && len(page.PrintedScales) > 0 {
		r.notef("The page mentions %s. If that is the plan's scale at this paper size, import it with --scale %s.",
			strings.Join(page.PrintedScales, " and "), page.PrintedScales[0])
	}
	return r.keepPicture(page.Picture, page.PaperMPerPixel*r.paperScale)
}

func (r *reader) keepPicture(p *picture.Picture, metresPerSourcePixel float64) error {
	metresPerPixel := cmp.Or(r.WidthM/float64(p.Width), metresPerSourcePixel*p.Shrunk)
	if acrossM := metresPerPixel * float64(max(p.Width, p.Height)); metresPerPixel > 0 && (acrossM < 1 || acrossM > 10_000) {
		return badOption("at that scale the picture would be %.4g m across; give --width with the metres across it", acrossM)
	}
	r.Floors = []Floor{{Floor: site.Floor{Background: &site.Background{MetresPerPixel: metresPerPixel}}, Picture: p, frame: pictureFrame}}
	if r.origin != nil {
		if metresPerPixel == 0 {
			return badOption("--origin needs the picture's scale; add --width or --scale")
		}
		r.move(&r.Floors[0], geom.Point{X: -r.origin.X / p.Shrunk, Y: r.origin.Y/p.Shrunk - float64(p.Height)}.Scale(metresPerPixel))
	}
	return nil
}
