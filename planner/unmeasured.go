package planner

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// leaning is a part of one floor that is served over one kind of path that was never measured.
type leaning struct {
	kind, floor string
	percent     float64 // of all the floors
	at          geom.Point
	through     obstacle
}

// obstacle is what a path goes through that no reading did.
type obstacle int

const (
	anyObstacle obstacle = iota // a path may also be just longer, or cross more walls
	unwalkedFloor
	unwalkedWall
)

func (p *Planner) obstacleBetween(from, to site.Place) obstacle {
	path, measured := p.predictor.Path(from, to), p.predictor.Measured
	unwalked := func(wall site.WallRef) bool {
		return !slices.Contains(measured.Materials, p.site.Floors[wall.Floor].Walls[wall.Wall].Material)
	}
	switch {
	case path.Floors > measured.Floors:
		return unwalkedFloor
	case slices.ContainsFunc(path.Walls, unwalked):
		return unwalkedWall
	}
	return anyObstacle
}

// leanings are those of one band.
type leanings struct{ unmeasured, outdoors []leaning }

const outdoorPaths = "through the open air from another part of the building"

func (l *leanings) add(more []leaning) {
	for _, one := range more {
		if one.kind == outdoorPaths {
			l.outdoors = append(l.outdoors, one)
		} else {
			l.unmeasured = append(l.unmeasured, one)
		}
	}
}

// keepWorse takes another band's leanings where they are larger. One through an unwalked floor or wall counts twice.
func (l *leanings) keepWorse(other leanings) {
	weight := func(all []leaning) float64 {
		return totalPercent(all, anyObstacle) + totalPercent(all, unwalkedFloor) + totalPercent(all, unwalkedWall)
	}
	if weight(other.unmeasured) > weight(l.unmeasured) {
		l.unmeasured = other.unmeasured
	}
	if weight(other.outdoors) > weight(l.outdoors) {
		l.outdoors = other.outdoors
	}
}

func totalPercent(all []leaning, through obstacle) (percent float64) {
	for _, l := range all {
		if through == anyObstacle || l.through == through {
			percent += l.percent
		}
	}
	return round(percent, 1)
}

func (p *Planner) leanings(sources []source, s sample, f *field, a Area) (leanings []leaning) {
	const asked = 3000
	stride := (len(f.points)/asked + 1) | 1 // odd, as points come in columns of eight
	kinds, obstacles := map[string][]geom.Point{}, map[string]obstacle{}
	for i := 0; i < len(f.points); i += stride {
		if f.strongest(i).LevelDBm < s.neededDBm[i] {
			continue
		}
		from, at := &sources[f.strongest(i).Antenna], f.points[i]
		if kind := p.predictor.Unmeasured(from.Place, p.placeOf(f.floor, at)); kind != "" {
			if len(kinds[kind]) == 0 {
				obstacles[kind] = p.obstacleBetween(from.Place, p.placeOf(f.floor, at))
			}
			kinds[kind] = append(kinds[kind], at)
		}
		if p.shell().IsLeftBy(geom.Segment{A: from.at(), B: at}, from.floor, f.floor) {
			kinds[outdoorPaths] = append(kinds[outdoorPaths], at)
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		at, _ := heart(kinds[kind], a.AreaM2, func(int) float64 { return 1 })
		share := min(1, float64(len(kinds[kind])*stride)/float64(len(f.points)))
		leanings = append(leanings, leaning{kind, a.Floor, 100 * share * a.AreaM2 / p.floorsM2, at, obstacles[kind]})
	}
	return leanings
}

func (p *Plan) warnOf(l leanings) {
	const worthSayingPercent = 1
	p.UnmeasuredPercent, p.OutdoorPercent = totalPercent(l.unmeasured, anyObstacle), totalPercent(l.outdoors, anyObstacle)
	p.UnwalkedFloorsPercent, p.UnwalkedWallsPercent = totalPercent(l.unmeasured, unwalkedFloor), totalPercent(l.unmeasured, unwalkedWall)
	all, percents := slices.Concat(l.unmeasured, l.outdoors), map[string]float64{}
	slices.SortStableFunc(all, func(a, b leaning) int { return cmp.Compare(b.percent, a.percent) })
	for _, l := range all {
		percents[l.kind] += l.percent
	}
	for _, l := range all {
		if percents[l.kind] >= worthSayingPercent {
			p.Warnings = append(p.Warnings, fmt.Sprintf("%.0f%% of the area is served over paths %s, most of all round (%.1f, %.1f) on floor %q; measure there before you rely on it",
				percents[l.kind], l.kind, l.at.X, l.at.Y, l.floor))
			delete(percents, l.kind)
		}
	}
}
