package raster

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/disjoint"
	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	standingM = 0.2 // the clear floor round a person's middle
	outdoors  = 1   // the room that the sheet's edge is in; 0 is a wall
)

// floorGrid is the sheet in coarse cells, with a margin, for telling rooms apart.
type floorGrid struct {
	cellM   float64
	clutter plane // not 0 where a line is too near for a person to stand
}

const finestCellM, gridMargin = 0.065, 3

func (s *sheet) newFloorGrid(strokes []stroke) floorGrid {
	g := floorGrid{cellM: max(finestCellM, 1.5*s.pixelM)}
	cells := func(pixels int) int { return int(float64(pixels)*s.pixelM/g.cellM) + 2*gridMargin + 1 }
	g.clutter = newPlane(cells(s.inked.width), cells(s.inked.height))
	for _, k := range strokes {
		g.trace(k.Segment, func(cell int) { g.clutter.pix[cell] = 1 })
	}
	g.clutter = g.clutter.dilated(int(math.Round(standingM / g.cellM)))
	return g
}

func (g floorGrid) cell(p geom.Point) int {
	x := max(1, min(int(p.X/g.cellM)+gridMargin, g.clutter.width-2))
	y := max(1, min(int(p.Y/g.cellM)+gridMargin, g.clutter.height-2))
	return y*g.clutter.width + x
}

func (g floorGrid) trace(line geom.Segment, visit func(cell int)) {
	steps := math.Floor(1.5*line.Length()/g.cellM) + 1
	for i := 0.0; i <= steps; i++ {
		visit(g.cell(line.At(i / steps)))
	}
}

// rooms are the spaces that a network of bars shuts off from each other.
type rooms struct {
	floorGrid
	of         []int32   // by cell
	standingM2 []float64 // by room
}

func (n network) rooms(g floorGrid) rooms {
	const unseen = -1
	r := rooms{g, slices.Repeat([]int32{unseen}, len(g.clutter.pix)), []float64{0}}
	wall := func(cell int) { r.of[cell] = 0 }
	for i, b := range n.bars {
		g.trace(b.Segment, wall)
		for end := range 2 {
			for _, j := range n.meets[i][end] {
				g.trace(geom.Segment{A: b.end(end), B: n.bars[j].Nearest(b.end(end))}, wall)
			}
		}
	}
	var queue []int
	for start := range r.of {
		if r.of[start] != unseen {
			continue
		}
		room, clearCells := int32(len(r.standingM2)), 0
		r.of[start] = room
		for queue = append(queue[:0], start); len(queue) > 0; {
			cell := queue[len(queue)-1]
			queue, clearCells = queue[:len(queue)-1], clearCells+1-int(g.clutter.pix[cell])
			for _, next := range [4]int{cell - g.clutter.width, cell + g.clutter.width, cell - 1, cell + 1} {
				if next >= 0 && next < len(r.of) && r.of[next] == unseen {
					r.of[next], queue = room, append(queue, next)
				}
			}
		}
		r.standingM2 = append(r.standingM2, float64(clearCells)*g.cellM*g.cellM)
	}
	r.standingM2[outdoors] = math.Inf(1)
	return r
}

// smallestRoomM2 is the floor to stand on that makes a space count as a room.
const smallestRoomM2 = 1.5

func (r rooms) count() (count int) {
	for _, areaM2 := range r.standingM2[outdoors+1:] {
		if areaM2 > smallestRoomM2 {
			count++
		}
	}
	return count
}

// enclosedBy reports whether bars part two rooms.
func (r rooms) enclosedBy(bars []bar) bool {
	return slices.ContainsFunc(bars, func(b bar) bool {
		return slices.ContainsFunc(r.borders(0, b), func(edge border) bool {
			return edge.sides[0] != edge.sides[1] && min(r.standingM2[edge.sides[0]], r.standingM2[edge.sides[1]]) > smallestRoomM2
		})
	})
}

// border is a stretch of a bar with one room on each side.
type border struct {
	geom.Segment
	bar   int
	sides [2]int
}

// borders cuts a bar wherever the room on either side changes.
func (r rooms) borders(index int, b bar) (found []border) {
	a, count := geom.AxisOf(b.Segment), math.Ceil(b.Length()/r.cellM)
	for i := 0.0; i < count; i++ {
		atM := (i + 0.5) / count * b.Length()
		sides := [2]int{int(r.of[r.cell(a.Point(atM, 1.5*r.cellM))]), int(r.of[r.cell(a.Point(atM, -1.5*r.cellM))])}
		if sides[0] == 0 || sides[1] == 0 {
			continue
		}
		if last := len(found) - 1; last < 0 {
			found = append(found, border{b.Segment, index, sides})
		} else if found[last].sides != sides {
			found[last].B = b.At(i / count)
			found = append(found, border{geom.Segment{A: found[last].B, B: b.B}, index, sides})
		}
	}
	return found
}

// neededM2 is the floor to stand on that the smaller of two rooms must have, for a bar between them to be a wall.
// The less a bar looks like a wall, the more it needs.
func (s *sheet) neededM2(belief float64) float64 {
	const mostM2 = 6
	return mostM2 * math.Pow(max(0, sure-belief)/(sure-possible), 1.5)
}

// discountDoubtful takes the floor from each space with hardly a firm wall round it, such as a flower bed or a stage.
func (r rooms) discountDoubtful(borders []border, bars []bar) {
	const leastFirmShare = 0.2
	surplusM := make([]float64, len(r.standingM2))
	for _, edge := range borders {
		for _, room := range edge.sides {
			if surplusM[room] -= leastFirmShare * edge.Length(); bars[edge.bar].belief >= firm {
				surplusM[room] += edge.Length()
			}
		}
	}
	for room := outdoors + 1; room < len(surplusM); room++ {
		if surplusM[room] < 0 {
			r.standingM2[room] = 0
		}
	}
}

// creditDoors adds to the floor of each space that has a door: however small or full it is, someone goes in.
func (r rooms) creditDoors(borders []border, bars []bar) {
	const creditM2 = 2.5
	for _, edge := range borders {
		if bars[edge.bar].swung && edge.Length() > narrowestLeafM {
			r.standingM2[edge.sides[0]] += creditM2
			r.standingM2[edge.sides[1]] += creditM2
		}
	}
}

// partingRooms keeps the bars that part two rooms, and those that need no such proof.
// From the least likely bar upwards, a room that is too small for it is merged into its neighbour.
func (n network) partingRooms(g floorGrid) (kept []bar) {
	r := n.rooms(g)
	var borders []border
	for i, b := range n.bars {
		borders = append(borders, r.borders(i, b)...)
	}
	slices.SortStableFunc(borders, func(p, q border) int { return cmp.Compare(n.bars[p.bar].belief, n.bars[q.bar].belief) })
	r.discountDoubtful(borders, n.bars)
	r.creditDoors(borders, n.bars)
	merged := disjoint.New(len(r.standingM2))
	for _, edge := range borders {
		left, right := merged.Root(edge.sides[0]), merged.Root(edge.sides[1])
		if left != right && min(r.standingM2[left], r.standingM2[right]) < n.neededM2(n.bars[edge.bar].belief) {
			merged.Unite(left, right)
			r.standingM2[right] += r.standingM2[left]
		}
	}
	idle := make([][]geom.Segment, len(n.bars))
	for _, edge := range borders {
		if b := n.bars[edge.bar]; merged.Root(edge.sides[0]) == merged.Root(edge.sides[1]) && !b.alone {
			idle[edge.bar] = append(idle[edge.bar], edge.Segment)
		}
	}
	for i, b := range n.bars {
		if len(idle[i]) == 0 {
			kept = append(kept, b)
		} else {
			kept = append(kept, b.without(idle[i], 2*g.cellM)...)
		}
	}
	return kept
}
