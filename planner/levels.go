package planner

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/chance"
	"github.com/wallfit/wallfit/surveys/site"
)

// Levels returns the strongest level at each point of the floor with that index, and the index of the antenna
// that gives it. With no antennas these are NoSignalDBm and -1. It is quick enough to follow a dragged antenna.
func (p *Planner) Levels(ctx context.Context, antennas []Antenna, floor int, points []site.Point) (levelsDBm []float64, servers []int, err error) {
	f, err := p.fieldAt(ctx, antennas, floor, points, 1, p.site.Target.LevelDBm)
	if err != nil {
		return nil, nil, err
	}
	levelsDBm, servers = make([]float64, len(points)), make([]int, len(points))
	for i := range points {
		levelsDBm[i], servers[i] = f.strongest(i).LevelDBm, f.strongest(i).Antenna
	}
	return levelsDBm, servers, nil
}

// Chances returns the chance, from 0 to 1, that any antenna reaches the target at each point of the floor with
// that index. In a zone with a level of its own, the target is that level.
func (p *Planner) Chances(ctx context.Context, antennas []Antenna, floor int, points []site.Point) ([]float64, error) {
	weakestDBm := math.Inf(1)
	for need := range p.needs {
		weakestDBm = min(weakestDBm, p.spanOf(need).weakestDBm)
	}
	f, err := p.fieldAt(ctx, antennas, floor, points, p.law.Depth(), weakestDBm)
	if err != nil {
		return nil, err
	}
	chances := make([]float64, len(points))
	eachRun(len(points), func(first, last int) {
		for i := first; i < last; i++ {
			chances[i] = p.law.Served(f.at(i), p.site.TargetAtDBm(floor, points[i])+p.marginDB, f.positions)
		}
	})
	return chances, nil
}

func (p *Planner) fieldAt(ctx context.Context, antennas []Antenna, floor int, points []site.Point, depth int, weakestDBm float64) (*field, error) {
	sources, err := p.sources(antennas)
	if err != nil {
		return nil, err
	}
	if floor < 0 || floor >= len(p.site.Floors) {
		return nil, fmt.Errorf("planner: there is no floor with index %d", floor)
	}
	at := make([]geom.Point, len(points))
	for i, point := range points {
		at[i] = geom.Point(point)
	}
	return p.fieldOf(ctx, sources, floor, at, depth, weakestDBm), ctx.Err()
}

// LevelsOf returns the level that one antenna gives at each place, on whatever floor and at whatever height.
func (p *Planner) LevelsOf(antenna Antenna, places []site.Place) ([]float64, error) {
	if err := p.check(antenna); err != nil {
		return nil, err
	}
	for _, place := range places {
		if _, err := p.locate(place); err != nil {
			return nil, err
		}
	}
	return p.predictor.LevelsDBm(p.sourceOf(antenna).Source, places), nil
}

// Serve says how each place is served.
func (p *Planner) Serve(ctx context.Context, antennas []Antenna, places []site.Place) ([]Service, error) {
	if len(antennas) == 0 {
		return nil, errors.New("there is no antenna to serve the points")
	}
	sources, err := p.sources(antennas)
	if err != nil {
		return nil, err
	}
	f := newField(0, make([]geom.Point, len(places)), p.law.Depth())
	for n, a := range antennas {
		levelsDBm, err := p.LevelsOf(a, places)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		f.positions = append(f.positions, p.positionOf(&sources[n]))
		for i, levelDBm := range levelsDBm {
			f.offer(i, chance.Offer{LevelDBm: max(levelDBm, NoSignalDBm+1), Antenna: n})
		}
	}
	services := make([]Service, len(places))
	for i, place := range places {
		floor, _ := p.locate(place) // LevelsOf has checked it
		place.Floor = p.site.Floors[floor].Name
		best := f.strongest(i)
		path := p.predictor.Path(sources[best.Antenna].Place, place)
		services[i] = Service{
			Place: place, Antenna: antennas[best.Antenna].ID, DistanceM: round(path.DistanceM, 2), Walls: []string{}, Floors: path.Floors,
			LevelDBm:      round(best.LevelDBm, 2),
			ServedPercent: round(100*p.law.Served(f.at(i), p.site.TargetAtDBm(floor, place.Point())+p.marginDB, f.positions), 2),
		}
		for _, wall := range path.Walls {
			services[i].Walls = append(services[i].Walls, p.site.Floors[wall.Floor].Walls[wall.Wall].Material)
		}
	}
	return services, nil
}
