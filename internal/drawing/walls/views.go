package walls

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/disjoint"
	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	longestTieM = 15
	corridorM   = 2.5
)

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
	lines = slices.DeleteFunc(lines, func(l line) bool { return l.role == other && l.Length() > longestTieM })
	groups := disjoint.New(len(lines))
	for _, held := range e.newGrid(lines).cells {
		for _, i := range held[1:] {
			groups.Unite(int(i), int(held[0]))
		}
	}
	return e.mergeViews(viewsOf(lines, groups.Members()), corridorM)
}

// mergeViews unites views that are no further apart than apartM.
func (e *effort) mergeViews(views []view, apartM float64) []view {
	for before := math.MaxInt; len(views) < before; {
		before = len(views)
		slices.SortStableFunc(views, func(a, b view) int { return cmp.Compare(b.wallM, a.wallM) })
		var merged []view
		for _, v := range views {
			if !e.spend(1 + len(merged)) {
				return views
			}
			at := slices.IndexFunc(merged, func(m view) bool { return overlap(m.box.Pad(apartM), v.box) })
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
