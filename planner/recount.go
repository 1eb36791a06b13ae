package planner

import (
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/model/chance"
)

// fadingSigmaDB is the σ from which a share has no sharp edges, so that fewer places sample it as well.
const fadingSigmaDB = 2

// sample is one need on the grid that every reported figure comes from. It is finer than any that a search uses,
// and turned differently.
type sample struct {
	points    []geom.Point
	neededDBm []float64 // with any fixed margin
}

func (p *Planner) laySamples() []sample {
	const (
		// A share of 95% on these is within about 0.03 point of that on a far finer grid.
		perM2, leastOnFloor, mostInAll, onZone = 8, 40_000, 800_000, 10_000
		fadingSaving                           = 3
		turn                                   = 0.7137
	)
	floorsM2, floors := p.floorsM2, float64(len(slices.DeleteFunc(slices.Clone(p.areas), func(a Area) bool { return a.Zone != "" })))
	samples := make([]sample, len(p.needs))
	parallel.For(len(samples), func(i int) {
		need, s := &p.needs[i], &samples[i]
		count := max(min(perM2, mostInAll/floorsM2)*need.AreaM2, leastOnFloor/math.Sqrt(floors))
		if p.areas[i].Zone != "" {
			count = max(onZone, min(perM2, mostInAll/floorsM2)*need.AreaM2)
		}
		if p.law.SigmaDB() >= fadingSigmaDB {
			count /= fadingSaving
		}
		s.points = need.Shape.Grid(math.Sqrt(need.AreaM2/count), turn)
		s.neededDBm = make([]float64, len(s.points))
		for n, at := range s.points {
			s.neededDBm[n] = need.LevelAtDBm(at)
		}
	})
	return samples
}

// share returns how much of the sample a field serves, with every level raised by gainDB.
func (s *sample) share(f *field, law chance.Law, gainDB float64) float64 {
	if law.SigmaDB() > 0 {
		return meanOver(len(s.points), func(i int) float64 { return law.Served(f.at(i), s.neededDBm[i]-gainDB, f.positions) })
	}
	served := 0
	for i, neededDBm := range s.neededDBm {
		if f.strongest(i).LevelDBm+gainDB >= neededDBm {
			served++
		}
	}
	return float64(served) / float64(max(len(s.points), 1))
}

// inHandDB returns how far every level could fall before a field's share is under the wanted one. It is negative
// if the levels must rise. The curve of the share is taken from some of the places, and shifted to pass through its
// known value.
func (s *sample) inHandDB(f *field, law chance.Law, share, wanted float64) float64 {
	const farthestDB, closeDB, enoughPlaces = 100, 0.02, 4000
	if stride := len(s.points)/enoughPlaces | 1; law.SigmaDB() > 0 && stride > 1 {
		indexes := f.where(func(i int) bool { return i%stride == 0 })
		f = f.part(indexes)
		some := &sample{points: f.points}
		for _, i := range indexes {
			some.neededDBm = append(some.neededDBm, s.neededDBm[i])
		}
		s = some
		if missed := 1 - share; missed > 0 && missed < 2*(1-wanted) && missed > (1-wanted)/2 {
			wanted = 1 - (1-wanted)*(1-s.share(f, law, 0))/missed
		}
	}
	holdsDB, failsDB := 0.0, float64(farthestDB)
	if s.share(f, law, 0) < wanted {
		holdsDB, failsDB = -farthestDB, 0
	}
	for failsDB-holdsDB > closeDB {
		if middleDB := (holdsDB + failsDB) / 2; s.share(f, law, -middleDB) >= wanted {
			holdsDB = middleDB
		} else {
			failsDB = middleDB
		}
	}
	return math.Floor(holdsDB*10) / 10
}

// spanOf returns the levels that can change a need's share.
func (p *Planner) spanOf(need int) span {
	const sureSigmas = 4.5 // a place is then missed three times in a million
	lowestDBm, sigmaDB := p.needs[need].LevelDBm, p.law.SigmaDB()
	for _, part := range p.needs[need].Laxer {
		lowestDBm = min(lowestDBm, part.LevelDBm)
	}
	return span{lowestDBm - chance.ReachSigmas*sigmaDB, p.needs[need].LevelDBm + sureSigmas*sigmaDB}
}

// lit returns a need's field, which is exact wherever that matters to its share.
func (p *Planner) lit(ctx context.Context, need int, sources []source) *field {
	f := newField(p.needs[need].Floor, p.recount()[need].points, p.law.Depth())
	p.light(ctx, f, sources, p.spanOf(need))
	return f
}

// shares returns what is served of each need of each band. The antennas must have been checked.
func (p *Planner) shares(ctx context.Context, antennas []Antenna) (shares []float64) {
	for _, band := range p.bands {
		sources := band.checkedSources(antennas)
		for need, s := range band.recount() {
			shares = append(shares, s.share(band.lit(ctx, need, sources), band.law, 0))
		}
	}
	return shares
}
