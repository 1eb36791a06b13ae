package maps

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// Line is a path drawn over the walls, such as a cable run.
type Line struct {
	Points  []site.Point
	Colour  string  // #rrggbb
	WidthPx float64 // 0 means 4
	Dashed  bool
	Label   string // beside its middle, if there is room
	Key     string // its entry in the legend, which lines with the same one share
}

// Shape is an area tinted under the walls, such as a cell of a test grid.
type Shape struct {
	Polygons []site.Polygon // a polygon inside another is a hole
	Fill     string         // #rrggbb, #rrggbbaa, or empty for none
	Clipped  bool           // leave out what lies beyond the floor's outline or in its holes
	Label    string         // written on LabelAt; a line break gives a second line
	LabelAt  site.Point
	Key      string
}

// Symbol is a labelled thing of the caller's own, such as a splitter or a riser.
type Symbol struct {
	Marker
	Sides  int    // of its regular polygon; 0 gives a circle
	Colour string // #rrggbb
	Key    string
}

const shapeEdge = "#404040"

func (c *canvas) drawShapes() {
	if len(c.Shapes) == 0 {
		return
	}
	c.SetFillRuleEvenOdd()
	for _, clipped := range []bool{false, true} {
		if clipped && len(c.region.Outline) > 0 {
			for _, polygon := range slices.Concat(c.region.Outline, c.region.Holes) {
				c.trace(polygon)
			}
			c.Clip()
		}
		for _, shape := range c.Shapes {
			if shape.Clipped == clipped {
				for _, polygon := range shape.Polygons {
					c.trace(polygon)
				}
				c.fillAndEdge(shape.fill(), shapeEdge, 1.5)
			}
		}
	}
	c.ResetClip()
	c.SetFillRuleWinding()
}

// fill lets a field under a shape show through.
func (s Shape) fill() string {
	if len(s.Fill) == len(white) {
		return s.Fill + "c0"
	}
	return cmp.Or(s.Fill, white+"00")
}

func (c *canvas) drawShapeLabels() {
	font := c.fonts.label
	if len(c.Shapes) > crowd {
		font = c.fonts.tiny
	}
	for _, shape := range c.Shapes {
		if shape.Label != "" && c.shows(shape.LabelAt) {
			c.writePlate(font, shape.Label, c.spot(shape.LabelAt))
		}
	}
}

func (c *canvas) drawLines() {
	for _, line := range c.Lines {
		c.NewSubPath()
		for _, p := range line.Points {
			c.LineTo(c.toNearPixel(p))
		}
		c.paintLine(line)
	}
}

func (c *canvas) paintLine(line Line) {
	widthPx := cmp.Or(line.WidthPx, 4)
	c.SetHexColor(white)
	c.SetLineWidth(widthPx + 3)
	c.StrokePreserve()
	if line.Dashed {
		c.SetDash(3*widthPx, 2*widthPx)
	}
	c.SetHexColor(cmp.Or(line.Colour, ink))
	c.SetLineWidth(widthPx)
	c.Stroke()
	c.SetDash()
}

// middle returns the middle of the line's longest stretch.
func (l Line) middle() (middle site.Point) {
	longestM := -1.0
	for i := 1; i < len(l.Points); i++ {
		a, b := geom.Point(l.Points[i-1]), geom.Point(l.Points[i])
		if lengthM := b.Sub(a).Length(); lengthM > longestM {
			longestM, middle = lengthM, site.Point(a.Add(b).Scale(0.5))
		}
	}
	return middle
}

func (c *canvas) drawSymbol(s Symbol, x, y float64) {
	if s.Sides < 3 {
		c.DrawCircle(x, y, markerRadiusPx-3)
	} else {
		c.DrawRegularPolygon(s.Sides, x, y, markerRadiusPx, 0)
	}
	c.fillAndEdge(cmp.Or(s.Colour, ink), white, 2)
}

// arrowPx is how far the arrow of an aimed antenna reaches from its centre.
const arrowPx = 52

// arrowStep returns a step of one pixel along an azimuth.
func arrowStep(azimuthDeg float64) (dx, dy float64) {
	sin, cos := math.Sincos(azimuthDeg * math.Pi / 180)
	return sin, -cos
}

func (c *canvas) drawArrow(x, y, azimuthDeg, lengthPx float64) {
	const headPx, halfHeadPx = 16, 9
	dx, dy := arrowStep(azimuthDeg)
	neckX, neckY := x+dx*(lengthPx-headPx), y+dy*(lengthPx-headPx)
	c.DrawLine(x, y, neckX, neckY)
	c.paintLine(Line{})
	c.MoveTo(x+dx*lengthPx, y+dy*lengthPx)
	c.LineTo(neckX-dy*halfHeadPx, neckY+dx*halfHeadPx)
	c.LineTo(neckX+dy*halfHeadPx, neckY-dx*halfHeadPx)
	c.ClosePath()
	c.fillAndEdge(ink, white, 1.5)
}

// overlayKeys gives the legend one entry for each Key.
func (c *canvas) overlayKeys() []key {
	var keys []key
	add := func(text string, symbol func(x, y float64)) {
		if text != "" && !slices.ContainsFunc(keys, func(k key) bool { return k.text == text }) {
			keys = append(keys, key{text: text, symbol: symbol})
		}
	}
	for _, marker := range slices.Concat(c.Antennas, c.Transmitters) {
		if marker.AzimuthDeg != nil {
			add("the way it faces", func(x, y float64) { c.drawArrow(x-swatchPx/2, y, 90, swatchPx) })
		}
	}
	for _, symbol := range c.Symbols {
		add(symbol.Key, func(x, y float64) { c.drawSymbol(symbol, x, y) })
	}
	for _, line := range c.Lines {
		add(line.Key, func(x, y float64) { c.DrawLine(x-swatchPx/2, y, x+swatchPx/2, y); c.paintLine(line) })
	}
	for _, shape := range c.Shapes {
		add(shape.Key, func(x, y float64) { c.swatch(x, y); c.fillAndEdge(shape.fill(), shapeEdge, 1.5) })
	}
	return keys
}
