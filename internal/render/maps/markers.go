package maps

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/wallfit/wallfit/surveys/site"
)

const markerRadiusPx = 13

// drawPoints draws each reading as a dot, smaller where they are many. Of readings on one spot, the last shows.
func (c *canvas) drawPoints() {
	if len(c.Points) == 0 || len(c.scale.Colours) == 0 {
		return
	}
	low, high := c.region.Bounds()
	areaPx := cmp.Or((high.X-low.X)*(high.Y-low.Y)*c.pxPerM*c.pxPerM, float64(c.frame.Dx()*c.frame.Dy()))
	radius := max(3, min(10, math.Sqrt(areaPx/float64(len(c.Points)))/4))
	taken := map[image.Point]bool{}
	var shown []Point
	for _, point := range slices.Backward(c.Points) {
		x, y := c.toPixel(point.At)
		if spot := image.Pt(int(x/radius), int(y/radius)); c.shows(point.At) && !taken[spot] {
			taken[spot], shown = true, append(shown, point)
		}
	}
	for _, point := range shown {
		x, y := c.toPixel(point.At)
		if point.BelowFloor {
			c.drawCross(x, y, radius*0.75)
		} else {
			c.drawDot(x, y, radius, c.scale.Colours[c.scale.Band(point.Value)])
		}
	}
}

func (c *canvas) fillAndEdge(fill, edge string, edgePx float64) {
	c.SetHexColor(fill)
	c.FillPreserve()
	c.SetHexColor(edge)
	c.SetLineWidth(edgePx)
	c.Stroke()
}

func (c *canvas) drawDot(x, y, radius float64, colour string) {
	if c.Field != nil {
		c.DrawRegularPolygon(20, x, y, radius*1.25, 0)
		c.SetHexColor(white)
		c.Fill()
	}
	c.DrawRegularPolygon(20, x, y, radius, 0)
	c.fillAndEdge(colour, ink, radius/8)
}

func (c *canvas) drawCross(x, y, reach float64) {
	c.DrawLine(x-reach, y-reach, x+reach, y+reach)
	c.DrawLine(x-reach, y+reach, x+reach, y-reach)
	c.SetHexColor(white)
	c.SetLineWidth(reach/3 + 2)
	c.StrokePreserve()
	c.SetHexColor(ink)
	c.SetLineWidth(reach / 3)
	c.Stroke()
}

func (c *canvas) drawTransmitter(x, y float64) {
	c.DrawRegularPolygon(3, x, y, markerRadiusPx+2, 0)
	c.fillAndEdge(ink, white, 2)
}

func (c *canvas) drawAntenna(x, y float64) {
	c.DrawCircle(x, y, markerRadiusPx-2)
	c.fillAndEdge(white, ink, 3)
	c.DrawCircle(x, y, 5)
	c.fillAndEdge("#d7191c", "#d7191c", 1)
}

func (c *canvas) drawMark(x, y float64) {
	c.DrawRegularPolygon(4, x, y, markerRadiusPx-2, math.Pi/4)
	c.fillAndEdge("#d7191c", white, 2)
}

func (c *canvas) drawMarkers() {
	labels := labeller{frame: c.frame.Inset(2)}
	var wanted []Marker
	for _, kind := range []struct {
		markers []Marker
		draw    func(x, y float64)
	}{{c.Antennas, c.drawAntenna}, {c.Transmitters, c.drawTransmitter}, {c.Marks, c.drawMark}} {
		for _, marker := range kind.markers {
			if c.shows(marker.At) {
				kind.draw(c.toPixel(marker.At))
				labels.taken = append(labels.taken, image.Rectangle{c.spot(marker.At), c.spot(marker.At)}.Inset(-markerRadiusPx))
				wanted = append(wanted, marker)
			}
		}
	}
	font := c.fonts.label
	if len(wanted) > 30 {
		font = c.fonts.tiny
	}
	for _, box := range c.Boxes {
		wanted = append(wanted, Marker{site.Point{X: box.Low.X, Y: box.High.Y}, box.Label})
	}
	for _, zone := range c.floor.Zones {
		wanted = append(wanted, Marker{slices.MaxFunc(zone.Polygon, func(a, b site.Point) int { return cmp.Compare(a.Y-a.X, b.Y-b.X) }), zone.Name})
	}
	for _, marker := range wanted {
		if marker.Label != "" && c.shows(marker.At) {
			c.drawLabel(&labels, font, marker)
		}
	}
}

func (c *canvas) spot(p site.Point) image.Point {
	x, y := c.toPixel(p)
	return image.Pt(int(math.Round(x)), int(math.Round(y)))
}

func (c *canvas) drawLabel(labels *labeller, font face, marker Marker) {
	text, at := font.fit(marker.Label, 420), c.spot(marker.At)
	box, found := labels.place(at, image.Pt(int(font.width(text))+10, int(font.sizePx)+8))
	if !found {
		return
	}
	nearest := image.Pt(max(box.Min.X, min(box.Max.X, at.X)), max(box.Min.Y, min(box.Max.Y, at.Y))).Sub(at)
	if gap := math.Hypot(float64(nearest.X), float64(nearest.Y)); gap > 2*markerRadiusPx {
		start := markerRadiusPx / gap
		c.DrawLine(float64(at.X)+start*float64(nearest.X), float64(at.Y)+start*float64(nearest.Y), float64(at.X+nearest.X), float64(at.Y+nearest.Y))
		c.SetHexColor(ink)
		c.SetLineWidth(1.5)
		c.Stroke()
	}
	c.DrawRoundedRectangle(float64(box.Min.X), float64(box.Min.Y), float64(box.Dx()), float64(box.Dy()), 4)
	c.fillAndEdge(white+"e6", faint, 1)
	c.write(font, ink, text, float64(box.Min.X+5), float64(box.Min.Y+box.Max.Y)/2, 0)
}

// labeller finds room for labels, first come first served.
type labeller struct {
	frame image.Rectangle
	taken []image.Rectangle
}

// place returns the nearest free box of that size round a spot. In a crowd there may be none.
func (l *labeller) place(at, size image.Point) (image.Rectangle, bool) {
	sides := []image.Point{{1, 0}, {-1, 0}, {0, -1}, {0, 1}, {1, -1}, {1, 1}, {-1, -1}, {-1, 1}}
	for gap := markerRadiusPx + 3; gap < 200; gap += 12 {
		for _, side := range sides {
			corner := at.Add(image.Pt(side.X*(gap+size.X/2), side.Y*(gap+size.Y/2))).Sub(size.Div(2))
			box := image.Rectangle{corner, corner.Add(size)}
			if box.In(l.frame) && !slices.ContainsFunc(l.taken, box.Inset(-1).Overlaps) {
				l.taken = append(l.taken, box)
				return box, true
			}
		}
	}
	return image.Rectangle{}, false
}
