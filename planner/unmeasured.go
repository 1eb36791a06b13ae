package planner

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// leaning is a part of one floor that is served over one kind of path that was never measured.
type leaning struct {
	kind, floor   string
	areaM2        float64
	at            geom.Point
	throughFloors bool
}

func (p *Planner) leanings(sources []source, s sample, f *field, a Area) (leanings []leaning) {
	const asked = 3000
	if p.predictor.Measured == nil {
		return nil
	}
	stride := (len(f.points)/asked + 1) | 1 // odd, as points come in columns of eight
	kinds, throughFloors := map[string][]geom.Point{}, map[string]bool{}
	for i := 0; i < len(f.points); i += stride {
		if f.levelsDBm[i] >= s.neededDBm[i] {
			if kind := p.predictor.Unmeasured(sources[f.servers[i]].place, p.placeOf(f.floor, f.points[i])); kind != "" {
				kinds[kind] = append(kinds[kind], f.points[i])
				from := sources[f.servers[i]].Floor
				throughFloors[kind] = max(from-f.floor, f.floor-from) > p.predictor.Measured.Floors
			}
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		at, _ := heart(kinds[kind], a.AreaM2, func(int) float64 { return 1 })
		leanings = append(leanings, leaning{kind, a.Floor, a.AreaM2 * min(1, float64(len(kinds[kind])*stride)/float64(len(f.points))), at, throughFloors[kind]})
	}
	return leanings
}

func (p *Plan) warnOf(leanings []leaning, floorsM2 float64) {
	const worthSayingPercent = 1
	slices.SortStableFunc(leanings, func(a, b leaning) int { return cmp.Compare(b.areaM2, a.areaM2) })
	percents := map[string]float64{}
	for _, l := range leanings {
		percents[l.kind] += 100 * l.areaM2 / floorsM2
		p.UnmeasuredPercent += 100 * l.areaM2 / floorsM2
		if l.throughFloors {
			p.UnwalkedFloorsPercent += 100 * l.areaM2 / floorsM2
		}
	}
	p.UnmeasuredPercent, p.UnwalkedFloorsPercent = round(p.UnmeasuredPercent, 1), round(p.UnwalkedFloorsPercent, 1)
	for _, l := range leanings {
		if percents[l.kind] >= worthSayingPercent {
			p.Warnings = append(p.Warnings, fmt.Sprintf("%.0f%% of the area is served over paths %s, most of all round (%.1f, %.1f) on floor %q; measure there before you rely on it",
				percents[l.kind], l.kind, l.at.X, l.at.Y, l.floor))
			delete(percents, l.kind)
		}
	}
}
