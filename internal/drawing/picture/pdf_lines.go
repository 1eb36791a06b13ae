package picture

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"strings"
	"unicode"

	"github.com/klippa-app/go-pdfium"
	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/structs"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

const (
	// MaxPathPoints is the most points of a page's paths that are read as lines.
	MaxPathPoints = 300_000

	maxFormNesting = 16
	maxPens        = 2000
	broadPenM      = 0.0008 // on paper: from this width a line is itself a wall, not the edge of one
)

// errTooManyLines ends the reading of a page's lines. Its picture is still of use.
var errTooManyLines = errors.New("too many lines")

// lineReader collects the paths of a page, in pixels of its picture with y up. Each pen is a layer.
type lineReader struct {
	ctx            context.Context
	pdf            pdfium.Pdfium
	say            progress.Func
	paperMPerPixel float64

	sheet        strokes.Sheet
	pens         map[string]int32
	points       int
	imagesPixels float64
}

// readLines returns the lines that show in the rendered page, and the share of the page that pictures cover.
// The sheet is nil if the lines are beyond the limits.
func (r *lineReader) readLines(page requests.Page, rendered image.Image) (sheet *strokes.Sheet, imageShare float64, err error) {
	size := rendered.Bounds().Size()
	toPixels, err := r.pageMap(page, size)
	if err != nil {
		return nil, 0, err
	}
	objects, err := r.pdf.FPDFPage_CountObjects(&requests.FPDFPage_CountObjects{Page: page})
	if err != nil || objects.Count > MaxPathPoints/2 {
		return nil, 0, err
	}
	r.sheet.Blocks, r.pens = []string{""}, map[string]int32{}
	for i := range objects.Count {
		if i%1000 == 0 {
			r.say.Sayf("Reading the page's lines: %d%%", 100*i/objects.Count)
		}
		object, err := r.pdf.FPDFPage_GetObject(&requests.FPDFPage_GetObject{Page: page, Index: i})
		if err == nil {
			err = r.object(object.PageObject, toPixels, "", 0)
		}
		if errors.Is(err, errTooManyLines) {
			return nil, 0, nil
		} else if err != nil {
			return nil, 0, err
		}
	}
	r.sheet.Strokes = visible(r.sheet.Strokes, rendered)
	return &r.sheet, r.imagesPixels / float64(size.X*size.Y), nil
}

// pageMap asks the renderer where three points land, which takes in the page's turn and crop box.
func (r *lineReader) pageMap(page requests.Page, size image.Point) (geom.Affine, error) {
	const fine, apart = 1000, 100 // it answers in whole pixels, so it is asked about a much larger picture
	var at [3]geom.Point
	for i, p := range []geom.Point{{}, {X: apart}, {Y: apart}} {
		got, err := r.pdf.FPDF_PageToDevice(&requests.FPDF_PageToDevice{Page: page, SizeX: size.X * fine, SizeY: size.Y * fine, PageX: p.X, PageY: p.Y})
		if err != nil {
			return geom.Affine{}, err
		}
		at[i] = geom.Point{X: float64(got.DeviceX) / fine, Y: float64(size.Y) - float64(got.DeviceY)/fine}
	}
	return geom.Affine{X: at[1].Sub(at[0]).Scale(1.0 / apart), Y: at[2].Sub(at[0]).Scale(1.0 / apart), Origin: at[0]}, nil
}

func (r *lineReader) object(object references.FPDF_PAGEOBJECT, outer geom.Affine, layer string, depth int) error {
	if r.points++; r.points > MaxPathPoints || depth > maxFormNesting || len(r.pens) > maxPens {
		return errTooManyLines
	}
	kind, err := r.pdf.FPDFPageObj_GetType(&requests.FPDFPageObj_GetType{PageObject: object})
	if err = errors.Join(r.ctx.Err(), err); err != nil || kind.Type == enums.FPDF_PAGEOBJ_TEXT || kind.Type == enums.FPDF_PAGEOBJ_SHADING {
		return err
	}
	got, err := r.pdf.FPDFPageObj_GetMatrix(&requests.FPDFPageObj_GetMatrix{PageObject: object})
	if err != nil {
		return err
	}
	m := got.Matrix
	place := outer.After(geom.Affine{X: pointOf(m.A, m.B), Y: pointOf(m.C, m.D), Origin: pointOf(m.E, m.F)})
	switch layer = r.layerOf(object, layer); kind.Type {
	case enums.FPDF_PAGEOBJ_IMAGE:
		r.imagesPixels += math.Abs(place.X.Cross(place.Y))
	case enums.FPDF_PAGEOBJ_PATH:
		return r.path(object, place, layer)
	case enums.FPDF_PAGEOBJ_FORM:
		return r.form(object, place, layer, depth)
	}
	return nil
}

func pointOf(x, y float32) geom.Point { return geom.Point{X: float64(x), Y: float64(y)} }

func (r *lineReader) form(form references.FPDF_PAGEOBJECT, place geom.Affine, layer string, depth int) error {
	objects, err := r.pdf.FPDFFormObj_CountObjects(&requests.FPDFFormObj_CountObjects{PageObject: form})
	if err != nil {
		return err
	}
	for i := range uint64(objects.Count) {
		object, err := r.pdf.FPDFFormObj_GetObject(&requests.FPDFFormObj_GetObject{PageObject: form, Index: i})
		if err != nil {
			return err
		}
		if err := r.object(object.PageObject, place, layer, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// layerOf returns the name of the CAD layer that an object came from, which some PDFs keep as optional content.
func (r *lineReader) layerOf(object references.FPDF_PAGEOBJECT, inherited string) string {
	marks, err := r.pdf.FPDFPageObj_CountMarks(&requests.FPDFPageObj_CountMarks{PageObject: object})
	if err != nil || marks.Count == 0 {
		return inherited
	}
	mark, err := r.pdf.FPDFPageObj_GetMark(&requests.FPDFPageObj_GetMark{PageObject: object, Index: uint64(marks.Count - 1)})
	if err != nil {
		return inherited
	}
	name, err := r.pdf.FPDFPageObjMark_GetParamStringValue(&requests.FPDFPageObjMark_GetParamStringValue{PageObjectMark: mark.Mark, Key: "Name"})
	if err != nil {
		return inherited // another kind of mark
	}
	return fmt.Sprintf("%.80s ", strings.Join(strings.FieldsFunc(name.Value, unicode.IsControl), " "))
}

// pen returns what the strokes of a path have in common, and whether it is drawn in anything but white.
func (r *lineReader) pen(path references.FPDF_PAGEOBJECT, place geom.Affine, layer string) (like strokes.Stroke, shows bool) {
	mode, err := r.pdf.FPDFPath_GetDrawMode(&requests.FPDFPath_GetDrawMode{PageObject: path})
	if err != nil {
		return like, false
	}
	name := ""
	if line, err := r.pdf.FPDFPageObj_GetStrokeColor(&requests.FPDFPageObj_GetStrokeColor{PageObject: path}); err == nil && mode.Stroke && isInk(line.StrokeColor) {
		if width, err := r.pdf.FPDFPageObj_GetStrokeWidth(&requests.FPDFPageObj_GetStrokeWidth{PageObject: path}); err == nil {
			like.Width = float64(width.StrokeWidth) * math.Sqrt(math.Abs(place.X.Cross(place.Y)))
		}
		name = fmt.Sprintf("line %s %.2f mm", hexOf(line.StrokeColor), 1000*like.Width*r.paperMPerPixel)
		if dashes, err := r.pdf.FPDFPageObj_GetDashCount(&requests.FPDFPageObj_GetDashCount{PageObject: path}); err == nil && dashes.DashCount > 0 {
			name, like.Style = name+" dashed", strokes.Dashed
		}
	} else if fill, err := r.pdf.FPDFPageObj_GetFillColor(&requests.FPDFPageObj_GetFillColor{PageObject: path}); err == nil && mode.FillMode != enums.FPDF_FILLMODE_NONE && isInk(fill.FillColor) {
		name, like.Style = "solid "+hexOf(fill.FillColor), strokes.Fill
	} else {
		return like, false
	}
	index, known := r.pens[layer+name]
	if !known {
		index = int32(len(r.sheet.Layers))
		r.pens[layer+name], r.sheet.Layers = index, append(r.sheet.Layers, strokes.Layer{Name: layer + name})
	}
	if like.Layer = index; like.Width*r.paperMPerPixel < broadPenM {
		like.Width = 0
	}
	return like, true
}

func isInk(c structs.FPDF_COLOR) bool { return c.A > 0 && min(c.R, c.G, c.B) < paperWhite }

func hexOf(c structs.FPDF_COLOR) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func (r *lineReader) path(path references.FPDF_PAGEOBJECT, place geom.Affine, layer string) error {
	like, shows := r.pen(path, place, layer)
	if !shows {
		return nil
	}
	segments, err := r.pdf.FPDFPath_CountSegments(&requests.FPDFPath_CountSegments{PageObject: path})
	if err != nil {
		return err
	}
	if r.points += segments.Count; r.points > MaxPathPoints {
		return errTooManyLines
	}
	pen := pathPen{like: like, drawn: r.sheet.Strokes}
	for i := range segments.Count {
		segment, err := r.pdf.FPDFPath_GetPathSegment(&requests.FPDFPath_GetPathSegment{PageObject: path, Index: i})
		if err != nil {
			return err
		}
		at, atErr := r.pdf.FPDFPathSegment_GetPoint(&requests.FPDFPathSegment_GetPoint{PathSegment: segment.PathSegment})
		kind, kindErr := r.pdf.FPDFPathSegment_GetType(&requests.FPDFPathSegment_GetType{PathSegment: segment.PathSegment})
		if err := errors.Join(atErr, kindErr); err != nil {
			return err
		}
		// The renderer ends a closed path with a line back to its start, so that needs no handling here.
		switch p := place.Apply(pointOf(at.X, at.Y)); kind.Type {
		case enums.FPDF_SEGMENT_MOVETO:
			pen.moveTo(p)
		case enums.FPDF_SEGMENT_BEZIERTO:
			pen.curveTo(p)
		default:
			pen.lineTo(p)
		}
	}
	pen.moveTo(geom.Point{})
	r.sheet.Strokes = pen.drawn
	return nil
}
