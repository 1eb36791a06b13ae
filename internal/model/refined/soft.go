package refined

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	// Straight paths start from a square of 3 × 3 points round the source, which spreads that end by the same
	// σ of 0.6 m as the receiver's.
	startsAcross = softReach
	startsApartM = 0.73
)

// starts holds those points. Each node is served by one, in a pattern that repeats, so the average round a
// receiver gives every start the same weight, and costs no more paths than a single start would.
type starts [startsAcross][startsAcross]geom.Point

// startsRound keeps each start at most halfway to the nearest wall, and so in the source's own room.
func (l *Lattice) startsRound(source geom.Point) (s starts) {
	var crossed []int
	for row := range startsAcross {
		for column := range startsAcross {
			shift := geom.Point{X: float64(column - 1), Y: float64(row - 1)}.Scale(startsApartM / l.cellM)
			probe, share := geom.Segment{A: source, B: source.Add(shift.Scale(2))}, 1.0
			crossed = l.index.Crossed(crossed[:0], probe)
			for _, wall := range crossed {
				share = min(share, probe.ShareAt(l.walls[wall]))
			}
			s[row][column] = source.Add(shift.Scale(share))
		}
	}
	return s
}

func (l *Lattice) startOf(s *starts, node int) geom.Point {
	return s[node/l.columns%startsAcross][node%l.columns%startsAcross]
}

// softLosses returns the loss on the straight path to each node from its start.
func (l *Lattice) softLosses(source geom.Point, wallsDB []float64, shape *Shape) []float32 {
	lossesDB := make([]float32, l.Nodes())
	served := sheet{columns: l.columns / startsAcross, rows: l.rows / startsAcross}
	served.sumsDB = make([]float64, served.columns*served.rows)
	factors, curve := shape.BandFactors(), remembered{curve: shape.SoftDB}
	for firstRow, line := range l.startsRound(source) {
		for firstColumn, start := range line {
			served.source = start.Sub(geom.Point{X: float64(firstColumn), Y: float64(firstRow)}).Scale(1.0 / startsAcross)
			clear(served.sumsDB)
			for i, wall := range l.walls {
				a, b := wall.A.Sub(start), wall.B.Sub(start)
				if wallsDB[i] == 0 || math.Abs(a.Cross(b)) <= geom.ToleranceM*wall.Length() {
					continue
				}
				eachBand(a.Scale(1.0/startsAcross), b.Scale(1.0/startsAcross), func(a, b geom.Point, band int) {
					served.shade(a, b, 1, wallsDB[i]*factors[band])
					served.shade(geom.Point{X: a.X, Y: -a.Y}, geom.Point{X: b.X, Y: -b.Y}, -1, wallsDB[i]*factors[band])
				})
			}
			for row := range served.rows {
				node, sumDB := (firstRow+row*startsAcross)*l.columns+firstColumn, 0.0
				for column, changeDB := range served.sumsDB[row*served.columns:][:served.columns] {
					sumDB += changeDB
					lossesDB[node+column*startsAcross] = curve.of(sumDB)
				}
			}
		}
	}
	return lossesDB
}

// remembered works a curve out once for each run of equal sums.
type remembered struct {
	curve  func(float64) float64
	sumDB  float64
	lossDB float32
}

func (r *remembered) of(sumDB float64) float32 {
	if sumDB != r.sumDB {
		r.sumDB, r.lossDB = sumDB, float32(r.curve(sumDB))
	}
	return r.lossDB
}

// sheet is the nodes that one start serves, as a grid of their own. It casts no rays: a wall's shadow meets each
// row in one run, so its loss is added where the run starts and taken off where it ends.
type sheet struct {
	columns, rows int
	source        geom.Point
	sumsDB        []float64 // how the sum changes along each row
}

// shade marks a wall's shadow on the rows above the source, or with a direction of -1 on those below. The ends
// a and b are relative to the source, with y measured in that direction.
func (s *sheet) shade(a, b geom.Point, direction int, lossDB float64) {
	const level = 1e-9 // a row or a wall end that is level with the source counts as this far from it
	if b.Y < a.Y {
		a, b = b, a
	}
	if b.Y <= level {
		return
	}
	xAt := func(y float64) float64 { return a.X + (b.X-a.X)*(y-a.Y)/(b.Y-a.Y) }
	nearSlope, farSlope := a.X/a.Y, b.X/b.Y
	if a.Y < level {
		nearSlope = xAt(level) / level
	}
	row := int(math.Ceil(s.source.Y + max(a.Y, 0)))
	if direction < 0 {
		row = int(math.Ceil(s.source.Y-max(a.Y, 0))) - 1
	}
	for ; row >= 0 && row < s.rows; row += direction {
		y := max(math.Abs(float64(row)-s.source.Y), 2*level)
		left, right := nearSlope*y, farSlope*y
		if y < b.Y {
			right = xAt(y)
		}
		if right < left {
			left, right = right, left
		}
		first, past := s.columnAfter(s.source.X+left), s.columnAfter(s.source.X+right)
		if first == past {
			continue
		}
		s.sumsDB[row*s.columns+first] += lossDB
		if past < s.columns {
			s.sumsDB[row*s.columns+past] -= lossDB
		}
	}
}

func (s *sheet) columnAfter(x float64) int {
	switch {
	case x >= float64(s.columns-1):
		return s.columns
	case x >= 0:
		return int(x) + 1
	}
	return 0
}
