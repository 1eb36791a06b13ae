package geom

import "math"

// Space is a part of the plane that walls enclose.
type Space struct {
	Middle  Point   // the point furthest from every wall
	RadiusM float64 // of the largest disc that fits in it
	AreaM2  float64
}

// Spaces lists what the walls enclose, as drawn: an open doorway joins two rooms into one, or a room to the outside.
// It works in cells of 0.1 m, or more beyond a hectare, and misses what is narrower.
func Spaces(walls []Segment) (spaces []Space) {
	const mostCells = 1_000_000
	if len(walls) == 0 {
		return nil
	}
	grid := newRaster(BoxOf(walls), 2*finestCellM, mostCells)
	seen := grid.draw(walls)
	toWallM := grid.distancesM(seen)
	anywhere := func(int) bool { return true }
	grid.flood(0, seen, anywhere)
	for start := range seen {
		if seen[start] {
			continue
		}
		cells, middle := grid.flood(start, seen, anywhere), start
		for _, cell := range cells {
			if toWallM[cell] > toWallM[middle] {
				middle = cell
			}
		}
		at := Point{float64(middle%grid.columns) + 0.5, float64(middle/grid.columns) + 0.5}
		spaces = append(spaces, Space{grid.origin.Add(at.Scale(grid.cellM)), float64(toWallM[middle]), float64(len(cells)) * grid.cellM * grid.cellM})
	}
	return spaces
}

// AreaM2 is the area inside a polygon: the shoelace formula, taken about a corner to keep its precision far from the origin.
func AreaM2(corners []Point) float64 {
	twice := 0.0
	for i := 2; i < len(corners); i++ {
		twice += corners[i-1].Sub(corners[0]).Cross(corners[i].Sub(corners[0]))
	}
	return math.Abs(twice) / 2
}
