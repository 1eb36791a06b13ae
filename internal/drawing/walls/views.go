package walls

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// partition is a union-find over indices.
type partition []int32

func newPartition(size int) partition {
	p := make(partition, size)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

func (p partition) root(i int) int {
	for int(p[i]) != i {
		p[i] = p[p[i]]
		i = int(p[i])
	}
	return i
}

func (p partition) unite(i, j int) { p[p.root(i)] = int32(p.root(j)) }

// view is one drawing on a sheet: a plan, an elevation, a detail or a legend.
type view struct {
	box   geom.Box // round its walls and openings
	wallM float64
	doors int
}

func overlap(a, b geom.Box) bool {
	return a.Min.X <= b.Max.X && b.Min.X <= a.Max.X && a.Min.Y <= b.Max.Y && b.Min.Y <= a.Max.Y
}

// views groups the walls that belong together, the largest group first. Paving, furniture and the like tie
// walls together too, but not strokes so long that they may be the sheet's frame.
func (e *effort) views(s sketch) []view {
	lines := slices.Clone(s.lines)
	for _, a := range s.arcs {
		if a.like.role != other {
			lines = append(lines, a.facets()...)
		}
	}
	const longestTieM = 15
	lines = slices.DeleteFunc(lines, func(l line) bool { return l.role == other && l.Length() > longestTieM })
	groups := newPartition(len(lines))
	for _, held := range e.newGrid(lines).cells {
		for _, i := range held[1:] {
			groups.unite(int(i), int(held[0]))
		}
	}
	var found []view
	indexOf := map[int]int{}
	for i, l := range lines {
		if l.role == other {
			continue
		}
		at, known := indexOf[groups.root(i)]
		if !known {
			at = len(found)
			indexOf[groups.root(i)], found = at, append(found, view{box: geom.EmptyBox()})
		}
		found[at].box = found[at].box.Extend(l.A).Extend(l.B)
		if l.role == wall {
			found[at].wallM += l.Length()
		}
	}
	return e.mergeViews(found)
}

// mergeViews unites views that are no more than a corridor apart.
func (e *effort) mergeViews(views []view) []view {
	const corridorM = 2.5
	for before := math.MaxInt; len(views) < before; {
		before = len(views)
		slices.SortStableFunc(views, func(a, b view) int { return cmp.Compare(b.wallM, a.wallM) })
		var merged []view
		for _, v := range views {
			if !e.spend(1 + len(merged)) {
				return views
			}
			at := slices.IndexFunc(merged, func(m view) bool { return overlap(m.box.Pad(corridorM), v.box) })
			if at < 0 {
				merged = append(merged, v)
				continue
			}
			merged[at].box, merged[at].wallM = merged[at].box.Extend(v.box.Min).Extend(v.box.Max), merged[at].wallM+v.wallM
		}
		views = merged
	}
	return views
}

// countDoors tells plans, which have door swings, from elevations and roofs.
func (e *effort) countDoors(views []view, s sketch) {
	swings, _ := e.findSwings(s.arcs, s.lines)
	for i := range views {
		for _, door := range swings {
			if views[i].box.Contains(door.hinge) {
				views[i].doors++
			}
		}
	}
}

// clip returns the part of a segment inside a box.
func clip(s geom.Segment, box geom.Box) (geom.Segment, bool) {
	if box.Contains(s.A) && box.Contains(s.B) {
		return s, true
	}
	middleY := (box.Min.Y + box.Max.Y) / 2
	axis := line{Segment: geom.Segment{A: geom.Point{X: box.Min.X, Y: middleY}, B: geom.Point{X: box.Max.X, Y: middleY}}}
	inside, ok := within(line{Segment: s}, axis, box.Size().Y/2, 0)
	s = line{Segment: s}.between(inside.fromM, inside.toM).Segment
	return s, ok && s.Length() > 0
}

// inside returns the part of a sketch whose strokes start in a box.
func (s sketch) inside(box geom.Box) sketch {
	s.lines = slices.DeleteFunc(s.lines, func(l line) bool { return !box.Contains(l.A) })
	s.arcs = slices.DeleteFunc(s.arcs, func(a arc) bool { return !box.Contains(a.A) })
	return s
}
