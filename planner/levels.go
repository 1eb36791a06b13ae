package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/planner/internal/kernel"
	"github.com/wallfit/wallfit/surveys/site"
)

// Levels returns the strongest level at each point of the floor with that index, and the index of the antenna
// that gives it. With no antennas these are NoSignalDBm and -1. It is quick enough to follow a dragged antenna.
func (p *Planner) Levels(ctx context.Context, antennas []Antenna, floor int, points []site.Point) (levelsDBm []float64, servers []int, err error) {
	sources, err := p.sources(antennas)
	if err != nil {
		return nil, nil, err
	}
	if floor < 0 || floor >= len(p.site.Floors) {
		return nil, nil, fmt.Errorf("planner: there is no floor with index %d", floor)
	}
	at := make([]geom.Point, len(points))
	for i, point := range points {
		at[i] = geom.Point(point)
	}
	f := p.fieldOf(ctx, sources, floor, at)
	return f.levelsDBm, f.servers, ctx.Err()
}

// Serve says how each place is served.
func (p *Planner) Serve(ctx context.Context, antennas []Antenna, places []site.Place) ([]Service, error) {
	sources, err := p.sources(antennas)
	if err != nil {
		return nil, err
	}
	if len(sources) == 0 {
		return nil, errors.New("there is no antenna to serve the points")
	}
	services := make([]Service, len(places))
	for i, place := range places {
		floor, err := p.locate(place)
		if err != nil {
			return nil, err
		}
		place.Floor = p.site.Floors[floor].Name
		services[i] = Service{Place: place, LevelDBm: math.Inf(-1)}
	}
	servers := make([]int, len(places))
	for n, s := range sources {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for i, lossDB := range p.predictor.LossesDB(s.place, places) {
			if s.EIRPDBm-lossDB > services[i].LevelDBm {
				services[i].LevelDBm, servers[i] = s.EIRPDBm-lossDB, n
			}
		}
	}
	for i := range services {
		s, path := &services[i], p.paths.Between(antennas[servers[i]].Place, places[i])
		s.Antenna, s.DistanceM, s.Floors, s.Walls = antennas[servers[i]].ID, round(path.DistanceM, 2), path.Floors, []string{}
		s.LevelDBm = round(s.LevelDBm, 2)
		for _, wall := range path.Walls {
			s.Walls = append(s.Walls, p.site.Floors[wall.Floor].Walls[wall.Wall].Material)
		}
	}
	return services, nil
}

// field is the strongest level so far at points of one floor, under the full model.
type field struct {
	floor     int
	points    []geom.Point
	levelsDBm []float64
	servers   []int
}

func newField(floor int, points []geom.Point) *field {
	return &field{floor, points, slices.Repeat([]float64{NoSignalDBm}, len(points)), slices.Repeat([]int{-1}, len(points))}
}

func (f *field) offer(i, server int, levelDBm float64) {
	if levelDBm > f.levelsDBm[i] {
		f.levelsDBm[i], f.servers[i] = levelDBm, server
	}
}

// subset returns the points that keep chooses, and their indexes.
func (f *field) subset(keep func(i int) bool) (part *field, indexes []int) {
	part = &field{floor: f.floor}
	for i := range f.points {
		if keep(i) {
			indexes, part.points = append(indexes, i), append(part.points, f.points[i])
			part.levelsDBm, part.servers = append(part.levelsDBm, f.levelsDBm[i]), append(part.servers, f.servers[i])
		}
	}
	return part, indexes
}

// fieldOf is exact everywhere. Most places are settled by the antennas that are near them, and only the rest
// need the long paths.
func (p *Planner) fieldOf(ctx context.Context, sources []source, floor int, points []geom.Point) *field {
	f := newField(floor, points)
	if len(sources) < 3 || p.predictor.Refinement != nil {
		p.light(ctx, f, sources, NoSignalDBm)
		return f
	}
	weakDBm := p.site.Target.LevelDBm
	p.light(ctx, f, sources, weakDBm)
	if weak, indexes := f.subset(func(i int) bool { return f.levelsDBm[i] < weakDBm }); len(indexes) > 0 {
		p.light(ctx, weak, sources, NoSignalDBm)
		for n, i := range indexes {
			f.offer(i, weak.servers[n], weak.levelsDBm[n])
		}
	}
	return f
}

// light adds antennas to a field. Where the result is under weakestDBm, the true level may be higher, but is
// under it too.
func (p *Planner) light(ctx context.Context, f *field, sources []source, weakestDBm float64) {
	const batch = 16
	var direct, others []int
	for i, s := range sources {
		if s.Floor == f.floor && p.predictor.Refinement == nil {
			direct = append(direct, i)
		} else {
			others = append(others, i)
		}
	}
	for some := range slices.Chunk(direct, batch) {
		if ctx.Err() != nil {
			return
		}
		aimed := make([]*kernel.Sectors, len(some))
		parallel.For(len(some), func(n int) {
			aimed[n] = p.sectors.Get().(*kernel.Sectors)
			aimed[n].Aim(f.floor, sources[some[n]].At, sources[some[n]].EIRPDBm-weakestDBm)
		})
		eachRun(len(f.points), func(first, last int) {
			for n, server := range some {
				for i := first; i < last; i++ {
					f.offer(i, server, sources[server].EIRPDBm-aimed[n].LossDB(f.points[i]))
				}
			}
		})
		for _, sectors := range aimed {
			p.sectors.Put(sectors)
		}
	}
	// Near floors come first, so that they rule out the far ones.
	apart := func(i int) int { return max(sources[i].Floor-f.floor, f.floor-sources[i].Floor) }
	slices.SortStableFunc(others, func(a, b int) int { return apart(a) - apart(b) })
	for some := range slices.Chunk(others, batch) {
		if p.predictor.Refinement != nil && len(f.points) > 0 {
			parallel.For(len(some), func(n int) { // the predictor keeps each one's sweep of the floor
				if s := sources[some[n]]; s.Floor == f.floor && ctx.Err() == nil {
					p.predictor.LossDB(s.place, s.place)
				}
			})
		}
		eachRun(len(f.points), func(first, last int) {
			if ctx.Err() == nil {
				p.lightPlainly(f, first, last, sources, some, weakestDBm)
			}
		})
	}
}

// lightPlainly asks the predictor, but not about an antenna that could not win even with no wall in the way.
func (p *Planner) lightPlainly(f *field, first, last int, sources []source, servers []int, weakestDBm float64) {
	slackDB := 0.0
	if p.predictor.Refinement != nil {
		slackDB = 20 // a refinement may find that a place has a gain
	}
	box := geom.EmptyBox()
	for _, at := range f.points[first:last] {
		box = box.Extend(at)
	}
	places, indexes := make([]site.Place, 0, last-first), make([]int, 0, last-first)
	for _, server := range servers {
		s := &sources[server]
		nearest := geom.Point{X: max(box.Min.X, min(box.Max.X, s.At.X)), Y: max(box.Min.Y, min(box.Max.Y, s.At.Y))}
		atBestDBm := s.EIRPDBm + slackDB - p.predictor.FloorsLossDB(max(s.Floor-f.floor, f.floor-s.Floor)) - p.predictor.DistanceLossDB(nearest.Distance(s.At))
		places, indexes = places[:0], indexes[:0]
		for i := first; i < last && atBestDBm >= weakestDBm; i++ {
			if atBestDBm > f.levelsDBm[i] {
				places, indexes = append(places, p.placeOf(f.floor, f.points[i])), append(indexes, i)
			}
		}
		if len(places) > 0 {
			for n, lossDB := range p.predictor.LossesDB(s.place, places) {
				f.offer(indexes[n], server, s.EIRPDBm-lossDB)
			}
		}
	}
}

// eachRun shares the indexes under n between the cores.
func eachRun(n int, work func(first, last int)) {
	const run = 128
	parallel.For((n+run-1)/run, func(i int) { work(i*run, min(n, (i+1)*run)) })
}
