package search

import (
	"context"
	"math/rand/v2"

	"github.com/wallfit/wallfit/internal/base/parallel"
)

// Curves is how coverage depends on each choice. Its shares are of the floors in the first band, without regard to zones.
type Curves struct {
	ByCount   []float64 // from one antenna to two more than the result has
	ByPower   []float64 // by step
	Positions []Antenna
	Fitness   []float64 // by position
}

// NewCurves varies a result. If the context ends, they are incomplete.
func NewCurves(ctx context.Context, p *Problem, result Result) (curves Curves) {
	const positions, beyond = 3000, 2
	floors := *p
	floors.Needs, floors.Progress, floors.Count = p.floors(), func(string, float64) {}, new(max(1, len(result.Antennas)))
	floors.Bands = p.Bands[:1]
	j := &joint{Problem: &floors, ctx: ctx, random: rand.New(rand.NewPCG(p.Seed, curvesStream)), outOfReach: make([]bool, len(p.Needs))}
	j.prepare()
	for _, eirpDBm := range p.StepsDBm {
		curves.ByPower = append(curves.ByPower, j.fine.coverOf(atPower(result.Antennas, eirpDBm)).wholeShare())
	}
	for need := range j.Needs {
		j.coarse.want(need, 1)
	}
	c := j.coarse.coverOf(atPower(result.Antennas, p.topDBm()))
	j.coarse.pool.grow(c, func(int) bool { return len(c.design) < len(result.Antennas)+beyond })
	curves.ByCount = make([]float64, len(c.design))
	for len(c.design) > 0 && ctx.Err() == nil {
		c = j.improve(c, 1, 1)
		antennas := antennasOf(c.design)
		curves.ByCount[len(antennas)-1] = j.fine.coverOf(antennas).wholeShare()
		c.dropWeakest()
	}
	if count := len(result.Antennas); count > 0 && count <= len(curves.ByCount) {
		curves.ByCount[count-1] = max(curves.ByCount[count-1], curves.ByPower[len(p.StepsDBm)-1])
	}
	for i := 1; i < len(curves.ByCount); i++ {
		curves.ByCount[i] = max(curves.ByCount[i], curves.ByCount[i-1])
	}

	highestDBm := p.StepsDBm[0]
	for _, a := range result.Antennas {
		highestDBm = max(highestDBm, a.EIRPDBm)
	}
	curves.Positions = j.spread(positions)
	curves.Fitness = make([]float64, len(curves.Positions))
	parallel.For(len(curves.Positions), func(i int) {
		if curves.Positions[i].EIRPDBm = highestDBm; ctx.Err() == nil {
			curves.Fitness[i] = j.fine.alone(j.fine.place(curves.Positions[i]))
		}
	})
	return curves
}
