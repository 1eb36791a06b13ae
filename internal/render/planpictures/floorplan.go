package planpictures

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wallfit/wallfit/surveys/site"
)

var (
	wallStyle = draw.LineStyle{Color: pale, Width: 1.2}
	noGoTint  = color.RGBA{0xf6, 0xdd, 0xcc, 255}
)

// floorPlan is a floor in pale lines, to scatter marks on. The maps' coloured walls would compete with them.
type floorPlan struct {
	floor     *site.Floor
	region    site.Region
	installed *plotter.Scatter
}

func (d *drawing) floorPlan(floor int) floorPlan {
	f := floorPlan{floor: &d.project.Site.Floors[floor], region: d.planning.Region(floor)}
	var places []site.Place
	for _, a := range d.plan.Antennas {
		if a.Installed {
			places = append(places, a.Place)
		}
	}
	f.installed = dots(on(f.floor.Name, places), ink, 7, draw.BoxGlyph{})
	return f
}

func (f floorPlan) depthOverWidth() float64 {
	low, high := f.region.Bounds()
	return (high.Y - low.Y) / (high.X - low.X)
}

func (f floorPlan) isStrip() bool { return f.depthOverWidth() < 0.25 }

func (f floorPlan) keys() (keys []key) {
	if len(f.installed.XYs) > 0 {
		keys = append(keys, key{"installed antenna", f.installed})
	}
	if len(f.floor.NoGo) > 0 {
		keys = append(keys, key{"no-go zone", &plotter.Polygon{Color: noGoTint}})
	}
	return keys
}

// addTo adds a panel of the floor with marks on it. Marks that have strayed from the floor do not widen the view.
func (f floorPlan) addTo(s *sheet, marks ...*plotter.Scatter) *plot.Plot {
	const axesPx = 100
	p := s.addPanel("x (m)", "y (m)")
	p.Add(f, f.installed)
	for _, m := range marks {
		p.Add(m)
	}
	low, high := f.region.Bounds()
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = low.X, high.X, low.Y, high.Y
	p.X.Tick.Marker, p.Y.Tick.Marker = floorTicks{roundTicks{about: 4}}, roundTicks{about: 3}
	panelWidthPx := float64((widthPx - 2*marginPx) / s.columns)
	s.panelHeightPx = vg.Length(math.Round(max(140, min(1000, panelWidthPx, (panelWidthPx-axesPx)*f.depthOverWidth())))) + axesPx
	return p
}

// Plot implements plot.Plotter.
func (f floorPlan) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	path := func(points ...site.Point) (path []vg.Point) {
		for _, at := range points {
			path = append(path, vg.Point{X: x(at.X), Y: y(at.Y)})
		}
		return path
	}
	for _, zone := range f.floor.NoGo {
		c.FillPolygon(noGoTint, c.ClipPolygonXY(path(zone...)))
	}
	for _, wall := range f.floor.Walls {
		c.StrokeLines(wallStyle, c.ClipLinesXY(path(wall.A, wall.B))...)
	}
	for _, rings := range [][]site.Polygon{f.region.Outline, f.region.Holes} {
		for _, ring := range rings {
			c.StrokeLines(draw.LineStyle{Color: faint, Width: 1.5}, c.ClipLinesXY(append(path(ring...), path(ring[0])...))...)
		}
	}
}

// floorTicks marks a panel whose axes are both in metres.
type floorTicks struct{ roundTicks }

// keepShape widens the axes until a metre is as long on both. That may change the labels, and so the room left.
func (floorTicks) keepShape(p *plot.Plot, tile draw.Canvas) {
	const border = 1.05
	middleX, middleY := (p.X.Min+p.X.Max)/2, (p.Y.Min+p.Y.Max)/2
	widthM, depthM := border*(p.X.Max-p.X.Min), border*(p.Y.Max-p.Y.Min)
	for range 3 {
		room := p.DataCanvas(tile).Size()
		halfMPerPx := max(widthM/float64(room.X), depthM/float64(room.Y)) / 2
		p.X.Min, p.X.Max = middleX-halfMPerPx*float64(room.X), middleX+halfMPerPx*float64(room.X)
		p.Y.Min, p.Y.Max = middleY-halfMPerPx*float64(room.Y), middleY+halfMPerPx*float64(room.Y)
	}
}

// outline is a hollow mark: a regular polygon with a corner at that many degrees from the right.
type outline struct {
	corners int
	turnDeg float64
}

var circle, square, triangle, diamond, wedge = outline{32, 0}, outline{4, 45}, outline{3, 90}, outline{4, 0}, outline{3, 270}

// DrawGlyph implements draw.GlyphDrawer. gonum's own hollow marks have hairlines.
func (o outline) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	var path []vg.Point
	for i := range o.corners + 2 {
		sin, cos := math.Sincos(o.turnDeg*math.Pi/180 + 2*math.Pi*float64(i)/float64(o.corners))
		path = append(path, at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(style.Radius)))
	}
	c.StrokeLines(draw.LineStyle{Color: style.Color, Width: 3}, path)
}
