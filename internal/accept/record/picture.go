package record

import (
	"cmp"
	"fmt"
	"math"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	edgeColour     = "#12305c"
	routeColour    = "#d6006e"
	criticalColour = "#7b3294"
)

// looks tell the states apart by lightness too, for grey print and colour-blind readers. A failed cell says so.
var looks = map[accept.State]struct{ fill, key string }{
	accept.Passed:  {"#d9f0d3", "passed"},
	accept.Failed:  {"#e8604c", "failed"},
	accept.Unread:  {"#ffffff", "not read"},
	accept.NoVoice: {"#fee08b", "voice quality not filled in"},
}

func baseMap(l *accept.Layout, dir string, floor int, g *accept.Grid) maps.Map {
	m := maps.Map{Site: l.Site, Floor: floor, Dir: dir, Area: &l.Floors[floor].Region}
	for i := range g.Cells {
		for _, edge := range g.Cells[i].Edges(l.Floors[floor].Region) {
			m.Lines = append(m.Lines, maps.Line{Points: edge, Colour: edgeColour, Key: "edge of a cell"})
		}
	}
	for _, zone := range l.Site.Floors[floor].Zones {
		if zone.Critical {
			edge := append([]site.Point{zone.Polygon[len(zone.Polygon)-1]}, zone.Polygon...)
			m.Lines = append(m.Lines, maps.Line{Points: edge, Colour: criticalColour, WidthPx: 3, Key: "critical area"})
		}
	}
	return m
}

func shapeOf(c *accept.Cell) maps.Shape {
	return maps.Shape{Polygons: []site.Polygon{c.Polygon}, Clipped: true, Label: c.Label, LabelAt: c.At}
}

// BlankMap draws a floor's grid, or its retest's, with the route through it.
func BlankMap(l *accept.Layout, dir string, floor int, retest bool) ([]byte, error) {
	f := l.Floors[floor]
	g, route, kind := f.First, f.Route(), "Test grid"
	if retest {
		g, route, kind = f.Retest(), f.RetestRoute(), "Retest grid"
	}
	m := baseMap(l, dir, floor, g)
	m.Title, m.Subtitle = kind+", floor "+f.Name, sizeOf(g)+". Each number stands on its test point."
	for i := range g.Cells {
		m.Shapes = append(m.Shapes, shapeOf(&g.Cells[i]))
	}
	line := maps.Line{Colour: routeColour, WidthPx: 2, Dashed: true, Key: "order of the points"}
	for _, c := range route {
		if line.Points = append(line.Points, c.At); c.Label[0] == 'K' {
			m.Shapes = append(m.Shapes, maps.Shape{Label: c.Label, LabelAt: c.At})
		}
	}
	m.Lines = append(m.Lines, line)
	return m.PNG()
}

func sizeOf(g *accept.Grid) string {
	leastM2, mostM2, longestM := math.Inf(1), 0.0, 0.0
	for _, c := range g.Cells {
		leastM2, mostM2, longestM = min(leastM2, c.AreaM2), max(mostM2, c.AreaM2), max(longestM, c.SideM)
	}
	area := fmt.Sprintf("%.0f", mostM2)
	if least := fmt.Sprintf("%.0f", leastM2); least != area {
		area = least + " to " + area
	}
	return fmt.Sprintf("%s of %s m², up to %.1f m long", words.Count(len(g.Cells), "cell"), area, longestM)
}

// resultMap draws a grid with its levels, and the floor's critical points with the first.
func resultMap(r *accept.Result, dir string, f *accept.FloorResult, g *accept.GridResult) ([]byte, error) {
	m := baseMap(r.Layout, dir, f.FloorIndex, g.Grid)
	m.Title, m.Subtitle, m.Simulated = r.Title(f, g), "Each cell's number, and its measured level in dBm", r.Simulated
	add := func(c accept.CellResult) {
		shape := shapeOf(c.Cell)
		shape.Fill, shape.Key = looks[c.State].fill, looks[c.State].key
		if c.State == accept.Failed {
			shape.Label += " fail"
		}
		if c.LevelDBm != nil {
			shape.Label += fmt.Sprintf("\n%.0f", math.Floor(*c.LevelDBm)) // down, so that none seems to reach its limit
		}
		m.Shapes = append(m.Shapes, shape)
	}
	for _, c := range g.Results {
		add(c)
	}
	for _, critical := range f.Critical {
		for _, c := range critical.Results {
			if g == f.First && !c.Borrowed {
				add(c)
			}
		}
	}
	m.Antennas = suspectsOn(r, f.Floor)
	return m.PNG()
}

func suspectsOn(r *accept.Result, floor string) (markers []maps.Marker) {
	if r.Diagnosis == nil {
		return nil
	}
	for _, suspect := range r.Diagnosis.Blamed {
		for i, place := range suspect.Places {
			if cmp.Or(place.Floor, r.Layout.Floors[0].Name) == floor {
				markers = append(markers, maps.Marker{At: place.Point(), Label: suspect.Antennas[i] + ": check"})
			}
		}
	}
	return markers
}
