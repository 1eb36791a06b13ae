package geom

import "math"

const (
	finestCellM = 0.05
	maxCells    = 150_000
	borderCells = 4
)

// raster is a grid of square cells, numbered along each row in turn, with an empty border round the box.
type raster struct {
	origin        Point
	cellM         float64
	columns, rows int
}

func newRaster(box Box, finestM, mostCells float64) raster {
	size := box.Size()
	cellM := max(finestM, math.Sqrt(size.X*size.Y/mostCells))
	box = box.Pad(borderCells * cellM)
	return raster{box.Min, cellM, int(box.Size().X/cellM) + 1, int(box.Size().Y/cellM) + 1}
}

func (r raster) draw(segments []Segment) []bool {
	marked := make([]bool, r.columns*r.rows)
	for _, s := range segments {
		steps := math.Ceil(2*s.Length()/r.cellM) + 1
		for step := 0.0; step <= steps; step++ {
			p := s.At(step / steps).Sub(r.origin)
			marked[int(p.Y/r.cellM)*r.columns+int(p.X/r.cellM)] = true
		}
	}
	return marked
}

// neighbours wraps round at the edges, which joins only border cells to border cells.
func (r raster) neighbours(cell int) [4]int {
	around := [4]int{cell + 1, cell + r.columns, cell - 1, cell - r.columns}
	for i, next := range around {
		if next < 0 || next >= r.columns*r.rows {
			around[i] = cell
		}
	}
	return around
}

// flood marks and returns the open cells that are joined to start, start first.
func (r raster) flood(start int, marked []bool, open func(cell int) bool) []int {
	marked[start] = true
	cells := []int{start}
	for i := 0; i < len(cells); i++ {
		for _, next := range r.neighbours(cells[i]) {
			if !marked[next] && open(next) {
				marked[next] = true
				cells = append(cells, next)
			}
		}
	}
	return cells
}

// opening removes the parts of a shape that are thinner than twice radiusM, and keeps its corners.
func (r raster) opening(shape []bool, radiusM float64) []bool {
	marked := make([]bool, len(shape))
	for cell := range shape {
		marked[cell] = !shape[cell]
	}
	for cell, distanceM := range r.distancesM(marked) {
		marked[cell] = float64(distanceM) > radiusM
	}
	for cell, distanceM := range r.distancesM(marked) {
		marked[cell] = shape[cell] && float64(distanceM) <= math.Sqrt2*(radiusM+r.cellM)
	}
	return marked
}

// distancesM returns each cell's distance to the nearest marked one, by the two-pass transform of
// Felzenszwalb and Huttenlocher, "Distance Transforms of Sampled Functions", 2012.
func (r raster) distancesM(marked []bool) []float32 {
	far := float32(r.columns + r.rows)
	distances := make([]float32, len(marked))
	for cell := range distances {
		switch {
		case marked[cell]:
		case cell < r.columns:
			distances[cell] = far
		default:
			distances[cell] = distances[cell-r.columns] + 1
		}
	}
	for cell := len(distances) - r.columns - 1; cell >= 0; cell-- {
		if above := distances[cell+r.columns] + 1; above < distances[cell] {
			distances[cell] = above
		}
	}
	envelope := make([]parabola, 0, r.columns)
	for row := range r.rows {
		r.spreadAlongRow(distances[row*r.columns:][:r.columns], envelope)
	}
	return distances
}

// parabola is the squared distance from one column's nearest mark; it is the lowest from column from onwards.
type parabola struct{ column, height, from float64 }

func (r raster) spreadAlongRow(row []float32, envelope []parabola) {
	for column, distance := range row {
		next := parabola{float64(column), float64(distance) * float64(distance), math.Inf(-1)}
		for len(envelope) > 0 {
			last := envelope[len(envelope)-1]
			next.from = (next.height - last.height + next.column*next.column - last.column*last.column) / (2 * (next.column - last.column))
			if next.from > last.from {
				break
			}
			envelope = envelope[:len(envelope)-1]
		}
		envelope = append(envelope, next)
	}
	for column := range row {
		for len(envelope) > 1 && envelope[1].from < float64(column) {
			envelope = envelope[1:]
		}
		across := float64(column) - envelope[0].column
		row[column] = float32(r.cellM * math.Sqrt(across*across+envelope[0].height))
	}
}

// contour walks anticlockwise round the part of a shape whose lowest, leftmost cell is start.
func (r raster) contour(shape []bool, start int) []Point {
	steps := [4]int{1, r.columns, -1, -r.columns}
	// From the corner at the bottom left of a cell, the cell ahead and to the left of each heading.
	aheadLeft := [4]int{0, -1, -1 - r.columns, -r.columns}
	var corners []Point
	for corner, heading := start, 0; ; {
		corners = append(corners, r.origin.Add(Point{float64(corner % r.columns), float64(corner / r.columns)}.Scale(r.cellM)))
		if corner += steps[heading]; corner == start {
			return corners
		}
		switch right := (heading + 3) % 4; {
		case !shape[corner+aheadLeft[heading]]:
			heading = (heading + 1) % 4
		case shape[corner+aheadLeft[right]]:
			heading = right
		}
	}
}
