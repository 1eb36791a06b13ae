package accept

import (
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

// samePointM allows for a table that rounds positions to a tenth of a metre.
const samePointM = 0.08

func samePoint(a, b site.Point) bool { return geom.Point(a).Distance(geom.Point(b)) <= samePointM }

// apartM is rounded, so that every computer breaks a tie the same way.
func apartM(a, b site.Point) float64 {
	return math.Round(geom.Point(a).Distance(geom.Point(b))*100) / 100
}

// stop is a cell on a route.
type stop struct {
	*Cell
	critical bool
}

// routeThrough follows the first grid, and takes in each point of the others where it adds least.
func routeThrough(grids []*Grid) (route []stop) {
	for i := range grids[0].Cells {
		route = append(route, stop{Cell: &grids[0].Cells[i]})
	}
	for _, g := range grids[1:] {
		for i := range g.Cells {
			route = slices.Insert(route, cheapestGap(route, g.Cells[i].At), stop{&g.Cells[i], true})
		}
	}
	return route
}

func cheapestGap(route []stop, at site.Point) (gap int) {
	leastM := math.Inf(1)
	for i, before := range route {
		detourM := apartM(before.At, at)
		if i+1 < len(route) {
			detourM += apartM(at, route[i+1].At) - apartM(before.At, route[i+1].At)
		}
		if detourM < leastM-rounding {
			gap, leastM = i+1, detourM
		}
	}
	return gap
}

// named numbers the cells along a route, and returns them. A point that two cells share is visited once.
func (l *Layout) named(route []stop, prefix string) (visits []*Cell) {
	counts := map[bool]int{}
	for _, s := range route {
		if twin := slices.IndexFunc(visits, func(c *Cell) bool { return s.critical && samePoint(c.At, s.At) }); twin >= 0 {
			s.Label, s.Name = visits[twin].Label, visits[twin].Name
			continue
		}
		counts[s.critical]++
		number := strconv.Itoa(counts[s.critical])
		if s.Label, s.Name = number, prefix+"C"+number; s.critical {
			s.Label, s.Name = "K"+number, "K"+number
		}
		if len(l.Floors) > 1 {
			s.Name = s.Floor + " " + s.Name
		}
		visits = append(visits, s.Cell)
	}
	return visits
}

// Route lists a floor's points, critical ones included, in the order to walk them.
func (f *Floor) Route() []*Cell { return f.route }

// RetestRoute is Route for the finer grid.
func (f *Floor) RetestRoute() (route []*Cell) {
	cells := f.Retest().Cells
	for i := range cells {
		route = append(route, &cells[i])
	}
	return route
}

// Route lists the points of every floor, from the bottom up.
func (l *Layout) Route() (route []*Cell) {
	for _, f := range l.Floors {
		route = append(route, f.route...)
	}
	return route
}

// WriteRoute writes points as a table that a walk can follow.
func WriteRoute(out io.Writer, route []*Cell) error {
	w := table.NewWriter(out)
	w.Write("point", "floor", "x", "y")
	for _, c := range route {
		w.Write(c.Name, c.Floor, table.FormatNumber(c.At.X), table.FormatNumber(c.At.Y))
	}
	return w.Flush()
}

// RetestRoute lists the finer grid's points on each floor that has earned a retest.
func (r *Result) RetestRoute() (route []*Cell) {
	for i, floor := range r.Layout.Floors {
		if slices.ContainsFunc(r.Floors, func(f *FloorResult) bool { return f.FloorIndex == i && f.First.Verdict == Retest }) {
			route = append(route, floor.RetestRoute()...)
		}
	}
	return route
}
