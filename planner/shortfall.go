package planner

import (
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// shortfall names an area that misses its target, and the heart of its largest gap.
func (p *Planner) shortfall(a Area, s sample, f *field) string {
	name := fmt.Sprintf("floor %q", a.Floor)
	if a.Zone != "" {
		name = fmt.Sprintf("zone %q on %s", a.Zone, name)
	}
	text := fmt.Sprintf("%s gets %g dBm%s over %.2f%% of its area, and needs %g%%", name, a.TargetLevelDBm, p.during(), a.CoveragePercent, a.TargetPercent)
	at, found := heart(f.points, a.AreaM2, func(i int) float64 { return 1 - p.law.Served(f.at(i), s.neededDBm[i], f.positions) })
	if !found {
		return text
	}
	text += fmt.Sprintf("; the largest gap is round (%.1f, %.1f)", at.X, at.Y)
	if slices.ContainsFunc(p.site.Floors[f.floor].NoGo, func(g site.Polygon) bool { return g.Contains(site.Point(at)) }) {
		text += ", in a no-go zone"
	}
	return text
}

// heart returns a point in the middle of the square that holds the most weight.
func heart(points []geom.Point, areaM2 float64, weight func(i int) float64) (at geom.Point, found bool) {
	const squares = 30
	type tally struct {
		weight float64
		moment geom.Point
	}
	sideM, tallies := math.Sqrt(max(areaM2, 1e-4)/squares), map[[2]int]tally{}
	var most tally
	for i, p := range points {
		if w := weight(i); w > 0 {
			key := [2]int{int(math.Floor(p.X / sideM)), int(math.Floor(p.Y / sideM))}
			t := tally{tallies[key].weight + w, tallies[key].moment.Add(p.Scale(w))}
			if tallies[key] = t; t.weight > most.weight {
				most = t
			}
		}
	}
	if most.weight == 0 {
		return at, false
	}
	middle, least := most.moment.Scale(1/most.weight), math.Inf(1)
	for i, p := range points {
		if cost := p.Distance(middle) / weight(i); cost < least {
			at, least = p, cost
		}
	}
	return at, true
}
