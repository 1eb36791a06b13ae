package geom

import (
	"math"
	"slices"
)

// Index files segments in a grid, to find those near a path or a point without testing them all.
// It is safe for concurrent use.
type Index struct {
	segments      []Segment
	origin        Point
	cellM         float64
	columns, rows int
	starts        []int32 // cell c holds members[starts[c]:starts[c+1]]; cells run up each column in turn
	members       []int32
}

// NewIndex indexes the segments, which must not change afterwards.
func NewIndex(segments []Segment) *Index {
	x := &Index{segments: segments}
	if len(segments) == 0 {
		return x
	}
	box := BoxOf(segments).Pad(0.01)
	size, count := box.Size(), float64(len(segments))
	x.origin = box.Min
	x.cellM = max(math.Sqrt(size.X*size.Y/count), max(size.X, size.Y)/count)
	x.columns, x.rows = int(size.X/x.cellM)+1, int(size.Y/x.cellM)+1
	x.starts = make([]int32, x.columns*x.rows+1)
	eachCell := func(visit func(cell, segment int)) {
		for i, s := range segments {
			x.eachRun(s, 2*ToleranceM, func(first, last int) {
				for cell := first; cell <= last; cell++ {
					visit(cell, i)
				}
			})
		}
	}
	eachCell(func(cell, _ int) { x.starts[cell+1]++ })
	for cell := 1; cell < len(x.starts); cell++ {
		x.starts[cell] += x.starts[cell-1]
	}
	x.members = make([]int32, x.starts[len(x.starts)-1])
	next := slices.Clone(x.starts)
	eachCell(func(cell, segment int) {
		x.members[next[cell]] = int32(segment)
		next[cell]++
	})
	return x
}

// Crossed gives exactly what the function Crossed gives for the indexed segments.
func (x *Index) Crossed(dst []int, path Segment) []int {
	ray := newRay(path, dst)
	x.eachRun(path, 2*ToleranceM, func(first, last int) {
		for _, i := range x.members[x.starts[first]:x.starts[last+1]] {
			ray.test(int(i), &x.segments[i])
		}
	})
	// A wall is met once in each cell that it shares with the path.
	ray.left, ray.right = distinct(ray.left), distinct(ray.right)
	all := ray.finish()
	return all[:len(dst)+len(slices.Compact(all[len(dst):]))]
}

// Near appends to dst, in rising order, the index of each segment within radiusM of p.
func (x *Index) Near(dst []int, p Point, radiusM float64) []int {
	return x.collect(dst, Segment{p, p}, radiusM, func(s Segment) bool { return s.Distance(p) <= radiusM })
}

func (x *Index) collect(dst []int, around Segment, marginM float64, wanted func(Segment) bool) []int {
	kept := len(dst)
	x.eachRun(around, marginM, func(first, last int) {
		for _, i := range x.members[x.starts[first]:x.starts[last+1]] {
			if wanted(x.segments[i]) {
				dst = append(dst, int(i))
			}
		}
	})
	return dst[:kept+len(distinct(dst[kept:]))]
}

func distinct(indices []int) []int {
	slices.Sort(indices)
	return slices.Compact(indices)
}

// eachRun visits, a column at a time, the run of cells that holds everything within marginM of s.
func (x *Index) eachRun(s Segment, marginM float64, visit func(firstCell, lastCell int)) {
	if x.columns == 0 {
		return
	}
	a, b := s.A.Sub(x.origin).Scale(1/x.cellM), s.B.Sub(x.origin).Scale(1/x.cellM)
	if b.X < a.X {
		a, b = b, a
	}
	margin := marginM / x.cellM
	for column, last := clampCell(a.X-margin, x.columns), clampCell(b.X+margin, x.columns); column <= last; column++ {
		enter, leave := a.Y, b.Y
		if left := float64(column) - margin; left > a.X && left <= b.X {
			enter = a.Y + (b.Y-a.Y)*(left-a.X)/(b.X-a.X)
		}
		if right := float64(column+1) + margin; right < b.X && right >= a.X {
			leave = a.Y + (b.Y-a.Y)*(right-a.X)/(b.X-a.X)
		}
		if leave < enter {
			enter, leave = leave, enter
		}
		visit(column*x.rows+clampCell(enter-margin, x.rows), column*x.rows+clampCell(leave+margin, x.rows))
	}
}

func clampCell(at float64, cells int) int {
	switch {
	case at >= float64(cells):
		return cells - 1
	case at > 0:
		return int(at)
	}
	return 0
}
