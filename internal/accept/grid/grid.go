// Package grid cuts a floor of any shape into cells of about equal area, each with a place to stand near its middle.
// The same floor always gives the same cells.
package grid

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	// MostCells is the limit for one floor.
	MostCells = 1000
	// leastCellM2 is the smallest cell that is worth a reading of its own.
	leastCellM2 = 0.01
	// edgeM is how far outside the outline a reading may be and still count, as one taken at a window is.
	edgeM = 0.3
)

// Cell is one test area.
type Cell struct {
	// Polygon may reach beyond the floor's outline and over its holes. The cell is the part that does not.
	Polygon site.Polygon
	At      site.Point // its test point
	ClearM  float64    // from there to the nearest wall, if that is near
	AreaM2  float64
	SideM   float64 // the longer side of the rectangle round it

	shape shape
	box   geom.Box
}

// OutsideM returns how far a point is from the cell, which is 0 in it. Beyond edgeM it returns infinity.
func (c *Cell) OutsideM(p site.Point) float64 {
	if c.box.Pad(edgeM).Contains(geom.Point(p)) {
		if distanceM := c.shape.distanceM(geom.Point(p)); distanceM <= edgeM {
			return distanceM
		}
	}
	return math.Inf(1)
}

// Floor is a floor that is ready to be cut. It is safe for concurrent use.
type Floor struct {
	Region site.Region

	frames    []geom.Point
	obstacles []geom.Segment
	index     *geom.Index // of the obstacles
	edges     *geom.Index // of the outline and the holes
}

// On prepares a floor.
func On(floor *site.Floor) *Floor {
	f := &Floor{Region: floor.Region()}
	for _, polygon := range slices.Concat(f.Region.Outline, f.Region.Holes) {
		f.obstacles = append(f.obstacles, edgesOf(polygon)...)
	}
	f.edges = geom.NewIndex(slices.Clone(f.obstacles))
	for _, wall := range floor.Walls {
		f.obstacles = append(f.obstacles, geom.Segment{A: geom.Point(wall.A), B: geom.Point(wall.B)})
	}
	f.frames, f.index = framesOf(f.obstacles), geom.NewIndex(f.obstacles)
	return f
}

// Area is all or part of a floor.
type Area struct {
	floor *Floor
	whole part
}

// Whole returns the floor's outline less its holes.
func (f *Floor) Whole() Area {
	along := f.frames[0]
	s := shapeOf(f.Region, nil, along)
	box := s.boxAlong(along)
	var window piece
	for _, corner := range []geom.Point{box.Min, {X: box.Max.X, Y: box.Min.Y}, box.Max, {X: box.Min.X, Y: box.Max.Y}} {
		window = append(window, fromFrame(corner, along))
	}
	return Area{f, part{shape: s, window: window}}
}

// Zone returns the part of a polygon that is on the floor. If none is, as with a stair drawn as a hole, it returns
// all of the polygon.
func (f *Floor) Zone(polygon site.Polygon) (zone Area, onFloor bool) {
	zone = Area{f, part{shape: shapeOf(f.Region, polygon, f.frames[0])}}
	for _, corner := range polygon {
		zone.whole.window = append(zone.whole.window, geom.Point(corner))
	}
	const leastShare = 0.05 // less than this overlaps only by the width of a pen
	all := shapeOf(site.Region{Outline: []site.Polygon{polygon}}, nil, f.frames[0])
	if onFloor = zone.AreaM2() > leastShare*all.areaM2(); !onFloor {
		zone.whole.shape = all
	}
	return zone, onFloor
}

// AreaM2 returns its size.
func (a Area) AreaM2() float64 { return a.whole.shape.areaM2() }

// Cut returns count cells in the order to walk them, or as many more as it takes to keep each side within
// maxSideM, which is 0 for no limit. Some stay longer if that needs over MostCells, or if a cell has to span
// separate parts. It returns none if the area is too small to cut.
func (a Area) Cut(count int, maxSideM float64) []Cell {
	const mostGrowth, manyCells = 2, 64
	areaM2 := a.AreaM2()
	if maxSideM > 0 {
		count = max(count, int(min(math.Ceil(areaM2/(maxSideM*maxSideM)-tie), MostCells)))
	}
	if areaM2 < leastCellM2*float64(count) {
		return nil
	}
	c := cutter{frames: a.floor.frames, maxSideM: maxSideM}
	tooLong := func(p part) bool { _, size := c.tightest(p.shape); return c.tooLong(max(size.X, size.Y)) }
	size := a.whole.shape.boxAlong(c.frames[0]).Size()
	most := count * mostGrowth
	if maxSideM > 0 { // a corridor needs cells by its length, whatever its area
		most = max(most, mostGrowth*int(min(math.Ceil(size.X/maxSideM)*math.Ceil(size.Y/maxSideM), MostCells)))
	}
	for whole := a.whole; ; {
		whole.cells, c.meanM2 = count, areaM2/float64(count)
		parts := c.cells(whole, c.bySearch)
		long := len(parts) - len(slices.DeleteFunc(slices.Clone(parts), tooLong))
		if long == 0 || count >= min(most, MostCells) {
			return a.floor.finish(c, parts)
		}
		step := max(count/25, 1)
		if count > manyCells { // each try is slow, and a few cells too many matter less
			step = max(count/12, long/3)
		}
		count = min(count+step, MostCells)
	}
}

func (f *Floor) finish(c cutter, parts []part) []Cell {
	cells := make([]Cell, len(parts))
	for i, p := range parts {
		along, size := c.tightest(p.shape)
		at, clearM := f.standingPlace(p, along)
		cells[i] = Cell{At: site.Point(at), ClearM: clearM, AreaM2: p.shape.areaM2(), SideM: max(size.X, size.Y), shape: p.shape, box: p.shape.boxAlong(geom.Point{X: 1})}
		for _, corner := range p.window {
			cells[i].Polygon = append(cells[i].Polygon, site.Point(corner))
		}
	}
	return f.inWalkingOrder(cells)
}
