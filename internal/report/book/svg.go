package book

import (
	"fmt"
	"html"
	"math"
	"strings"
)

// drawing is a chart on its way to SVG.
type drawing struct {
	strings.Builder
	*Chart
	left, top, right, bottom float64 // of the plot
}

func (c *Chart) svg(widthPx, heightPx int) string {
	width, height := float64(widthPx), float64(heightPx)
	d := &drawing{Chart: c, left: 58, top: 36, right: width - 18, bottom: height - 70}
	legend := c.Series
	if c.NoLegend {
		legend, d.bottom = nil, height-46
	}
	fmt.Fprintf(d, `<svg role="img" viewBox="0 0 %d %d" width="%[1]d" aria-label="%[3]s">`, widthPx, heightPx, html.EscapeString(c.Title))
	d.text(width/2, 22, `class="title"`, c.Title)
	d.text((d.left+d.right)/2, d.bottom+36, "", c.X.Title)
	d.text(-(d.top+d.bottom)/2, 16, `transform="rotate(-90)"`, c.Y.Title)
	for _, tick := range c.Y.ticks() {
		fmt.Fprintf(d, `<path class="grid" d="M%.1f %.1fH%.1f"/>`, d.left, d.y(tick), d.right)
		d.text(d.left-6, d.y(tick)+4, `class="end"`, fmt.Sprintf("%.6g", tick))
	}
	if c.Categories != nil {
		d.bars()
	} else {
		d.scatter()
	}
	x := d.left
	for _, series := range legend {
		fmt.Fprintf(d, `<rect x="%.1f" y="%.1f" width="10" height="10" fill="#%s"/>`, x, height-21, series.Colour)
		d.text(x+14, height-12, `class="start"`, series.Name)
		x += 28 + 0.9*textWidthPx(series.Name)
	}
	return d.String() + "</svg>"
}

func (a Axis) ticks() []float64 {
	var ticks []float64
	for i := 0.0; ; i++ {
		tick := a.Min + i*a.Step
		if a.Log {
			tick = a.Min * math.Pow(10, i)
		}
		if tick > a.Max+1e-9 {
			return ticks
		}
		ticks = append(ticks, tick)
	}
}

func (a Axis) share(value float64) float64 {
	if a.Log {
		return math.Log(value/a.Min) / math.Log(a.Max/a.Min)
	}
	return (value - a.Min) / (a.Max - a.Min)
}

func (d *drawing) x(value float64) float64 { return d.left + d.X.share(value)*(d.right-d.left) }
func (d *drawing) y(value float64) float64 { return d.bottom - d.Y.share(value)*(d.bottom-d.top) }

func (d *drawing) text(x, y float64, attributes, text string) {
	fmt.Fprintf(d, `<text x="%.1f" y="%.1f" %s>%s</text>`, x, y, attributes, html.EscapeString(text))
}

func (d *drawing) scatter() {
	for _, tick := range d.X.ticks() {
		fmt.Fprintf(d, `<path class="grid" d="M%.1f %.1fV%.1f"/>`, d.x(tick), d.top, d.bottom)
		d.text(d.x(tick), d.bottom+16, "", fmt.Sprintf("%.6g", tick))
	}
	for _, series := range d.Series {
		// A dot is a line of no length with round ends.
		thickness, step := float64(series.DotSize())+1, "M%.1f %.1fh0"
		if series.Line {
			thickness, step = 1.6, "L%.1f %.1f"
		}
		fmt.Fprintf(d, `<path class="series" stroke="#%s" stroke-width="%g" d="M%.1f %.1f`, series.Colour, thickness, d.x(series.X.Values[0]), d.y(series.Y.Values[0]))
		for i, value := range series.Y.Values {
			fmt.Fprintf(d, step, d.x(series.X.Values[i]), d.y(value))
		}
		d.WriteString(`"/>`)
	}
}

func (d *drawing) bars() {
	slot := (d.right - d.left) / float64(len(d.Categories.Values))
	bar := slot * 0.7 / float64(len(d.Series))
	for i, label := range d.Categories.Values {
		if letters, room := []rune(label), max(3, int(slot/6.5)); len(letters) > room {
			label = string(letters[:room-1]) + "…"
		}
		d.text(d.left+(float64(i)+0.5)*slot, d.bottom+16, "", label)
		for j, series := range d.Series {
			top := d.y(max(series.Y.Values[i], d.Y.Min))
			fmt.Fprintf(d, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="#%s"/>`, d.left+(float64(i)+0.15)*slot+float64(j)*bar, top, bar, d.bottom-top, series.Colour)
		}
	}
}
