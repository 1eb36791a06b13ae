package refined

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// PlaceNode is a node of one of the grids that hold the loss of a place: the grid's index, a column and a row.
type PlaceNode [3]int32

// PlaceCellsM is the spacing of those grids: a piece of furniture, and a large room.
var PlaceCellsM = [...]float64{1.5, 6}

// EachPlaceNode visits the corners of the cell round a point on each grid, with their bilinear weights.
func (f Frame) EachPlaceNode(p geom.Point, visit func(node PlaceNode, weight float64)) {
	local := f.local(p)
	for grid, cellM := range PlaceCellsM {
		x, y := local.X/cellM, local.Y/cellM
		for corner := range 4 {
			column, row := math.Floor(x)+float64(corner%2), math.Floor(y)+float64(corner/2)
			visit(PlaceNode{int32(grid), int32(column), int32(row)}, (1-math.Abs(x-column))*(1-math.Abs(y-row)))
		}
	}
}

// Places gives the loss of any place on a floor. It keeps the four corners of each cell together, as a map
// looks up every one of its points.
type Places struct {
	frame Frame
	cells [len(PlaceCellsM)]map[[2]int32][4]float32
}

// NewPlaces indexes what a floor learnt. Its constants must have passed Check.
func NewPlaces(floor *Floor) *Places {
	p := &Places{frame: floor.Frame}
	for grid := range p.cells {
		p.cells[grid] = map[[2]int32][4]float32{}
	}
	for _, row := range floor.Places {
		cells := p.cells[int(row[0])]
		for corner := range int32(4) {
			cell := [2]int32{int32(row[1]) - corner%2, int32(row[2]) - corner/2}
			corners := cells[cell]
			corners[corner] = row[3]
			cells[cell] = corners
		}
	}
	return p
}

// LossDB is 0 away from the readings.
func (p *Places) LossDB(at geom.Point) (lossDB float64) {
	local := p.frame.local(at)
	for grid, cellM := range PlaceCellsM {
		x, y := local.X/cellM, local.Y/cellM
		column, row := math.Floor(x), math.Floor(y)
		lossDB += bilinear(p.cells[grid][[2]int32{int32(column), int32(row)}], x-column, y-row)
	}
	return lossDB
}
