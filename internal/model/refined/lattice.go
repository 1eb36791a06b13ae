package refined

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	// Half a metre puts a node in every doorway. The odd figure keeps nodes off walls drawn on round numbers.
	finestCellM = 0.4937
	maxNodes    = 400_000

	// The lattice reaches this many cells past the walls, and serves places all but the last edgeCells of them.
	marginCells = 8
	edgeCells   = 4

	// Routes are priced in whole units, so that equal routes tie exactly.
	axisCost, diagonalCost = 1000, 1414

	// A route goes a metre out of its way to save one ordinary wall.
	detourPriceDBPerM = 5
	dearestWallDB     = 40
)

var steps = [8][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}}

// Frame is a building's own axes. Working in them makes results the same however the plan is turned or moved.
type Frame struct {
	Centre geom.Point `json:"centre"`
	Along  geom.Point `json:"along"` // a unit vector
}

// FrameOf returns the axes that most of the walls' length follows, centred on the walls.
func FrameOf(walls []geom.Segment) Frame {
	if len(walls) == 0 {
		return Frame{Along: geom.Point{X: 1}}
	}
	// Four times the angle is the same for walls at right angles.
	var sum geom.Point
	for _, wall := range walls {
		sin, cos := math.Sincos(4 * math.Atan2(wall.B.Y-wall.A.Y, wall.B.X-wall.A.X))
		sum = sum.Add(geom.Point{X: cos, Y: sin}.Scale(wall.Length()))
	}
	sin, cos := math.Sincos(math.Atan2(sum.Y, sum.X) / 4)
	frame := Frame{Along: geom.Point{X: cos, Y: sin}}
	box := frame.boxOf(walls)
	middle := box.Min.Add(box.Max).Scale(0.5)
	frame.Centre = frame.Along.Scale(middle.X).Add(geom.Point{X: -sin, Y: cos}.Scale(middle.Y))
	return frame
}

func (f Frame) local(p geom.Point) geom.Point {
	p = p.Sub(f.Centre)
	return geom.Point{X: f.Along.Dot(p), Y: f.Along.Cross(p)}
}

func (f Frame) boxOf(walls []geom.Segment) geom.Box {
	box := geom.EmptyBox()
	for _, wall := range walls {
		box = box.Extend(f.local(wall.A)).Extend(f.local(wall.B))
	}
	return box
}

// Lattice is a square grid of nodes over one floor, each linked to its eight neighbours. Inside it, lengths are
// in cells and nodes lie on whole numbers. It is safe for concurrent use.
type Lattice struct {
	frame         Frame
	cellM         float64
	columns, rows int
	walls         []geom.Segment
	index         *geom.Index
	wallCosts     []int32
	links         []int32    // by node and step: an index into crossings
	crossings     []crossing // the first is the empty one
}

// crossing is a list of the walls that a link passes through: one wall, and the rest of the list.
type crossing struct{ wall, rest, cost int32 }

// NewLattice lays a lattice over the walls. Bent routes are chosen by the walls' starting losses, never by
// fitted ones, so that one set of routes serves every fold of a fit.
func NewLattice(walls []geom.Segment, startDB []float64) *Lattice {
	l := &Lattice{frame: FrameOf(walls), crossings: make([]crossing, 1)}
	if len(walls) == 0 {
		return l
	}
	size := l.frame.boxOf(walls).Size()
	l.cellM = max(finestCellM, math.Sqrt(size.X*size.Y/maxNodes), (size.X+size.Y)*2*marginCells/maxNodes)
	l.columns, l.rows = nodesAcross(size.X/l.cellM), nodesAcross(size.Y/l.cellM)
	l.links = make([]int32, l.columns*l.rows*len(steps))
	for i, wall := range walls {
		l.walls = append(l.walls, geom.Segment{A: l.toCells(wall.A), B: l.toCells(wall.B)})
		l.wallCosts = append(l.wallCosts, int32(min(max(startDB[i], 0), dearestWallDB)/detourPriceDBPerM/l.cellM*axisCost))
		l.cutLinks(int32(i))
	}
	l.index = geom.NewIndex(l.walls)
	return l
}

// nodesAcross is even, to keep nodes off a wall through the centre, and a whole number of startsAcross, so that
// the pattern of starts is the same from either side.
func nodesAcross(cells float64) int {
	const unit = 2 * startsAcross
	return unit * (int(cells+2*marginCells+1e-6)/unit + 1)
}

func (l *Lattice) toCells(p geom.Point) geom.Point {
	// The last term keeps nodes off a diagonal wall through the centre.
	middle := geom.Point{X: float64(l.columns-1) / 2, Y: float64(l.rows-1)/2 + 1e-4}
	return l.frame.local(p).Scale(1 / l.cellM).Add(middle)
}

func (l *Lattice) nodeAt(node int) geom.Point {
	return geom.Point{X: float64(node % l.columns), Y: float64(node / l.columns)}
}

// Nodes returns the lattice's size.
func (l *Lattice) Nodes() int { return l.columns * l.rows }

// Covers reports whether a place is near enough to the walls for the lattice to serve it.
func (l *Lattice) Covers(p geom.Point) bool { return l.covers(l.toCells(p)) }

func (l *Lattice) covers(at geom.Point) bool {
	return at.X >= edgeCells && at.Y >= edgeCells && at.X < float64(l.columns-1-edgeCells) && at.Y < float64(l.rows-1-edgeCells)
}

// cutLinks adds a wall to every link that passes through it.
func (l *Lattice) cutLinks(index int32) {
	wall := l.walls[index]
	low, high := wall.A, wall.B
	if high.Y < low.Y {
		low, high = high, low
	}
	extended := map[int32]int32{}
	for row := int(low.Y) - 1; row <= int(high.Y)+2; row++ {
		enter, leave := low.X, high.X
		if rise := high.Y - low.Y; rise > 1 {
			enter += (high.X - low.X) * min(1, max(0, (float64(row-1)-low.Y)/rise))
			leave += (low.X - high.X) * min(1, max(0, (high.Y-float64(row+1))/rise))
		}
		for column := int(min(enter, leave)) - 1; column <= int(max(enter, leave))+2; column++ {
			node := row*l.columns + column
			for k, step := range steps {
				if !cuts(wall, l.nodeAt(node), geom.Point{X: float64(step[0]), Y: float64(step[1])}) {
					continue
				}
				link := &l.links[node*len(steps)+k]
				if extended[*link] == 0 {
					extended[*link] = int32(len(l.crossings))
					l.crossings = append(l.crossings, crossing{index, *link, l.crossings[*link].cost + l.wallCosts[index]})
				}
				*link = extended[*link]
			}
		}
	}
}

// cuts puts a point on a line to one side of it. Unlike a path, a route must not slip through a wall by
// stopping on it.
func cuts(wall geom.Segment, from, step geom.Point) bool {
	along := wall.B.Sub(wall.A)
	return (step.Cross(wall.A.Sub(from)) > 0) != (step.Cross(wall.B.Sub(from)) > 0) &&
		(along.Cross(from.Sub(wall.A)) > 0) != (along.Cross(from.Add(step).Sub(wall.A)) > 0)
}

// The reach of the averages round a receiver, in cells. Straight paths are spread by a σ of 0.6 m, which is
// the first Fresnel zone's radius midway along 12 m at 2.4 GHz, and about how well walls and points are known.
// Bent routes find their own way round an edge, and are only interpolated.
const (
	softReach = 3
	bentReach = 1
)

// tent returns the first node along one axis within reach of a coordinate, and the weights from there on.
func tent(at float64, reach int) (first int, weights [2 * softReach]float64) {
	first = int(at) - reach + 1
	for i := range 2 * reach {
		weights[i] = (float64(reach) - math.Abs(float64(first+i)-at)) / float64(reach*reach)
	}
	return first, weights
}

// around visits the nodes within reach of a covered place, with weights that sum to 1.
func (l *Lattice) around(p geom.Point, reach int, visit func(node int, weight float64)) {
	at := l.toCells(p)
	column, across := tent(at.X, reach)
	row, up := tent(at.Y, reach)
	for j := range 2 * reach {
		for i := range 2 * reach {
			visit((row+j)*l.columns+column+i, across[i]*up[j])
		}
	}
}
