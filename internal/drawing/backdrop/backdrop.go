// Package backdrop draws a sheet's lines and text as the picture that lies under a floor's maps.
package backdrop

import (
	"bytes"
	"context"
	"image"
	"image/png"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/f64"
	"golang.org/x/image/math/fixed"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/picture"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

const (
	mostInk      = 300_000_000 // pixels of line and text; a drawing with more is solid black long before
	checkEvery   = 4096        // strokes between looks at the context
	letterPixels = 32          // the size at which text is set, before it is scaled into place
	capitalShare = 0.72        // of that size, in the Go font
)

// View is the part of a sheet to draw, in its own unit.
type View struct {
	Box           geom.Box
	UnitsPerPixel float64
	Shows         func(layer int32, elevation float32) bool // nil for all
}

type canvas struct {
	View
	pixels *image.Gray
	ink    int
}

// Draw returns a PNG whose bottom left corner is that of the view's box.
func Draw(ctx context.Context, sheet *strokes.Sheet, view View) (*picture.Picture, error) {
	size := view.Box.Size().Scale(1 / view.UnitsPerPixel)
	c := &canvas{View: view, pixels: image.NewGray(image.Rect(0, 0, int(max(1, math.Ceil(size.X))), int(max(1, math.Ceil(size.Y)))))}
	draw.Draw(c.pixels, c.pixels.Rect, image.White, image.Point{}, draw.Src)
	for i, s := range sheet.Strokes {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if c.ink < mostInk && (c.Shows == nil || c.Shows(s.Layer, s.Elevation)) {
			c.stroke(s)
		}
	}
	if err := c.write(ctx, sheet.Labels); err != nil {
		return nil, err
	}
	var file bytes.Buffer
	err := png.Encode(&file, c.pixels)
	return &picture.Picture{Data: file.Bytes(), Extension: ".png", Width: c.pixels.Rect.Dx(), Height: c.pixels.Rect.Dy(), Shrunk: 1}, err
}

func (c *canvas) toPixel(p geom.Point) geom.Point {
	p = p.Sub(c.Box.Min).Scale(1 / c.UnitsPerPixel)
	return geom.Point{X: p.X, Y: float64(c.pixels.Rect.Dy()) - p.Y}
}

func (c *canvas) stroke(s strokes.Stroke) {
	const mostFacets = 256
	if s.Bulge == 0 {
		c.line(s.Segment)
		return
	}
	centre, radius, start, sweep := s.Arc()
	facets := min(mostFacets, math.Ceil(math.Abs(sweep)*math.Sqrt(radius/c.UnitsPerPixel))) // each within a pixel of the arc
	from := s.A
	for i := 1.0; i <= facets; i++ {
		to := strokes.OnCircle(centre, radius, start+sweep*i/facets)
		c.line(geom.Segment{A: from, B: to})
		from = to
	}
}

// line inks the pixels across a line at each step along its longer axis, the outer two in part.
func (c *canvas) line(s geom.Segment) {
	const halfWidth = 1.2 // pixels from the middle to where the ink ends
	s, inside := c.Box.Clip(s)
	if !inside {
		return
	}
	a, b := c.toPixel(s.A), c.toPixel(s.B)
	steep := math.Abs(b.Y-a.Y) > math.Abs(b.X-a.X)
	if steep {
		a.X, a.Y, b.X, b.Y = a.Y, a.X, b.Y, b.X
	}
	if b.X < a.X {
		a, b = b, a
	}
	slope := (b.Y - a.Y) / max(b.X-a.X, 1e-9)
	for along := int(a.X); along <= int(b.X); along++ {
		middle := a.Y + slope*(max(a.X, min(b.X, float64(along)+0.5))-a.X)
		for across := int(middle) - 1; across <= int(middle)+1; across++ {
			at := image.Pt(along, across)
			if steep {
				at = image.Pt(across, along)
			}
			if c.ink++; at.In(c.pixels.Rect) {
				pixel := &c.pixels.Pix[c.pixels.PixOffset(at.X, at.Y)]
				*pixel = min(*pixel, uint8(255*(1-max(0, min(1, halfWidth-math.Abs(float64(across)+0.5-middle))))))
			}
		}
	}
}

func (c *canvas) write(ctx context.Context, labels []strokes.Label) error {
	const smallestPixels, largestShare, costOfAPixel = 2, 0.1, 20
	const longestName = 40 // letters in a line; a note to the builder would run across the rooms
	regular, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return err
	}
	face, err := opentype.NewFace(regular, &opentype.FaceOptions{Size: letterPixels, DPI: 72})
	if err != nil {
		return err
	}
	lacks := func(r rune) bool { _, has := face.GlyphAdvance(r); return !has && r != '\n' }
	for _, l := range labels {
		if ctx.Err() != nil || c.ink > mostInk {
			return ctx.Err()
		}
		height := l.Up.Length()
		if !c.Box.Contains(l.At) || c.Shows != nil && !c.Shows(l.Layer, l.Elevation) ||
			!(height > smallestPixels*c.UnitsPerPixel && height < largestShare*c.Box.Size().Length()) {
			continue
		}
		// Letters that the font lacks are left out, so that a room keeps at least its number.
		text := strings.TrimSpace(strings.Join(strings.FieldsFunc(l.Text, lacks), " "))
		if text != "" && !slices.ContainsFunc(strings.Split(text, "\n"), func(line string) bool { return utf8.RuneCountInString(line) > longestName }) {
			set := setText(face, text, l.Anchor.X)
			enlarged := height / c.UnitsPerPixel / letterPixels
			c.ink += costOfAPixel * len(set.Pix) * int(1+enlarged*enlarged)
			c.place(set, l)
		}
	}
	return nil
}

// setText returns lines of text as a mask, each line set left, centred or right by a share from 0 to 1.
func setText(face font.Face, text string, flush float64) *image.Alpha {
	const linePixels = letterPixels * 6 / 5
	lines, width := strings.Split(text, "\n"), 1
	for _, line := range lines {
		width = max(width, font.MeasureString(face, line).Ceil())
	}
	set := image.NewAlpha(image.Rect(0, 0, width, linePixels*len(lines)))
	for i, line := range lines {
		spare := width - font.MeasureString(face, line).Ceil()
		pen := font.Drawer{Dst: set, Src: image.Opaque, Face: face, Dot: fixed.P(int(flush*float64(spare)), i*linePixels+letterPixels*9/10)}
		pen.DrawString(line)
	}
	return set
}

func (c *canvas) place(set *image.Alpha, l strokes.Label) {
	down := c.toPixel(l.At).Sub(c.toPixel(l.At.Add(l.Up))).Scale(1 / (capitalShare * letterPixels))
	right := geom.Point{X: down.Y, Y: -down.X}
	corner := c.toPixel(l.At).Sub(right.Scale(l.Anchor.X * float64(set.Rect.Dx()))).Sub(down.Scale((1 - l.Anchor.Y) * float64(set.Rect.Dy())))
	ink := image.NewRGBA(set.Rect)
	draw.DrawMask(ink, ink.Rect, image.Black, image.Point{}, set, image.Point{}, draw.Src)
	draw.BiLinear.Transform(c.pixels, f64.Aff3{right.X, down.X, corner.X, right.Y, down.Y, corner.Y}, ink, ink.Rect, draw.Over, nil)
}
