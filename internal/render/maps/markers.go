package maps

import (
	"cmp"
	"image"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/surveys/site"
)

const (
	markerRadiusPx = 13
	crowd          = 30 // more labels than this get small letters
)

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
	var wanted []Marker
	add := func(marker Marker, draw func(x, y float64)) {
		if c.shows(marker.At) {
			c.drawMarker(marker, draw)
			wanted = append(wanted, marker)
		}
	}
	for _, symbol := range c.Symbols {
		add(symbol.Marker, func(x, y float64) { c.drawSymbol(symbol, x, y) })
	}
	symbols := len(wanted)
	for _, marker := range c.Antennas {
		add(marker, c.drawAntenna)
	}
	for _, marker := range c.Transmitters {
		add(marker, c.drawTransmitter)
	}
	for _, marker := range c.Marks {
		add(marker, c.drawMark)
	}
	font := c.fonts.label
	if len(wanted) > crowd {
		font = c.fonts.tiny
	}
	// Antennas are drawn over the symbols, and have the first choice of room for their labels.
	for _, marker := range slices.Concat(wanted[symbols:], wanted[:symbols], c.areaLabels()) {
		c.drawLabel(font, marker)
	}
	for _, line := range c.Lines {
		c.drawLabel(c.fonts.tiny, Marker{At: line.middle(), Label: line.Label})
	}
}

// drawMarker also keeps labels off the marker and its arrow.
func (c *canvas) drawMarker(marker Marker, draw func(x, y float64)) {
	x, y := c.toPixel(marker.At)
	reserve := func(x, y float64) {
		at := image.Pt(int(x), int(y))
		c.labels.taken = append(c.labels.taken, image.Rectangle{at, at}.Inset(-markerRadiusPx))
	}
	if marker.AzimuthDeg != nil {
		c.drawArrow(x, y, *marker.AzimuthDeg, arrowPx)
		dx, dy := arrowStep(*marker.AzimuthDeg)
		reserve(x+dx*(arrowPx-markerRadiusPx), y+dy*(arrowPx-markerRadiusPx))
	}
	draw(x, y)
	reserve(x, y)
}

func (c *canvas) areaLabels() (labels []Marker) {
	for _, box := range c.Boxes {
		labels = append(labels, Marker{At: site.Point{X: box.Low.X, Y: box.High.Y}, Label: box.Label})
	}
	for _, zone := range c.floor.Zones {
		topLeft := slices.MaxFunc(zone.Polygon, func(a, b site.Point) int { return cmp.Compare(a.Y-a.X, b.Y-b.X) })
		labels = append(labels, Marker{At: topLeft, Label: zone.Name})
	}
	return labels
}

// writePlate centres a few short lines of text on a spot.
func (c *canvas) writePlate(font face, text string, at image.Point) {
	const widestPx = 240
	lines, size := strings.Split(text, "\n"), image.Point{}
	linePx := int(font.sizePx) + 3
	for i := range lines {
		lines[i] = font.fit(lines[i], widestPx)
		size = image.Pt(max(size.X, int(font.width(lines[i]))+8), size.Y+linePx)
	}
	corner := at.Sub(size.Div(2))
	c.labels.taken = append(c.labels.taken, image.Rectangle{corner, corner.Add(size)})
	c.DrawRoundedRectangle(float64(corner.X), float64(corner.Y), float64(size.X), float64(size.Y), 4)
	c.SetHexColor(white + "d0")
	c.Fill()
	for i, line := range lines {
		c.write(font, ink, line, float64(at.X), float64(corner.Y+i*linePx+linePx/2), 0.5)
	}
}

func (c *canvas) spot(p site.Point) image.Point {
	x, y := c.toPixel(p)
	return image.Pt(int(math.Round(x)), int(math.Round(y)))
}

func (c *canvas) drawLabel(font face, marker Marker) {
	if marker.Label == "" || !c.shows(marker.At) {
		return
	}
	text, at := font.fit(marker.Label, 420), c.spot(marker.At)
	box, found := c.labels.place(at, image.Pt(int(font.width(text))+10, int(font.sizePx)+8))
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
