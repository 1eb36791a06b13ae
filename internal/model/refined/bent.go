package refined

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// bentTree holds the cheapest route from one source to every node: the dominant path of Wölfle and Landstorfer.
type bentTree struct {
	lattice *Lattice
	source  geom.Point
	order   []int32 // the nodes reached, each after its parent
	arrival []int8  // the step that reached each node, or fromSource
	length  []int32 // of each route
	offsets [len(steps)]int
}

const fromSource = -1

// octile is the length of the shortest way along the lattice's eight directions.
func octile(p geom.Point) float64 {
	x, y := math.Abs(p.X), math.Abs(p.Y)
	if x < y {
		x, y = y, x
	}
	return x*axisCost + y*(diagonalCost-axisCost)
}

func stepCost(k int) int32 {
	if k < 4 {
		return axisCost
	}
	return diagonalCost
}

// bentFrom is Dijkstra's search with Dial's buckets. No step is cheaper than a bucket is wide, so the nodes in
// one need no sorting.
func (l *Lattice) bentFrom(source geom.Point) *bentTree {
	nodes := l.columns * l.rows
	t := &bentTree{lattice: l, source: source, order: make([]int32, 0, nodes), arrival: make([]int8, nodes), length: make([]int32, nodes)}
	for k, step := range steps {
		t.offsets[k] = step[1]*l.columns + step[0]
	}
	const settled = -1
	costs := make([]int32, nodes)
	for row := range l.rows {
		for column := range l.columns {
			costs[row*l.columns+column] = math.MaxInt32
			if row == 0 || column == 0 || row == l.rows-1 || column == l.columns-1 {
				costs[row*l.columns+column] = settled // a fence, to spare a bounds test at each step
			}
		}
	}
	queue := buckets{entries: make([]entry, 1, 2*nodes)}
	t.eachFirstNode(func(node int, hits []Hit) {
		t.arrival[node], t.length[node] = fromSource, int32(math.Round(octile(l.nodeAt(node).Sub(source))))
		costs[node] = t.length[node]
		for _, hit := range hits {
			costs[node] += l.wallCosts[hit.Wall()]
		}
		queue.push(node, costs[node])
	})
	for bucket := 0; bucket < len(queue.heads); bucket++ {
		for at := queue.heads[bucket]; at != 0; at = queue.entries[at].next {
			node := int(queue.entries[at].node)
			cost := costs[node]
			if cost == settled {
				continue
			}
			costs[node], t.order = settled, append(t.order, int32(node))
			for k, link := range l.links[node*len(steps):][:len(steps)] {
				next, nextCost := node+t.offsets[k], cost+stepCost(k)+l.crossings[link].cost
				if nextCost < costs[next] {
					costs[next], t.arrival[next], t.length[next] = nextCost, int8(k), t.length[node]+stepCost(k)
					queue.push(next, nextCost)
				}
			}
		}
	}
	return t
}

// buckets holds a linked list of nodes for each axisCost of cost. Entry 0 ends every list.
type buckets struct {
	heads   []int32
	entries []entry
}

type entry struct{ node, next int32 }

func (b *buckets) push(node int, cost int32) {
	bucket := int(cost / axisCost)
	for len(b.heads) <= bucket {
		b.heads = append(b.heads, 0)
	}
	b.entries = append(b.entries, entry{int32(node), b.heads[bucket]})
	b.heads[bucket] = int32(len(b.entries) - 1)
}

// eachFirstNode visits the nodes that are reached straight from the source. Two rings of them let a route
// leave in any direction without a detour.
func (t *bentTree) eachFirstNode(visit func(node int, hits []Hit)) {
	l := t.lattice
	var hits []Hit
	for row := int(t.source.Y) - 1; row <= int(t.source.Y)+2; row++ {
		for column := int(t.source.X) - 1; column <= int(t.source.X)+2; column++ {
			node := row*l.columns + column
			hits = l.straight(hits[:0], t.source, node)
			visit(node, hits)
		}
	}
}

func (l *Lattice) straight(dst []Hit, source geom.Point, node int) []Hit {
	var room [64]int
	to := l.nodeAt(node)
	crossed := l.index.Crossed(room[:0], geom.Segment{A: source, B: to})
	dst = slices.Grow(dst, len(crossed))
	for _, wall := range crossed {
		dst = append(dst, l.hit(wall, to.Sub(source)))
	}
	return dst
}

// lastLeg appends the walls between a node and the one before it, and returns that node or fromSource. A route's
// own steps have only eight directions, so a wall's angle is taken as the source sees it.
func (t *bentTree) lastLeg(dst []Hit, node int) (hits []Hit, parent int) {
	l, k := t.lattice, int(t.arrival[node])
	if k == fromSource {
		return l.straight(dst, t.source, node), fromSource
	}
	parent = node - t.offsets[k]
	for link := l.links[parent*len(steps)+k]; link != 0; link = l.crossings[link].rest {
		dst = append(dst, l.hit(int(l.crossings[link].wall), l.nodeAt(node).Sub(t.source)))
	}
	return dst, parent
}

// hits appends the walls on the route to a node.
func (t *bentTree) hits(dst []Hit, node int) []Hit {
	for node != fromSource {
		dst, node = t.lastLeg(dst, node)
	}
	return dst
}

// detourM returns how much longer the route to a node is than it would be with no walls.
func (t *bentTree) detourM(node int) float64 {
	extra := t.length[node] - int32(octile(t.lattice.nodeAt(node).Sub(t.source)))
	if extra <= 2 { // rounding
		return 0
	}
	return float64(extra) / axisCost * t.lattice.cellM
}

// sums returns the summed loss of the walls on the route to each node.
func (t *bentTree) sums(wallsDB []float64, factors [Bands]float64) []float64 {
	sumsDB := make([]float64, len(t.arrival))
	var hits []Hit
	for _, node := range t.order {
		var parent int
		hits, parent = t.lastLeg(hits[:0], int(node))
		if parent != fromSource {
			sumsDB[node] = sumsDB[parent]
		}
		for _, hit := range hits {
			sumsDB[node] += wallsDB[hit.Wall()] * factors[hit.Band()]
		}
	}
	return sumsDB
}
