package picture

import (
	"image"
	"image/draw"
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

const paperWhite = 245 // a colour with every channel this light, of 255, is no ink

// pathPen turns the points of a PDF path into strokes.
type pathPen struct {
	like      strokes.Stroke
	drawn     []strokes.Stroke
	start, at geom.Point
	controls  []geom.Point // of the curve in hand
}

// moveTo ends the figure in hand. A fill closes it, whether or not the path does.
func (pen *pathPen) moveTo(p geom.Point) {
	if pen.like.Style&strokes.Fill != 0 {
		pen.lineTo(pen.start)
	}
	pen.start, pen.at, pen.controls = p, p, nil
}

func (pen *pathPen) lineTo(p geom.Point) { pen.add(p, 0) }

func (pen *pathPen) add(p geom.Point, style strokes.Style) {
	s := pen.like
	s.A, s.B, s.Style, pen.at = pen.at, p, s.Style|style, p
	if s.A != s.B && s.A.OnAPlan() && s.B.OnAPlan() {
		pen.drawn = append(pen.drawn, s)
	}
}

// curveTo takes a cubic Bézier curve's two control points and then its end.
func (pen *pathPen) curveTo(p geom.Point) {
	const mostFacets, pixelsPerFacet = 8, 3
	if pen.controls = append(pen.controls, p); len(pen.controls) < 3 {
		return
	}
	a, b, c := pen.at, pen.controls[0], pen.controls[1]
	chord := geom.Segment{A: a, B: p}
	if pen.controls = nil; max(chord.Distance(b), chord.Distance(c)) < 0.5 {
		pen.lineTo(p)
		return
	}
	facets := max(2, min(mostFacets, math.Floor(chord.Length()/pixelsPerFacet)))
	for i := 1.0; i <= facets; i++ {
		t, u := i/facets, 1-i/facets
		pen.add(a.Scale(u*u*u).Add(b.Scale(3*u*u*t)).Add(c.Scale(3*u*t*t)).Add(p.Scale(t*t*t)), strokes.Curved)
	}
}

// visible keeps the stretches of strokes that left ink on the rendered page. A page's paths also hold what is
// clipped away, painted over in white or on a layer that is switched off.
func visible(drawn []strokes.Stroke, rendered image.Image) (kept []strokes.Stroke) {
	const stepPixels, shortestSteps = 3, 3
	size := rendered.Bounds().Size()
	page := geom.Box{Max: geom.Point{X: float64(size.X), Y: float64(size.Y)}}
	inked := inkNear(rendered)
	for _, s := range drawn {
		whole, onPage := page.Clip(s.Segment)
		if !onPage {
			continue
		}
		steps, from := math.Ceil(whole.Length()/stepPixels), 0.0
		for step := 0.0; step <= steps; step++ {
			if step < steps && (s.Style&strokes.Dashed != 0 || inked(whole.At((step+0.5)/steps))) {
				continue
			}
			if step-from >= min(shortestSteps, steps) {
				s.A, s.B = whole.At(from/steps), whole.At(step/steps)
				kept = append(kept, s)
			}
			from = step + 1
		}
	}
	return kept
}

// inkNear returns a test for ink within a pixel of a point, with y up.
func inkNear(rendered image.Image) func(geom.Point) bool {
	bounds := rendered.Bounds()
	pixels, isRGBA := rendered.(*image.RGBA)
	if !isRGBA {
		pixels = image.NewRGBA(bounds)
		draw.Draw(pixels, bounds, rendered, bounds.Min, draw.Src)
	}
	return func(p geom.Point) bool {
		at := image.Pt(int(p.X), int(float64(bounds.Dy())-p.Y))
		around := image.Rect(at.X-1, at.Y-1, at.X+2, at.Y+2).Intersect(bounds)
		for y := around.Min.Y; y < around.Max.Y; y++ {
			for x := around.Min.X; x < around.Max.X; x++ {
				if c := pixels.RGBAAt(x, y); c.A > 0 && min(c.R, c.G, c.B) < paperWhite {
					return true
				}
			}
		}
		return false
	}
}

// cropLines returns the strokes inside a crop of a page, measured from the crop's bottom left corner.
func cropLines(drawn []strokes.Stroke, page, crop image.Rectangle) (kept []strokes.Stroke) {
	crop = crop.Intersect(page)
	corner := geom.Point{X: float64(crop.Min.X), Y: float64(page.Dy() - crop.Max.Y)}
	box := geom.Box{Max: geom.Point{X: float64(crop.Dx()), Y: float64(crop.Dy())}}
	for _, s := range drawn {
		var inside bool
		if s.Segment, inside = box.Clip(geom.Segment{A: s.A.Sub(corner), B: s.B.Sub(corner)}); inside {
			kept = append(kept, s)
		}
	}
	return kept
}
