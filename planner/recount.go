package planner

import (
	"context"
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/planner/internal/kernel"
)

// sample is one need on the grid that every reported figure comes from. It is finer than any that a search uses,
// and turned differently.
type sample struct {
	points    []geom.Point
	neededDBm []float64 // with any fixed margin
}

func (p *Planner) laySamples() []sample {
	const (
		perM2, leastOnFloor, mostInAll, onZone = 8, 40_000, 800_000, 10_000
		turn                                   = 0.7137
	)
	floorsM2, floors := 0.0, 0.0
	for i, need := range p.needs {
		if p.areas[i].Zone == "" {
			floorsM2, floors = floorsM2+need.AreaM2, floors+1
		}
	}
	samples := make([]sample, len(p.needs))
	parallel.For(len(samples), func(i int) {
		need, s := &p.needs[i], &samples[i]
		count := max(min(perM2, mostInAll/floorsM2)*need.AreaM2, leastOnFloor/math.Sqrt(floors))
		if p.areas[i].Zone != "" {
			count = max(onZone, min(perM2, mostInAll/floorsM2)*need.AreaM2)
		}
		if p.sigmaDB >= 2 {
			count /= 3 // a share that fades has no sharp edges to sample
		}
		s.points = need.Shape.Grid(math.Sqrt(need.AreaM2/count), turn)
		s.neededDBm = make([]float64, len(s.points))
		for n, at := range s.points {
			s.neededDBm[n] = need.LevelAtDBm(at)
		}
	})
	return samples
}

// share returns how much of the sample some levels serve.
func (s *sample) share(levelsDBm []float64, sigmaDB, gainDB float64) float64 {
	served := 0.0
	for i, levelDBm := range levelsDBm {
		served += kernel.ShareServed(levelDBm+gainDB-s.neededDBm[i], sigmaDB)
	}
	return served / float64(max(len(levelsDBm), 1))
}

// weakestDBm is the level under which an antenna adds nothing to a need's share.
func (p *Planner) weakestDBm(need int) float64 {
	levelDBm := p.needs[need].LevelDBm
	for _, part := range p.needs[need].Laxer {
		levelDBm = min(levelDBm, part.LevelDBm)
	}
	return levelDBm - 5*p.sigmaDB
}

// lit returns a field for each need that is exact wherever that matters to its share.
func (p *Planner) lit(ctx context.Context, sources []source) []*field {
	fields := make([]*field, len(p.needs))
	for i, s := range p.recount() {
		fields[i] = newField(p.needs[i].Floor, s.points)
		p.light(ctx, fields[i], sources, p.weakestDBm(i))
	}
	return fields
}

func (p *Planner) shares(fields []*field) []float64 {
	shares := make([]float64, len(fields))
	for i, s := range p.recount() {
		shares[i] = s.share(fields[i].levelsDBm, p.sigmaDB, 0)
	}
	return shares
}
