package grid

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	// areaSlack is how far a cell's area may be from the mean, so that cuts can follow the building.
	areaSlack = 0.12
	// A part of more cells, or of more cells times pieces, than these is cut by the rule of thumb alone.
	mostSearchedCells = 48
	mostSearchedWork  = 6000
	// tie keeps rounding from choosing between two cuts that are as good as each other.
	tie = 1e-6
)

// part is some of the area, and how many cells it is to become.
type part struct {
	shape  shape
	window piece // what the cuts so far leave of the polygon round the whole area
	cells  int
}

// cut puts cells cells behind a line at atM along a direction, and the rest beyond it.
type cut struct {
	along geom.Point
	atM   float64
	cells int
}

func (p part) divided(c cut) (behind, beyond part) {
	back := c.along.Scale(-1)
	return part{p.shape.clipped(c.along, c.atM), p.window.clipped(c.along, c.atM), c.cells},
		part{p.shape.clipped(back, -c.atM), p.window.clipped(back, -c.atM), p.cells - c.cells}
}

// cutter halves an area again and again with straight cuts that follow the building's walls.
type cutter struct {
	frames   []geom.Point
	meanM2   float64
	maxSideM float64 // 0: no limit
}

// cells cuts a part by the choices of choose.
func (c cutter) cells(p part, choose func(part) cut) []part {
	if p.cells == 1 {
		return []part{p}
	}
	if cells := c.lattice(p); cells != nil {
		return cells
	}
	behind, beyond := p.divided(choose(p))
	return append(c.cells(behind, choose), c.cells(beyond, choose)...)
}

// tightest returns the frame in which the box round a shape is smallest, and that box's size.
func (c cutter) tightest(s shape) (along, size geom.Point) {
	for i, frame := range c.frames {
		if box := s.boxAlong(frame).Size(); i == 0 || box.X*box.Y < size.X*size.Y*(1-tie) {
			along, size = frame, box
		}
	}
	return along, size
}

// byThumb cuts across the part's length, between two of the columns that nearly square cells would stand in.
func (c cutter) byThumb(p part) cut {
	along, size := c.lengthwise(p.shape)
	columns := min(max(int(math.Round(math.Sqrt(float64(p.cells)*size.X/size.Y))), 2), p.cells)
	cells := int(math.Round(float64(p.cells*(columns/2)) / float64(columns)))
	choices := c.cutsAt(profileOf(p.shape, along), along, p, cells)
	return choices[len(choices)-1]
}

// lengthwise is tightest, turned so that the box is no higher than it is long.
func (c cutter) lengthwise(s shape) (along, size geom.Point) {
	along, size = c.tightest(s)
	if size.Y > size.X*(1+tie) {
		return leftOf(along), geom.Point{X: size.Y, Y: size.X}
	}
	return along, size
}

// lattice cuts a rectangle into plain rows and columns. It returns nil for any other shape, or if they would be thin.
func (c cutter) lattice(p part) (cells []part) {
	const rectangleFill, longestRatio = 0.97, 2.01
	along, size := c.lengthwise(p.shape)
	columns, bestRatio := 0, longestRatio
	for n := 2; n <= p.cells; n++ {
		wideM, highM := size.X/float64(n), size.Y*float64(n)/float64(p.cells)
		if ratio := max(wideM/highM, highM/wideM); p.cells%n == 0 && ratio < bestRatio-tie && !c.tooLong(max(wideM, highM)) {
			columns, bestRatio = n, ratio
		}
	}
	if columns == 0 || p.shape.areaM2() < rectangleFill*size.X*size.Y {
		return nil
	}
	for _, column := range p.strips(along, columns) {
		cells = append(cells, column.strips(leftOf(along), column.cells)...)
	}
	return cells
}

// strips cuts a part into equal ones, side by side along a direction.
func (p part) strips(along geom.Point, count int) (strips []part) {
	widths, areaM2, cells := profileOf(p.shape, along), p.shape.areaM2(), p.cells/count
	for i := 1; i < count; i++ {
		var strip part
		strip, p = p.divided(cut{along, widths.reaching(areaM2 * float64(i) / float64(count)), cells})
		strips = append(strips, strip)
	}
	return append(strips, p)
}

func (c cutter) tooLong(sideM float64) bool {
	return c.maxSideM > 0 && sideM > c.maxSideM+geom.ToleranceM
}

// cutsAt gives the cut that shares a part's area exactly and, if there is one near it, the cut through a neck.
func (c cutter) cutsAt(widths profile, along geom.Point, p part, cells int) []cut {
	areaM2, behind, beyond := widths[len(widths)-1].areaM2, float64(cells), float64(p.cells-cells)
	cuts := []cut{{along, widths.reaching(areaM2 * behind / (behind + beyond)), cells}}
	smallM2, largeM2 := c.meanM2*(1-areaSlack), c.meanM2*(1+areaSlack)
	if atM, found := widths.neck(cuts[0].atM, max(behind*smallM2, areaM2-beyond*largeM2), min(behind*largeM2, areaM2-beyond*smallM2)); found {
		cuts = append(cuts, cut{along, atM, cells})
	}
	return cuts
}

// bySearch tries each cut, finishes it by the rule of thumb, and keeps the one whose cells are best: a rollout
// (Bertsekas, Tsitsiklis and Wu, Journal of Heuristics 3, 1997).
func (c cutter) bySearch(p part) cut {
	best := c.byThumb(p)
	if p.cells > mostSearchedCells || p.cells*len(p.shape) > mostSearchedWork {
		return best
	}
	bestCost := c.costAfter(p, best)
	for _, frame := range c.frames {
		for _, along := range []geom.Point{frame, leftOf(frame)} {
			widths := profileOf(p.shape, along)
			for cells := 1; cells < p.cells; cells++ {
				for _, choice := range c.cutsAt(widths, along, p, cells) {
					if cost := c.costAfter(p, choice); cost < bestCost-tie {
						best, bestCost = choice, cost
					}
				}
			}
		}
	}
	return best
}

func (c cutter) costAfter(p part, first cut) (cost float64) {
	p.window = nil
	behind, beyond := p.divided(first)
	for _, cell := range append(c.cells(behind, c.byThumb), c.cells(beyond, c.byThumb)...) {
		cost += c.cost(cell.shape)
	}
	return cost
}

// cost is 1 for a square of the mean area. It grows steeply for a cell that is thin, bent or in two places.
func (c cutter) cost(cell shape) float64 {
	const unevenWeight, tooLongCost = 30, 10
	_, size := c.tightest(cell)
	areaM2 := cell.areaM2()
	sprawl, uneven := size.Dot(size)/(2*areaM2), areaM2/c.meanM2-1
	cost := sprawl*sprawl + unevenWeight*uneven*uneven
	if c.tooLong(max(size.X, size.Y)) {
		cost += tooLongCost
	}
	return cost
}

// framesOf gives the ways in which most of a building's walls run, commonest first, each as a unit vector.
func framesOf(walls []geom.Segment) (frames []geom.Point) {
	const degrees, reach, mostFrames, leastShare = 90, 2, 3, 0.1
	var lengthM, longestM, angle [degrees]float64
	totalM := 0.0
	for _, wall := range walls {
		step := wall.B.Sub(wall.A)
		turn := math.Atan2(step.Y, step.X)
		turn -= math.Pi / 2 * math.Round(turn/(math.Pi/2))
		bin := (int(math.Round(turn*180/math.Pi)) + degrees) % degrees
		lengthM[bin], totalM = lengthM[bin]+step.Length(), totalM+step.Length()
		if step.Length() > longestM[bin] {
			longestM[bin], angle[bin] = step.Length(), turn
		}
	}
	for len(frames) < mostFrames {
		peak := 0
		for bin := range lengthM {
			if lengthM[bin] > lengthM[peak] {
				peak = bin
			}
		}
		nearM := 0.0
		for offset := -reach; offset <= reach; offset++ {
			bin := (peak + offset + degrees) % degrees
			nearM, lengthM[bin] = nearM+lengthM[bin], 0
		}
		if len(frames) > 0 && nearM <= leastShare*totalM {
			break
		}
		frames = append(frames, geom.Point{X: math.Cos(angle[peak]), Y: math.Sin(angle[peak])})
	}
	return frames
}
