package route

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	sameM       = 0.001
	mmPerM      = 1000
	unreachable = math.MaxInt32 / 4 // three may be added
)

// grid is every way that cable may take. Lengths are whole millimetres, so that equal routes tie exactly.
type grid struct {
	spots  []spot
	fields map[int][]int32
}

type spot struct {
	at    geom.Point
	floor int
	links []link
}

type link struct {
	to int
	mm int32
}

func (g *grid) add(at geom.Point, floor int) int {
	g.spots = append(g.spots, spot{at: at, floor: floor})
	return len(g.spots) - 1
}

func (g *grid) join(a, b int, lengthM float64) {
	mm := int32(max(1, min(math.Round(lengthM*mmPerM), unreachable)))
	g.spots[a].links = append(g.spots[a].links, link{b, mm})
	g.spots[b].links = append(g.spots[b].links, link{a, mm})
}

func (g *grid) joinLevel(a, b int) { g.join(a, b, g.spots[a].at.Distance(g.spots[b].at)) }

// layFloor adds the lines of one floor, and returns the spot of each terminal.
func (g *grid) layFloor(d *deck, floor int, terminals []geom.Point, mostLines int) []int {
	xs, ys := d.lines(terminals, mostLines)
	first, below := len(g.spots), slices.Repeat([]int{-1}, len(xs))
	for _, y := range ys {
		left := -1
		for i, x := range xs {
			here, at := -1, geom.Point{X: x, Y: y}
			if d.contains(at) {
				here = g.add(at, floor)
			}
			for _, other := range []int{left, below[i]} {
				if here < 0 || other < 0 {
					continue
				}
				if path := (geom.Segment{A: g.spots[other].at, B: at}); d.clear(path) && !d.inWall(path) {
					g.joinLevel(other, here)
				}
			}
			left, below[i] = here, here
		}
	}
	var crossings []int
	for i := first; i < len(g.spots); i++ {
		if len(g.spots[i].links) > 0 || len(g.spots) == first+1 {
			crossings = append(crossings, i)
		}
	}
	spots := make([]int, len(terminals))
	for i, at := range terminals {
		spots[i] = g.attach(d, floor, at, crossings)
	}
	return spots
}

// attach gives a terminal a spot. One that is off the lines gets a stub from the nearest crossing that it can see.
func (g *grid) attach(d *deck, floor int, at geom.Point, crossings []int) int {
	const mostTried = 32
	if len(crossings) == 0 {
		return g.add(at, floor)
	}
	nearer := func(a, b int) int { return cmp.Compare(g.spots[a].at.Distance(at), g.spots[b].at.Distance(at)) }
	nearest := slices.MinFunc(crossings, nearer)
	if g.spots[nearest].at.Distance(at) <= 2*sameM {
		return nearest
	}
	for _, from := range slices.SortedFunc(slices.Values(crossings), nearer)[:min(mostTried, len(crossings))] {
		start := g.spots[from].at
		for _, bend := range []geom.Point{{X: start.X, Y: at.Y}, {X: at.X, Y: start.Y}} {
			if d.clear(geom.Segment{A: start, B: bend}) && d.clear(geom.Segment{A: bend, B: at}) {
				return g.stub(from, bend, at)
			}
		}
	}
	return g.stub(nearest, geom.Point{X: at.X, Y: g.spots[nearest].at.Y}, at) // it is off the floor
}

func (g *grid) stub(from int, points ...geom.Point) int {
	for _, at := range points {
		if at.Distance(g.spots[from].at) > sameM {
			next := g.add(at, g.spots[from].floor)
			g.joinLevel(from, next)
			from = next
		}
	}
	return from
}

// field returns the length of the shortest way from a spot to every other, by Dijkstra's method.
func (g *grid) field(from int) []int32 {
	const mostKept = 32 << 20
	if known, found := g.fields[from]; found {
		return known
	}
	if g.fields == nil || len(g.fields)*len(g.spots) > mostKept {
		g.fields = map[int][]int32{}
	}
	mm := slices.Repeat([]int32{unreachable}, len(g.spots))
	mm[from] = 0
	for open := (&frontier{{from, 0}}); open.Len() > 0; {
		next := open.take()
		if next.mm > mm[next.to] {
			continue
		}
		for _, l := range g.spots[next.to].links {
			if next.mm+l.mm < mm[l.to] {
				mm[l.to] = next.mm + l.mm
				open.put(link{l.to, mm[l.to]})
			}
		}
	}
	g.fields[from] = mm
	return mm
}

// frontier is a heap of spots by their distance.
type frontier []link

func (f *frontier) Len() int           { return len(*f) }
func (f *frontier) Less(i, j int) bool { return (*f)[i].mm < (*f)[j].mm }
func (f *frontier) Swap(i, j int)      { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }

// Push and Pop pass no values, as boxing each would cost more than the search.
func (f *frontier) Push(any) {}
func (f *frontier) Pop() any { *f = (*f)[:len(*f)-1]; return nil }

func (f *frontier) put(l link) {
	*f = append(*f, l)
	heap.Push(f, nil)
}

func (f *frontier) take() link {
	nearest := (*f)[0]
	heap.Pop(f)
	return nearest
}

// way returns the ends and the bends of a shortest way, which goes straight on wherever it can.
func (g *grid) way(from, to int) []int {
	mm, corners := g.field(to), []int{from}
	var heading geom.Point
	for here := from; here != to; {
		next, nextHeading := -1, geom.Point{}
		for _, l := range g.spots[here].links {
			step := g.spots[l.to].at.Sub(g.spots[here].at)
			step = step.Scale(1 / max(step.Length(), sameM))
			if mm[l.to]+l.mm == mm[here] && (next < 0 || step.Dot(heading) > nextHeading.Dot(heading)) {
				next, nextHeading = l.to, step
			}
		}
		if straight := nextHeading.Dot(heading) > 0.5 && g.spots[next].floor == g.spots[here].floor; straight {
			corners = corners[:len(corners)-1]
		}
		if corners, heading = append(corners, next), nextHeading; g.spots[next].floor != g.spots[here].floor {
			heading = geom.Point{}
		}
		here = next
	}
	return corners
}
