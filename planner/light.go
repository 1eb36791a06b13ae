package planner

import (
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/model/chance"
	"github.com/wallfit/wallfit/planner/internal/kernel"
	"github.com/wallfit/wallfit/surveys/site"
)

// span is the levels that matter. A field is exact within it; beyond either end, it is only sure to be beyond too.
type span struct{ weakestDBm, enoughDBm float64 }

func above(weakestDBm float64) span { return span{weakestDBm, math.Inf(1)} }

// fieldOf has the exact strongest level everywhere, and the others down to weakestDBm. Most places are settled by
// the antennas that are near them, and only the rest need the long paths.
func (p *Planner) fieldOf(ctx context.Context, sources []source, floor int, points []geom.Point, depth int, weakestDBm float64) *field {
	const few, deeperDB, passes = 3, 15, 3
	f := newField(floor, points, depth)
	if len(sources) < few || p.predictor.Refinement != nil {
		p.light(ctx, f, sources, above(NoSignalDBm))
		return f
	}
	p.light(ctx, f, sources, above(weakestDBm))
	for pass := 1; pass <= passes; pass++ {
		indexes := f.where(func(i int) bool { return f.strongest(i).LevelDBm < weakestDBm })
		if len(indexes) == 0 {
			break
		}
		weakestDBm -= deeperDB
		if pass == passes {
			weakestDBm = NoSignalDBm
		}
		weak := newField(floor, f.part(indexes).points, depth)
		p.light(ctx, weak, sources, above(weakestDBm))
		for n, i := range indexes {
			copy(f.at(i), weak.at(n))
		}
	}
	return f
}

// beacon is a source while it lights one floor.
type beacon struct {
	*source
	index int // among the field's antennas
	riseM float64
}

// light adds antennas to a field.
func (p *Planner) light(ctx context.Context, f *field, sources []source, levels span) {
	const batch = 16 // antennas whose sights are held at once
	if len(f.points) == 0 {
		return
	}
	box := boxOf(f.points)
	var beacons []beacon
	for i := range sources {
		b := beacon{&sources[i], len(f.positions), p.aboveM(sources[i].Place, f.floor)}
		f.positions = append(f.positions, p.positionOf(b.source))
		if p.atBestDBm(b, f.floor, box) >= levels.weakestDBm {
			beacons = append(beacons, b)
		}
	}
	// Near floors come first, so that they rule out the far ones.
	slices.SortStableFunc(beacons, func(a, b beacon) int { return floorsApart(a.floor, f.floor) - floorsApart(b.floor, f.floor) })
	for some := range slices.Chunk(beacons, batch) {
		switch {
		case ctx.Err() != nil:
			return
		case p.predictor.Refinement == nil:
			p.lightByKernel(f, some, levels)
		default:
			p.lightByPredictor(ctx, f, some, levels)
		}
	}
}

// atBestDBm is the most that an antenna could give in a box, with no wall in the way.
func (p *Planner) atBestDBm(b beacon, floor int, box geom.Box) float64 {
	const refinedGainDB = 20 // a refinement may find that a place has a gain
	nearest := geom.Point{X: max(box.Min.X, min(box.Max.X, b.X)), Y: max(box.Min.Y, min(box.Max.Y, b.Y))}
	distanceM := math.Hypot(nearest.Distance(b.at()), b.riseM)
	levelDBm := b.peakDBm - p.predictor.FloorsLossDB(floorsApart(b.floor, floor)) - p.predictor.DistanceLossDB(distanceM)
	if p.predictor.Refinement != nil {
		return levelDBm + refinedGainDB
	}
	return levelDBm
}

func (p *Planner) lightByKernel(f *field, beacons []beacon, levels span) {
	sights := make([]*kernel.Sight, len(beacons))
	parallel.For(len(beacons), func(n int) {
		b := beacons[n]
		sights[n] = p.sights.Get().(*kernel.Sight)
		sights[n].Aim(b.floor, b.at(), f.floor, b.riseM, b.peakDBm-levels.weakestDBm)
	})
	eachRun(len(f.points), func(first, last int) {
		box := boxOf(f.points[first:last])
		for n, b := range beacons {
			if !sights[n].MayReach(box) {
				continue
			}
			for i := first; i < last; i++ {
				if f.strongest(i).LevelDBm >= levels.enoughDBm {
					continue
				}
				barDBm := max(f.barDBm(i), levels.weakestDBm)
				levelDBm := b.peakDBm - sights[n].LossDB(f.points[i], b.peakDBm-barDBm)
				if levelDBm >= barDBm && b.Type != "" {
					levelDBm += p.predictor.GainDB(b.Source, p.placeOf(f.floor, f.points[i]))
				}
				f.offer(i, chance.Offer{LevelDBm: levelDBm, Antenna: b.index})
			}
		}
	})
	for _, sight := range sights {
		p.sights.Put(sight)
	}
}

// lightByPredictor asks the predictor, but not about an antenna that could not count even with no wall in the way.
func (p *Planner) lightByPredictor(ctx context.Context, f *field, beacons []beacon, levels span) {
	parallel.For(len(beacons), func(n int) { // the predictor keeps each one's sweep of the floor
		if b := beacons[n]; b.floor == f.floor && ctx.Err() == nil {
			p.predictor.LossDB(b.Place, b.Place)
		}
	})
	eachRun(len(f.points), func(first, last int) {
		box := boxOf(f.points[first:last])
		places, indexes := make([]site.Place, 0, last-first), make([]int, 0, last-first)
		for _, b := range beacons {
			atBestDBm := p.atBestDBm(b, f.floor, box)
			if atBestDBm < levels.weakestDBm || ctx.Err() != nil {
				continue
			}
			places, indexes = places[:0], indexes[:0]
			for i := first; i < last; i++ {
				if atBestDBm > f.barDBm(i) && f.strongest(i).LevelDBm < levels.enoughDBm {
					places, indexes = append(places, p.placeOf(f.floor, f.points[i])), append(indexes, i)
				}
			}
			if len(places) == 0 {
				continue
			}
			for n, levelDBm := range p.predictor.LevelsDBm(b.Source, places) {
				f.offer(indexes[n], chance.Offer{LevelDBm: levelDBm, Antenna: b.index})
			}
		}
	})
}

func floorsApart(a, b int) int { return max(a-b, b-a) }

func boxOf(points []geom.Point) geom.Box {
	box := geom.EmptyBox()
	for _, at := range points {
		box = box.Extend(at)
	}
	return box
}

// pointsPerRun is a patch of a few metres: small enough to rule an antenna out, and large enough to be worth a turn.
const pointsPerRun = 128

// eachRun shares the indexes under n between the cores.
func eachRun(n int, work func(first, last int)) {
	parallel.For((n+pointsPerRun-1)/pointsPerRun, func(i int) { work(i*pointsPerRun, min(n, (i+1)*pointsPerRun)) })
}

// meanOver returns the mean of a value over the indexes under n. It adds in the same order on any number of cores.
func meanOver(n int, value func(i int) float64) (mean float64) {
	sums := make([]float64, (n+pointsPerRun-1)/pointsPerRun)
	eachRun(n, func(first, last int) {
		sum := 0.0
		for i := first; i < last; i++ {
			sum += value(i)
		}
		sums[first/pointsPerRun] = sum
	})
	for _, sum := range sums {
		mean += sum
	}
	return mean / float64(max(n, 1))
}
