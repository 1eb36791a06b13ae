package maps

import (
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/surveys/site"
)

const (
	keyRowPx    = 36
	swatchPx    = 34
	barsPx      = 92 // the row of the colour bar and the scale bar
	maxNamedKey = 18 // materials or antennas
)

func (c *canvas) drawHeading() {
	right := float64(widthPx - marginPx)
	if c.Simulated {
		const label = "SIMULATED DATA"
		width := c.fonts.label.width(label) + 28
		c.DrawRoundedRectangle(right-width, 24, width, 38, 6)
		c.fillAndEdge("#fff2cc", "#9c5700", 2)
		c.write(c.fonts.label, "#9c5700", label, right-width/2, 43, 0.5)
		right -= width + 20
	}
	c.write(c.fonts.title, ink, c.fonts.title.fit(c.Title, right-marginPx), marginPx, 43, 0)
	c.write(c.fonts.text, faint, c.fonts.text.fit(c.Subtitle, widthPx-2*marginPx), marginPx, 84, 0)
}

// drawAxes frames the plan and marks its coordinates, which are those of site.yaml and the tables.
func (c *canvas) drawAxes() {
	left, top, right, bottom := float64(c.frame.Min.X), float64(c.frame.Min.Y), float64(c.frame.Max.X), float64(c.frame.Max.Y)
	c.DrawRectangle(left-0.5, top-0.5, right-left+1, bottom-top+1)
	if !c.unscaled() {
		low, high, step := c.toPlan(left, bottom), c.toPlan(right, top), roundStep(260/c.pxPerM)
		for i := range 20 {
			tick := site.Point{X: (math.Ceil(low.X/step) + float64(i)) * step, Y: (math.Ceil(low.Y/step) + float64(i)) * step}
			x, y := c.toPixel(tick)
			if tick.X <= high.X {
				c.DrawLine(x, bottom, x, bottom+7)
				c.write(c.fonts.tiny, faint, number(tick.X), x, bottom+21, 0.5)
			}
			if tick.Y <= high.Y {
				c.DrawLine(left-7, y, left, y)
				c.write(c.fonts.tiny, faint, number(tick.Y), left-11, y, 1)
			}
		}
	}
	c.SetHexColor("#aaaaaa")
	c.SetLineWidth(1)
	c.Stroke()
}

// key is one entry of the legend. Its symbol is drawn round a centre.
type key struct {
	text   string
	symbol func(x, y float64)
	x      float64
	row    int
}

func (c *canvas) swatch(x, y float64) { c.DrawRectangle(x-swatchPx/2, y-10, swatchPx, 20) }

func (c *canvas) wallKeys() []key {
	var keys []key
	colours := MaterialColours(c.Site.WallMaterials())
	for _, name := range c.Site.WallMaterials() {
		if slices.ContainsFunc(c.floor.Walls, func(w site.Wall) bool { return w.Material == name }) {
			keys = append(keys, key{text: name, symbol: func(x, y float64) {
				c.DrawRectangle(x-swatchPx/2, y-2, swatchPx, 4)
				c.fillAndEdge(colours[name], colours[name], 1)
			}})
		}
	}
	if more := len(keys) - maxNamedKey; more > 0 {
		keys = append(keys[:maxNamedKey], key{text: fmt.Sprintf("and %d more materials", more)})
	}
	return keys
}

func (c *canvas) keys() []key {
	var keys []key
	add := func(wanted bool, text string, symbol func(x, y float64)) {
		if wanted {
			keys = append(keys, key{text: text, symbol: symbol})
		}
	}
	for i, name := range c.scale.Names {
		add(len(c.scale.Names) <= maxNamedKey, name, func(x, y float64) { c.swatch(x, y); c.fillAndEdge(c.scale.Colours[i], faint, 1) })
	}
	add(len(c.Antennas) > 0, "antenna", c.drawAntenna)
	add(len(c.Transmitters) > 0, "test transmitter", c.drawTransmitter)
	add(slices.ContainsFunc(c.Points, func(p Point) bool { return !p.BelowFloor }), "reading", func(x, y float64) { c.drawDot(x, y, 9, white) })
	add(slices.ContainsFunc(c.Points, func(p Point) bool { return p.BelowFloor }), "below the noise floor", func(x, y float64) { c.drawCross(x, y, 7) })
	if c.Field != nil && len(c.scale.Colours) > 0 {
		add(slices.Contains(c.Field.Hatched, true), c.Field.HatchLabel, func(x, y float64) {
			c.swatch(x, y)
			under := c.scale.Colours[c.scale.Band(c.Field.Values[slices.Index(c.Field.Hatched, true)])]
			c.fillAndEdge(under, faint, 1)
			for i := range swatchPx * 20 {
				if px, py := int(x)-swatchPx/2+i%swatchPx, int(y)-10+i/swatchPx; onHatch(px, py) {
					c.pixels.SetRGBA(px, py, hatchOver(rgb(under)))
				}
			}
		})
	}
	keys = slices.Concat(keys, c.overlayKeys(), c.wallKeys())
	for _, kind := range c.areas() {
		add(kind.style.name != "", kind.style.name, func(x, y float64) { c.swatch(x, y); c.paintArea(kind.style) })
	}
	hidden := 0
	c.eachPlace(func(p site.Point) {
		if !c.shows(p) {
			hidden++
		}
	})
	add(hidden > 0, fmt.Sprintf("not shown: %d far outside the building", hidden), nil)
	return keys
}

func (c *canvas) layOutKeys() []key {
	keys, x, row := c.keys(), float64(c.frame.Min.X), 0
	for i := range keys {
		keys[i].text = c.fonts.text.fit(keys[i].text, 700)
		width := swatchPx + 10 + c.fonts.text.width(keys[i].text)
		if x+width > float64(c.frame.Max.X) {
			x, row = float64(c.frame.Min.X), row+1
		}
		keys[i].x, keys[i].row = x, row
		x += width + 32
	}
	return keys
}

func (c *canvas) legendTop() float64 { return float64(c.frame.Max.Y) + 44 }

func (c *canvas) legendHeight(keys []key) float64 {
	if len(keys) == 0 {
		return barsPx + 16
	}
	return float64(barsPx + (keys[len(keys)-1].row+1)*keyRowPx + 16)
}

func (c *canvas) drawLegend(keys []key) {
	c.drawColourBar(c.legendTop())
	c.drawScaleBar(c.legendTop())
	for _, k := range keys {
		y := c.legendTop() + barsPx + (float64(k.row)+0.5)*keyRowPx
		if k.symbol != nil {
			k.symbol(k.x+swatchPx/2, y)
		}
		c.write(c.fonts.text, ink, k.text, k.x+swatchPx+10, y, 0)
	}
}

func (c *canvas) drawColourBar(top float64) {
	const barPx = 860
	left := float64(c.frame.Min.X)
	c.write(c.fonts.text, ink, c.fonts.text.fit(c.scale.Title, barPx), left, top+12, 0)
	if len(c.scale.Names) > 0 {
		return
	}
	for i, colour := range c.scale.Colours {
		bandPx := float64(barPx / len(c.scale.Colours))
		c.DrawRectangle(left+float64(i)*bandPx, top+30, bandPx, 24)
		c.fillAndEdge(colour, faint, 1)
		if i > 0 {
			c.write(c.fonts.text, ink, number(c.scale.Edges[i-1]), left+float64(i)*bandPx, top+70, 0.5)
		}
	}
}

func (c *canvas) drawScaleBar(top float64) {
	right := float64(c.frame.Max.X)
	if c.unscaled() {
		c.write(c.fonts.text, ink, "The picture has no scale yet", right, top+42, 1)
		return
	}
	lengthM := roundStep(420 / c.pxPerM)
	lengthPx := lengthM * c.pxPerM
	for i, colour := range []string{ink, white} {
		c.DrawRectangle(right-lengthPx+float64(i)*lengthPx/2, top+42, lengthPx/2, 12)
		c.fillAndEdge(colour, ink, 1.5)
	}
	c.write(c.fonts.text, ink, "0", right-lengthPx, top+70, 0)
	c.write(c.fonts.text, ink, number(lengthM)+" m", right, top+70, 1)
}
