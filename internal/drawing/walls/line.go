package walls

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// line is a straight piece in metres: a stroke of the drawing at first, and a wall's centre line in the end.
type line struct {
	geom.Segment
	thicknessM   float64 // 0 if not known
	material     string  // empty: the role and the thickness decide
	layer, block int32
	elevation    float32 // in the drawing's unit
	guessed      bool    // from a layer that is not named for walls, and so may hold furniture too
	role         role
	dashed       bool
	smooth       bool // part of a curve, so its shortness says nothing
}

// These stand for the layer of a line that was put in a gap.
const (
	emptyGap  = -1 // where nothing is drawn
	markedGap = -2 // where something like a door or a window is
)

func (l line) direction() geom.Point { return l.B.Sub(l.A).Scale(1 / l.Length()) }

func (l line) frame() geom.Axis { return geom.AxisOf(l.Segment) }

// between returns the stretch of the line between two distances from A.
func (l line) between(fromM, toM float64) line {
	f := l.frame()
	l.Segment = geom.Segment{A: f.Point(fromM, 0), B: f.Point(toM, 0)}
	return l
}

// parallel allows for the facets of two curves that were cut up differently: about 11 degrees.
func parallel(a, b geom.Point) bool { return math.Abs(a.Cross(b)) < 0.2 }

func longestFirst(lines []line) {
	slices.SortStableFunc(lines, func(a, b line) int { return cmp.Compare(b.Length(), a.Length()) })
}

func totalLengthM(lines []line) (sum float64) {
	for _, l := range lines {
		sum += l.Length()
	}
	return sum
}

func dropShort(lines []line, shortestM float64) []line {
	return slices.DeleteFunc(lines, func(l line) bool { return !(l.Length() >= shortestM) })
}

// effort bounds the work on one drawing. Once it is spent, or the job is cancelled, every grid seems empty,
// so that the remaining steps fall through at once.
type effort struct {
	ctx  context.Context
	left int
}

func (e *effort) spend(steps int) bool {
	const checkEvery = 1 << 20
	if e.left > 0 && e.left%checkEvery < steps && e.ctx.Err() != nil {
		e.left = 0
	}
	e.left -= steps
	return e.left > 0
}

const cellM = 1.5

// grid finds lines by place. It is sparse, as a stray line may lie kilometres from the building.
type grid struct {
	effort *effort
	cells  map[[2]int32][]int32
	seenIn []int32 // by line: the last query that met it
	query  int32
	found  []int
}

func (e *effort) newGrid(lines []line) *grid {
	g := &grid{effort: e, cells: map[[2]int32][]int32{}, seenIn: make([]int32, len(lines))}
	for i, l := range lines {
		g.eachCell(l.Segment, 0, func(cell [2]int32) {
			const costOfFiling = 20
			if held := g.cells[cell]; (len(held) == 0 || held[len(held)-1] != int32(i)) && e.spend(costOfFiling) {
				g.cells[cell] = append(held, int32(i))
			}
		})
	}
	return g
}

func (g *grid) eachCell(s geom.Segment, marginM float64, visit func([2]int32)) {
	steps := math.Floor(s.Length()/(2*cellM)) + 1
	for step := 0.0; step < steps && g.effort.spend(4); step++ {
		box := geom.EmptyBox().Extend(s.At(step / steps)).Extend(s.At((step + 1) / steps)).Pad(marginM)
		for x := math.Floor(box.Min.X / cellM); x*cellM <= box.Max.X; x++ {
			for y := math.Floor(box.Min.Y / cellM); y*cellM <= box.Max.Y; y++ {
				visit([2]int32{int32(x), int32(y)})
			}
		}
	}
}

// near lists every line within marginM of s, and some further off. The list lasts until the next query.
func (g *grid) near(s geom.Segment, marginM float64) []int {
	g.query++
	g.found = g.found[:0]
	g.eachCell(s, marginM, func(cell [2]int32) {
		held := g.cells[cell]
		g.effort.spend(1 + len(held))
		for _, i := range held {
			if g.seenIn[i] != g.query {
				g.seenIn[i] = g.query
				g.found = append(g.found, int(i))
			}
		}
	})
	return g.found
}

func (g *grid) around(p geom.Point, radiusM float64) []int {
	return g.near(geom.Segment{A: p, B: p}, radiusM)
}
