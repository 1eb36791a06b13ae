package geom

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"
)

// bridgedGapsM are the widths of opening to try closing, from a door to a missing shop front.
var bridgedGapsM = []float64{1.5, 2.5, 4, 6, 9, 14}

// TraceOutline returns the outer edge of each separate part of the building that the walls draw.
//
// Gaps in a straight wall are shut first. The rest is a morphological closing: thicken the walls until the gaps shut, flood the outside, then give the outside
// back that thickness. Each wider gap adds only the spaces that it shuts off behind a narrow mouth, so recesses
// and the yard between two wings stay outdoors.
func TraceOutline(walls []Segment) [][]Point {
	if len(walls) == 0 {
		return nil
	}
	walls = slices.Concat(walls, openings(NewIndex(walls)))
	box := BoxOf(walls)
	widestM := max(bridgedGapsM[0], min(box.Size().X, box.Size().Y)/2)
	gapsM := slices.DeleteFunc(slices.Clone(bridgedGapsM), func(gapM float64) bool { return gapM > widestM })
	grid := newRaster(box.Pad(gapsM[len(gapsM)-1]/2), finestCellM, maxCells)
	toWallM := grid.distancesM(grid.draw(walls))
	inside := grid.closing(toWallM, gapsM[0])
	for _, gapM := range gapsM[1:] {
		grid.addRooms(inside, grid.closing(toWallM, gapM))
	}
	return outlinesOf(grid, inside, NewIndex(walls))
}

// closing marks the cells that a disc as wide as the gap cannot reach from outside.
func (r raster) closing(toWallM []float32, gapM float64) []bool {
	radiusM := float32(gapM / 2)
	centres := make([]bool, len(toWallM))
	r.flood(0, centres, func(cell int) bool { return toWallM[cell] > radiusM })
	inside := make([]bool, len(toWallM))
	for cell, distanceM := range r.distancesM(centres) {
		inside[cell] = distanceM > radiusM
	}
	return inside
}

// addRooms adds each space that the wider closing encloses if it is walled on over five sixths of its edge,
// as a room with a wide doorway is and a recess is not. A passage between two parts has two mouths, and needs four fifths.
func (r raster) addRooms(inside, wider []bool) {
	const roomWalled, passageWalled = 5, 4 // times the open edge
	partOf, seen := make([]int32, len(inside)), make([]bool, len(inside))
	for start := range inside {
		if inside[start] && !seen[start] {
			for _, cell := range r.flood(start, seen, func(cell int) bool { return inside[cell] }) {
				partOf[cell] = int32(start)
			}
		}
	}
	added := func(cell int) bool { return wider[cell] && !inside[cell] }
	var rooms [][]int
	for start := range inside {
		if seen[start] || !added(start) {
			continue
		}
		space := r.flood(start, seen, added)
		open, walled, mostAlongOne := r.edgeOf(space, partOf, wider)
		if walled > roomWalled*open || walled > passageWalled*open && 4*mostAlongOne < 3*walled {
			rooms = append(rooms, space)
		}
	}
	for _, cell := range slices.Concat(rooms...) {
		inside[cell] = true
	}
}

// edgeOf measures, in cells, the edge of a space that is open, that runs along the building, and along any one part of it.
func (r raster) edgeOf(space []int, partOf []int32, wider []bool) (open, walled, mostAlongOne int) {
	along := map[int32]int{}
	for _, cell := range space {
		for _, next := range r.neighbours(cell) {
			if part := partOf[next]; part != 0 {
				along[part]++
				walled, mostAlongOne = walled+1, max(mostAlongOne, along[part])
			} else if !wider[next] {
				open++
			}
		}
	}
	return open, walled, mostAlongOne
}

// outlinesOf drops what is too thin or small to be a floor, such as a garden wall, and draws round the rest.
func outlinesOf(grid raster, inside []bool, walls *Index) [][]Point {
	inside = grid.opening(inside, max(0.3, 1.5*grid.cellM))
	seen := make([]bool, len(inside))
	var parts [][]int
	largest := 0
	for start := range inside {
		if inside[start] && !seen[start] {
			parts = append(parts, grid.flood(start, seen, func(cell int) bool { return inside[cell] }))
			largest = max(largest, len(parts[len(parts)-1]))
		}
	}
	var outlines [][]Point
	for _, part := range parts {
		if areaM2 := float64(len(part)) * grid.cellM * grid.cellM; len(part) < largest/50 && areaM2 < 25 {
			continue
		}
		if outline := tidy(grid.contour(inside, part[0]), walls, grid.cellM); len(outline) >= 3 {
			outlines = append(outlines, outline)
		}
	}
	return outlines
}

// tidy moves a contour onto the walls that it follows, runs straight across their gaps, and keeps only the corners.
func tidy(contour []Point, walls *Index, cellM float64) []Point {
	// The narrowest closing rounds an inner corner by up to 0.22 m.
	reachM, cornerPullM := 0.25+2*cellM, 0.1+cellM
	var near []int
	line := make(orb.LineString, 0, len(contour)+1)
	for _, p := range contour {
		if near = walls.Near(near[:0], p, reachM); len(near) == 0 {
			continue
		}
		best, bestM := p, math.Inf(1)
		for _, i := range near {
			wall := walls.segments[i]
			for k, q := range []Point{wall.Nearest(p), wall.A, wall.B} {
				if distanceM := q.Distance(p) - float64(min(k, 1))*cornerPullM; distanceM < bestM {
					best, bestM = q, distanceM
				}
			}
		}
		line = append(line, orb.Point{best.X, best.Y})
	}
	if len(line) < 3 {
		return nil
	}
	line = simplify.DouglasPeucker(cellM).LineString(append(line, line[0]))
	outline := make([]Point, len(line)-1)
	for i := range outline {
		outline[i] = Point{line[i][0], line[i][1]}
	}
	return outline
}
