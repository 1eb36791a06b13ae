package grid

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// cornerM is how near two cells must come to touch, and the longest shared edge that is still only a corner.
const cornerM = 0.1

// Contact is how two cells meet.
type Contact int

// The contacts, from least to most.
const (
	Apart Contact = iota
	AtCorner
	AlongSide
)

// Meets says how two cells of a floor touch. Those that face each other across a yard are Apart.
func (c *Cell) Meets(other *Cell) Contact {
	if a, b := c.box.Pad(cornerM), other.box; a.Min.X > b.Max.X || b.Min.X > a.Max.X || a.Min.Y > b.Max.Y || b.Min.Y > a.Max.Y {
		return Apart
	}
	nearestM, sharedM := math.Inf(1), 0.0
	for _, p := range c.shape {
		for _, q := range other.shape {
			for i := range p {
				for j := range q {
					nearestM = min(nearestM, p.edge(i).Distance(q[j]), q.edge(j).Distance(p[i]))
					sharedM += overlapM(p.edge(i), q.edge(j))
				}
			}
		}
	}
	switch {
	case sharedM > cornerM:
		return AlongSide
	case nearestM <= cornerM:
		return AtCorner
	}
	return Apart
}

// overlapM is the length along which two segments lie on each other.
func overlapM(a, b geom.Segment) float64 {
	lengthM := a.Length()
	if lengthM < hairM {
		return 0
	}
	along := a.B.Sub(a.A).Scale(1 / lengthM)
	from, to := inFrame(b.A.Sub(a.A), along), inFrame(b.B.Sub(a.A), along)
	if max(math.Abs(from.Y), math.Abs(to.Y)) > hairM {
		return 0
	}
	return max(min(max(from.X, to.X), lengthM)-max(min(from.X, to.X), 0), 0)
}

// Edges returns the lines round the cell: where its Polygon runs over the floor, and where the floor's region ends.
func (c *Cell) Edges(region site.Region) (lines [][]site.Point) {
	for _, polygon := range slices.Concat([]site.Polygon{c.Polygon}, region.Outline, region.Holes) {
		var end geom.Point
		for i, edge := range c.stretchesOf(polygon) {
			if i == 0 || end.Distance(geom.Point(edge[0])) > hairM {
				lines = append(lines, []site.Point{edge[0]})
			}
			lines[len(lines)-1], end = append(lines[len(lines)-1], edge[1]), geom.Point(edge[1])
		}
	}
	return lines
}

// stretchesOf returns the parts of a polygon's sides that lie along the cell's shape.
func (c *Cell) stretchesOf(polygon site.Polygon) (edges [][2]site.Point) {
	for _, edge := range edgesOf(polygon) {
		var spans [][2]float64 // as shares of the edge
		for _, p := range c.shape {
			for i := range p {
				if overlapM(edge, p.edge(i)) > hairM {
					a, b := edge.A.Distance(edge.Nearest(p[i]))/edge.Length(), edge.A.Distance(edge.Nearest(p.edge(i).B))/edge.Length()
					spans = append(spans, [2]float64{min(a, b), max(a, b)})
				}
			}
		}
		slices.SortFunc(spans, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
		for i, span := range spans {
			if i == 0 || span[0] > spans[i-1][1]+hairM {
				edges = append(edges, [2]site.Point{site.Point(edge.At(span[0]))})
			}
			edges[len(edges)-1][1] = site.Point(edge.At(span[1]))
		}
	}
	return edges
}
