package kernel

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// tree is a binary space partition of a floor's walls (Fuchs, Kedem and Naylor, 1980). From any point it yields
// them front to back, so a ray's losses arrive in order and whatever lies behind spent rays is never visited.
type tree struct {
	nodes     []node // the root is first
	pieces    []piece
	spareCuts int
}

type node struct {
	line
	box         geom.Box // round everything at and below the node
	size        int32    // how many pieces that is
	first, last int32    // the pieces that lie on the line
	below       [2]int32 // the nodes to the line's right and left; 0 if there is none
}

// piece is a wall, or the part of one that lies between the lines that cut it.
type piece struct {
	geom.Segment
	loss ticks
}

type line struct{ through, along geom.Point }

// leftM is how far p lies to the left of the line.
func (l line) leftM(p geom.Point) float64 { return l.along.Cross(p.Sub(l.through)) }

// onLineM lets a row of walls with rounded coordinates share one line.
const onLineM = 0.02

func newTree(floor Floor) *tree {
	var pieces []piece
	for i, wall := range floor.Walls {
		if loss := toTicks(floor.LossesDB[i]); loss > 0 {
			pieces = append(pieces, piece{wall, loss})
		}
	}
	t := &tree{spareCuts: 1000 + 4*len(pieces), nodes: make([]node, 0, len(pieces)), pieces: make([]piece, 0, len(pieces)*3/2)}
	t.grow(pieces)
	return t
}

func (t *tree) grow(pieces []piece) int32 {
	if len(pieces) == 0 {
		return 0
	}
	n := node{box: geom.EmptyBox(), size: int32(len(pieces)), first: int32(len(t.pieces))}
	for _, p := range pieces {
		n.box = n.box.Extend(p.A).Extend(p.B)
	}
	n.line = bestLine(pieces, n.box)
	right, left := pieces[:0], make([]piece, 0, len(pieces)/2)
	for _, p := range pieces {
		switch a, b := n.leftM(p.A), n.leftM(p.B); {
		case math.Abs(a) <= onLineM && math.Abs(b) <= onLineM:
			t.pieces = append(t.pieces, p)
		// A thicket of crossing walls uses up the cuts; after that, order is only roughly kept.
		case straddles(a, b) && t.spareCuts > 0:
			t.spareCuts--
			cut := p.At(a / (a - b))
			if a < 0 {
				p.A, p.B = p.B, p.A
			}
			left = append(left, piece{geom.Segment{A: p.A, B: cut}, p.loss})
			right = append(right, piece{geom.Segment{A: cut, B: p.B}, p.loss})
		case a+b > 0:
			left = append(left, p)
		default:
			right = append(right, p)
		}
	}
	n.last = int32(len(t.pieces))
	at := int32(len(t.nodes))
	t.nodes = append(t.nodes, n)
	below := [2]int32{t.grow(right), t.grow(left)}
	t.nodes[at].below = below
	return at
}

func straddles(aM, bM float64) bool {
	return aM > onLineM && bM < -onLineM || aM < -onLineM && bM > onLineM
}

// bestLine tries the lines of a few walls. Among many walls it also tries halving the box, as no wall of a curved
// front has others on both sides.
func bestLine(pieces []piece, box geom.Box) line {
	const tries, judged, many = 5, 48, 32
	best, bestCost := line{}, math.MaxInt
	try := func(l line, mustPart bool) {
		var left, right, cut int
		for i := 0; i < len(pieces); i += 1 + len(pieces)/judged {
			switch a, b := l.leftM(pieces[i].A), l.leftM(pieces[i].B); {
			case straddles(a, b):
				cut++
			case a+b > 2*onLineM:
				left++
			case a+b < -2*onLineM:
				right++
			}
		}
		if cost := max(left, right) + 3*cut; cost < bestCost && (!mustPart || min(left, right) > 0) {
			best, bestCost = l, cost
		}
	}
	for i := range min(tries, len(pieces)) {
		p := pieces[(2*i+1)*len(pieces)/(2*min(tries, len(pieces)))]
		try(line{p.A, p.B.Sub(p.A).Scale(1 / p.Length())}, false)
	}
	if len(pieces) > many {
		along := geom.Point{X: 1}
		if size := box.Size(); size.X > size.Y {
			along = geom.Point{Y: 1}
		}
		try(line{box.Min.Add(box.Max).Scale(0.5), along}, true)
	}
	return best
}
