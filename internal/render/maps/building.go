package maps

import (
	"slices"

	"github.com/wallfit/wallfit/surveys/site"
)

const (
	ink   = "#1a1a1a"
	faint = "#666666"
	white = "#ffffff"
)

// areaStyle is how one kind of polygon is drawn, on the map and in the legend.
type areaStyle struct {
	name, line, fill string
	dashes           []float64
}

var (
	outlineStyle = areaStyle{"outline", "#8a8a8a", "", []float64{10, 6}}
	holeStyle    = areaStyle{"not served", "#8a8a8a", "#80808030", nil}
	noGoStyle    = areaStyle{"no antennas", "#b2182b", "#b2182b22", []float64{4, 5}}
	zoneStyle    = areaStyle{"zone", "#5e3c99", "", []float64{14, 5, 3, 5}}
	boxStyle     = areaStyle{"", "#d55e00", "", []float64{12, 6}}
)

func (c *canvas) trace(polygon site.Polygon) {
	c.NewSubPath()
	for _, corner := range polygon {
		c.LineTo(c.toNearPixel(corner))
	}
	c.ClosePath()
}

// maskRow marks the pixels of one row of the frame that need coverage: all of them if the floor has no outline.
func (c *canvas) maskRow(y int, inside []bool) {
	planY := c.toPlan(0, float64(y)+0.5).Y
	mark := func(polygons []site.Polygon, value bool) {
		for _, polygon := range polygons {
			var cuts []int
			for i, b := range polygon {
				if a := polygon[(i+1)%len(polygon)]; (a.Y > planY) != (b.Y > planY) {
					x, _ := c.toPixel(site.Point{X: a.X + (planY-a.Y)*(b.X-a.X)/(b.Y-a.Y)})
					cuts = append(cuts, int(max(0, min(float64(len(inside)), x+0.5))))
				}
			}
			slices.Sort(cuts)
			for pair := range slices.Chunk(cuts, 2) {
				for x := pair[0]; x < pair[1]; x++ {
					inside[x] = value
				}
			}
		}
	}
	for x := range inside {
		inside[x] = len(c.region.Outline) == 0
	}
	mark(c.region.Outline, true)
	mark(c.region.Holes, false)
}

func (c *canvas) paintArea(style areaStyle) {
	if style.fill != "" {
		c.SetHexColor(style.fill)
		c.FillPreserve()
	}
	if c.Field != nil {
		c.SetHexColor(white + "b0")
		c.SetLineWidth(4)
		c.StrokePreserve()
	}
	c.SetHexColor(style.line)
	c.SetLineWidth(2)
	c.SetDash(style.dashes...)
	c.Stroke()
	c.SetDash()
}

type areas struct {
	style    areaStyle
	polygons []site.Polygon
}

func (c *canvas) areas() []areas {
	var zones, boxes []site.Polygon
	for _, zone := range c.floor.Zones {
		zones = append(zones, zone.Polygon)
	}
	for _, b := range c.Boxes {
		boxes = append(boxes, site.Polygon{b.Low, {X: b.High.X, Y: b.Low.Y}, b.High, {X: b.Low.X, Y: b.High.Y}})
	}
	all := []areas{{outlineStyle, c.region.Outline}, {holeStyle, c.region.Holes}, {noGoStyle, c.floor.NoGo}, {zoneStyle, zones}, {boxStyle, boxes}}
	return slices.DeleteFunc(all, func(a areas) bool { return len(a.polygons) == 0 })
}

func (c *canvas) drawAreas() {
	for _, kind := range c.areas() {
		for _, polygon := range kind.polygons {
			c.trace(polygon)
			c.paintArea(kind.style)
		}
	}
	// An area may reach beyond the frame.
	c.SetHexColor(white)
	c.DrawRectangle(0, 0, float64(c.Width()), float64(c.Height()))
	c.DrawRectangle(float64(c.frame.Min.X), float64(c.frame.Min.Y), float64(c.frame.Dx()), float64(c.frame.Dy()))
	c.SetFillRuleEvenOdd()
	c.Fill()
	c.SetFillRuleWinding()
}

func (c *canvas) drawWalls() {
	const thicknessM = 0.15
	thickness := max(2, min(4, thicknessM*c.pxPerM))
	stroke := func(wall site.Wall) {
		x1, y1 := c.toPixel(wall.A)
		x2, y2 := c.toPixel(wall.B)
		c.DrawLine(x1, y1, x2, y2)
		c.Stroke()
	}
	if c.Field != nil {
		c.SetHexColor(white)
		c.SetLineWidth(thickness * 1.6)
		for _, wall := range c.floor.Walls {
			stroke(wall)
		}
	}
	colours := MaterialColours(c.Site.WallMaterials())
	c.SetLineWidth(thickness)
	for _, wall := range c.floor.Walls {
		c.SetColor(rgb(colours[wall.Material]))
		stroke(wall)
	}
}
