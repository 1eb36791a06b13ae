package kriging

import (
	"cmp"
	"slices"
)

const (
	maxNeighbours = 20
	leafSize      = 8
)

// tree is a k-d tree over polar coordinates, kept as a permutation: each range splits at its middle.
type tree struct {
	points []Point
	order  []int32
	axes   []uint8
}

func newTree(points []Point) *tree {
	t := &tree{points: points, order: make([]int32, len(points)), axes: make([]uint8, len(points))}
	for i := range t.order {
		t.order[i] = int32(i)
	}
	t.split(0, len(points))
	return t
}

func (t *tree) split(low, high int) {
	if high-low <= leafSize {
		return
	}
	members := t.order[low:high]
	axis, widest := 0, 0.0
	for candidate := range 3 {
		least := t.points[members[0]].polar[candidate]
		most := least
		for _, i := range members {
			least, most = min(least, t.points[i].polar[candidate]), max(most, t.points[i].polar[candidate])
		}
		if most-least > widest {
			axis, widest = candidate, most-least
		}
	}
	slices.SortFunc(members, func(a, b int32) int { return cmp.Compare(t.points[a].polar[axis], t.points[b].polar[axis]) })
	middle := (low + high) / 2
	t.axes[middle] = uint8(axis)
	t.split(low, middle)
	t.split(middle+1, high)
}

// search gathers the nearest of the points whose index is below before, nearest first.
type search struct {
	at            *Point
	before        int32
	wanted, count int
	found         [maxNeighbours]int32
	squared       [maxNeighbours]float64
}

func (t *tree) visit(s *search, low, high int) {
	if high-low <= leafSize {
		for _, i := range t.order[low:high] {
			s.offer(i, &t.points[i])
		}
		return
	}
	middle := (low + high) / 2
	pivot, axis := &t.points[t.order[middle]], t.axes[middle]
	gap := s.at.polar[axis] - pivot.polar[axis]
	near, far := [2]int{low, middle}, [2]int{middle + 1, high}
	if gap > 0 {
		near, far = far, near
	}
	t.visit(s, near[0], near[1])
	s.offer(t.order[middle], pivot)
	if s.count < s.wanted || gap*gap < s.squared[s.count-1] {
		t.visit(s, far[0], far[1])
	}
}

func (s *search) offer(index int32, p *Point) {
	if index >= s.before {
		return
	}
	squared := s.at.polarSquared(p)
	if s.count < s.wanted {
		s.count++
	} else if squared >= s.squared[s.count-1] {
		return
	}
	slot := s.count - 1
	for ; slot > 0 && s.squared[slot-1] > squared; slot-- {
		s.found[slot], s.squared[slot] = s.found[slot-1], s.squared[slot-1]
	}
	s.found[slot], s.squared[slot] = index, squared
}
