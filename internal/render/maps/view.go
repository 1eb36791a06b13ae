package maps

import (
	"image"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/extent"
	"github.com/wallfit/wallfit/surveys/site"
)

// The page, in pixels. Every map is as wide, so that text has one size when maps are shown together.
const (
	widthPx      = 1600
	marginPx     = 40
	headingPx    = 112
	axisPx       = 76 // left of the frame, for the y coordinates
	paddingPx    = 30 // between the building and the frame
	tallestPx    = 1000
	shallowestPx = 140
)

// view places the plan in the picture. Positions are taken from the middle of the building before they are
// scaled, so a far origin costs no precision.
type view struct {
	frame  image.Rectangle
	middle site.Point
	pxPerM float64
}

func newView(extent geom.Box) view {
	const smallestM = 1
	size, middle := extent.Size(), extent.Min.Add(extent.Max).Scale(0.5)
	left, right := marginPx+axisPx, widthPx-marginPx
	pxPerM := min(float64(right-left-2*paddingPx)/max(size.X, smallestM), (tallestPx-2*paddingPx)/max(size.Y, smallestM))
	height := max(int(math.Ceil(size.Y*pxPerM))+2*paddingPx, shallowestPx)
	return view{image.Rect(left, headingPx, right, headingPx+height), site.Point(middle), pxPerM}
}

func (v view) toPixel(p site.Point) (x, y float64) {
	return float64(v.frame.Min.X+v.frame.Max.X)/2 + (p.X-v.middle.X)*v.pxPerM, float64(v.frame.Min.Y+v.frame.Max.Y)/2 - (p.Y-v.middle.Y)*v.pxPerM
}

// toNearPixel pulls far points in, as the rasteriser's fixed-point numbers would overflow.
func (v view) toNearPixel(p site.Point) (x, y float64) {
	const farPx = 20_000
	x, y = v.toPixel(p)
	return max(-farPx, min(farPx, x)), max(-farPx, min(farPx, y))
}

func (v view) toPlan(x, y float64) site.Point {
	return site.Point{X: v.middle.X + (x-float64(v.frame.Min.X+v.frame.Max.X)/2)/v.pxPerM, Y: v.middle.Y - (y-float64(v.frame.Min.Y+v.frame.Max.Y)/2)/v.pxPerM}
}

func (v view) shows(p site.Point) bool {
	x, y := v.toPixel(p)
	return x >= float64(v.frame.Min.X) && x <= float64(v.frame.Max.X) && y >= float64(v.frame.Min.Y) && y <= float64(v.frame.Max.Y)
}

// extent is the box round the building and what is drawn on it. Things far outside the building are left off,
// so that one mistyped position does not shrink it to a dot.
func (c *canvas) extent() geom.Box {
	box := extent.Of(*c.floor, site.Floor{Outline: c.region.Outline}).Box
	for _, b := range c.Boxes {
		box = box.Extend(geom.Point(b.Low)).Extend(geom.Point(b.High))
	}
	if isEmpty(box) && c.background != nil {
		box = c.backgroundBox()
	}
	building := extent.Extent{Box: box}
	c.eachPlace(func(p site.Point) {
		if !building.FarOutside(p) {
			box = box.Extend(geom.Point(p))
		}
	})
	if isEmpty(box) {
		return geom.Box{Max: geom.Point{X: 10, Y: 3}}
	}
	return box
}

func (c *canvas) eachPlace(visit func(site.Point)) {
	for _, point := range c.Points {
		visit(point.At)
	}
	for _, marker := range slices.Concat(c.Transmitters, c.Antennas, c.Marks) {
		visit(marker.At)
	}
	for _, symbol := range c.Symbols {
		visit(symbol.At)
	}
}

func isEmpty(box geom.Box) bool { return box.Min.X > box.Max.X }
