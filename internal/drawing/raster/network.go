package raster

import (
	"slices"

	"github.com/wallfit/wallfit/internal/base/disjoint"
	"github.com/wallfit/wallfit/internal/base/geom"
)

// network is a set of bars that can be searched by place.
type network struct {
	*sheet
	bars  []bar
	index *geom.Index
	meets [][2][]int // by bar and end: the other bars that it touches
}

func (s *sheet) newNetwork(bars []bar) network {
	if s.ctx.Err() != nil {
		bars = nil
	}
	n := network{s, bars, geom.NewIndex(segmentsOf(bars)), make([][2][]int, len(bars))}
	for i := range bars {
		n.meets[i] = [2][]int{n.meeting(i, 0), n.meeting(i, 1)}
	}
	return n
}

// touchM is the gap between two bars that still counts as a joint.
func (s *sheet) touchM() float64 { return s.atLeast(0.14, 2) }

// meeting lists the bars that an end of bar i touches, leaving out those that it only lies beside or starts from.
func (n network) meeting(i, end int) []int {
	b := n.bars[i]
	p, far := b.end(end), b.end(1-end)
	return slices.DeleteFunc(n.index.Near(nil, p, n.touchM()+n.atLeast(thickestM, 3)), func(j int) bool {
		other := n.bars[j]
		distanceM, reachM := other.Distance(p), other.thicknessM/2+n.touchM()
		if min(other.A.Distance(p), other.B.Distance(p)) < distanceM+n.grainM {
			reachM = max(reachM+b.thicknessM/4, 0.75*(other.thicknessM+b.thicknessM)) // round a corner
		}
		return j == i || distanceM > reachM || distanceM > other.Distance(far)+n.grainM/2
	})
}

// joints lists for each bar the others that it touches.
func (n network) joints() [][]int {
	joints := make([][]int, len(n.bars))
	for i := range n.bars {
		for _, j := range slices.Concat(n.meets[i][0], n.meets[i][1]) {
			joints[i], joints[j] = append(joints[i], j), append(joints[j], i)
		}
	}
	return joints
}

// grouped puts the bars that hang together in one set.
func (n network) grouped() disjoint.Sets {
	g := disjoint.New(len(n.bars))
	for i, others := range n.joints() {
		for _, j := range others {
			g.Unite(i, j)
		}
	}
	return g
}

// parts returns the sets of bars that hang together.
func (n network) parts() (parts [][]bar) {
	g, place := n.grouped(), map[int]int{}
	for i, b := range n.bars {
		at, known := place[g.Root(i)]
		if !known {
			at, place[g.Root(i)], parts = len(parts), len(parts), append(parts, nil)
		}
		parts[at] = append(parts[at], b)
	}
	return parts
}

// flanks reports whether the network has a bar on each side of this one, as it has for whatever is indoors.
func (n network) flanks(b bar) bool {
	const acrossM = 100
	a := geom.AxisOf(b.Segment)
	wallOn := func(side float64) bool {
		return len(n.index.Crossed(nil, geom.Segment{A: a.Point(b.Length()/2, side*thickestM), B: a.Point(b.Length()/2, side*acrossM)})) > 0
	}
	return wallOn(1) && wallOn(-1)
}

// clearOf returns other bars, less what runs along those of the network.
func (n network) clearOf(others []bar) (left []bar) {
	for _, b := range others {
		var beside []geom.Segment
		for _, j := range n.index.Along(nil, b.Segment, thickestM) {
			beside = append(beside, n.bars[j].runsBeside(b)...)
		}
		left = append(left, b.without(beside, n.atLeast(shortestFaceM, 2))...)
	}
	return left
}

// withoutLoose removes each bar that has a free end and may not, until none is left.
func (n network) withoutLoose(mayEndFree func(bar) bool) (kept []bar) {
	gone, queue, joints := make([]bool, len(n.bars)), indices(len(n.bars)), n.joints()
	held := func(others []int) bool { return slices.ContainsFunc(others, func(j int) bool { return !gone[j] }) }
	for ; len(queue) > 0; queue = queue[1:] {
		if i := queue[0]; !gone[i] && !mayEndFree(n.bars[i]) && (!held(n.meets[i][0]) || !held(n.meets[i][1])) {
			gone[i], queue = true, append(queue, joints[i]...)
		}
	}
	for i, b := range n.bars {
		if !gone[i] {
			kept = append(kept, b)
		}
	}
	return kept
}

func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}

// setLengthsM returns for each bar the length of all in its set.
func setLengthsM(g disjoint.Sets, bars []bar) []float64 {
	sumsM, lengthsM := make([]float64, len(g)), make([]float64, len(g))
	for i, b := range bars {
		sumsM[g.Root(i)] += b.Length()
	}
	for i := range bars {
		lengthsM[i] = sumsM[g.Root(i)]
	}
	return lengthsM
}
