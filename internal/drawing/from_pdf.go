package drawing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/picture"
	"github.com/wallfit/wallfit/internal/drawing/walls"
)

func (r *reader) readPDF(ctx context.Context) error {
	data, err := r.bytes()
	if err != nil {
		return err
	}
	if len(r.Options.Layers) > 0 && !r.FindWalls {
		return badOption("--layer applies to a PDF only with --find-walls")
	}
	r.Progress.Sayf("Drawing the page; the first PDF on a computer takes longer")
	page, err := picture.ReadPDF(ctx, data, picture.PDFOptions{Page: cmp.Or(r.Page, 1), Crop: r.cropPixels(), Lines: r.FindWalls, Progress: r.Progress})
	if err != nil {
		return err
	}
	if page.Count > 1 && r.Page == 0 {
		r.warnf("the PDF has %d pages and the first was taken; choose another with --page", page.Count)
	}
	paperScale, err := r.scaleOf(page)
	if err != nil {
		return err
	}
	return r.keepPicture(page.Picture, page.PaperMPerPixel*paperScale, func(floor *Floor) error { return r.findInPage(ctx, page, floor) })
}

// scaleOf returns the 100 of 1:100, or 0 if the page has no such scale.
func (r *reader) scaleOf(page *picture.Page) (float64, error) {
	printed := page.PrintedScales
	switch {
	case r.paperScale+r.WidthM > 0 || len(printed) == 0:
		return r.paperScale, nil
	case !r.FindWalls:
		// A sheet is often saved at another size than its title block says, and only walls and doors can show that.
		r.notef("The page mentions %s. If that is the plan's scale at this paper size, import it with --scale %s.", strings.Join(printed, " and "), printed[0])
		return 0, nil
	case len(printed) > 1:
		q := &Question{Flag: "scale", Cause: "the page gives several scales", Next: "give the floor plan's with --scale, or the metres across the page with --width"}
		for _, scale := range printed {
			q.Choices = append(q.Choices, walls.Choice{Value: scale, About: fmt.Sprintf("the page is %.0f m across", numbers(scale, ":")[1]*page.PaperMPerPixel*float64(page.Width))})
		}
		return 0, q
	}
	r.notef("Scale: %s, as printed on the page. If the building's size is wrong, the sheet was saved at another size: give --width or --scale.", printed[0])
	return numbers(printed[0], ":")[1], nil
}

// findInPage finds walls among the page's own lines, or else in its picture.
func (r *reader) findInPage(ctx context.Context, page *picture.Page, floor *Floor) error {
	switch {
	case page.Lines == nil:
		r.notef("The page's lines are beyond the limit of %d points, so it was read as a picture.", picture.MaxPathPoints)
		return r.findInPicture(ctx, floor)
	case page.IsScan():
		r.notef("The page holds a scan, so it was read as a picture.")
		return r.findInPicture(ctx, floor)
	}
	r.Progress.Sayf("Finding the walls")
	metresPerPixel := floor.Background.MetresPerPixel
	plan, err := walls.Find(ctx, page.Lines, walls.Options{UnitM: metresPerPixel, Layers: r.Options.Layers, Whole: r.Crop != "", Pens: true,
		CropText: func(box geom.Box) string {
			top := float64(page.Height)
			return fmt.Sprintf("%.0f,%.0f,%.0f,%.0f", max(0, math.Floor(box.Min.X)), max(0, math.Floor(top-box.Max.Y)),
				min(float64(page.Width), math.Ceil(box.Max.X)), min(top, math.Ceil(top-box.Min.Y)))
		}})
	q, asked := errors.AsType[*Question](err)
	switch {
	case asked && q.Flag == "layer" && len(r.Options.Layers) == 0:
		r.notef("No pen of the page draws walls, so it was read as a picture.")
		return r.findInPicture(ctx, floor)
	case asked && q.Flag == "crop":
		r.wordForPixels(q, metresPerPixel)
	}
	if err != nil {
		return err
	}
	r.keepPlan(plan)
	found := floorOf(plan.Floors[0])
	floor.Walls, floor.box, floor.found = found.Walls, found.box, found.found
	return nil
}

// wordForPixels fits a question about a crop to a page. --width is measured after the crop, so it changes with it.
func (r *reader) wordForPixels(q *Question, metresPerPixel float64) {
	q.Next = "choose the floor plan with --crop X1,Y1,X2,Y2 in pixels from the top left"
	for i, choice := range q.Choices {
		if corners := numbers(choice.Value, ","); r.WidthM > 0 && len(corners) == 4 {
			q.Choices[i].About += fmt.Sprintf("; with it, give --width %.2f", (corners[2]-corners[0])*metresPerPixel)
		}
	}
}
