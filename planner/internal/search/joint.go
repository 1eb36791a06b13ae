package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const maxFine = 500_000 // receivers

// joint searches from coarse to fine: annealing on a coarse board finds the count and seeds the swarm, the swarm
// settles positions and powers on a fine one, and Confirm has the last word.
type joint struct {
	*Problem
	ctx    context.Context
	random *rand.Rand
	result Result

	coarse, fine *board
	fineGrid     grid
	spacingM     float64 // between neighbouring antennas, roughly
	effort       float64 // 1, or less on a very large site
	patience     float64 // for a near miss: more with many antennas, where it is more often made good; 0 on a very large site
	outOfReach   []bool  // by need
}

// Joint places as few antennas as it can, then lowers their powers. If the context ends, it returns the best so far.
func Joint(ctx context.Context, p *Problem) Result {
	j := &joint{Problem: p, ctx: ctx, random: rand.New(rand.NewPCG(p.Seed, 1)), outOfReach: make([]bool, len(p.Needs))}
	if p.Count != nil && *p.Count == 0 || p.Count == nil && len(p.Installed) > 0 && j.missed(p.Confirm(nil)) == 0 {
		return j.result
	}
	j.prepare()
	ladder := j.descend()
	design, met := j.ascend(ladder)
	if met && sum(j.fine.wanted) > 0 {
		design = j.trim(design)
	}
	j.result.Antennas, j.result.Confirmed = antennasOf(design.design), met && !slices.Contains(j.outOfReach, true)
	return j.result
}

// smooth reports whether shadowing has blurred the edges of coverage, which leaves few narrow peaks to hunt for.
func (j *joint) smooth() bool { return j.SigmaDB >= 3 }

// prepare sizes the boards and the pool by how many antennas the site seems to need.
func (j *joint) prepare() {
	const (
		coarsePerAntenna, poolPerAntenna = 500, 100
		maxCoarse, maxPool               = 60_000, 20_000
		fullEffortAntennas               = 30
	)
	j.Progress("trying positions", 0)
	areaM2, expected := j.floorAreaM2(), j.expectedCount()
	work := expected
	if len(j.Spots) > 1 {
		work *= 2 // each footprint reaches the floors above and below too
	}
	j.spacingM, j.effort = math.Sqrt(areaM2/expected), min(1, fullEffortAntennas/work)
	places := min(coarsePerAntenna*max(expected, 3), maxCoarse)
	if j.smooth() {
		places /= 3 // a share that fades is sampled well by fewer places
	}
	// A search learns to slip its rays through gaps, so the closer the contest, the more rays it needs.
	finePerCoarse, coarseRays, fineRays := 5.0, 256, 1024
	switch j.patience = max(1, min(3, expected/7)); {
	case j.effort < 1:
		j.patience, finePerCoarse, fineRays = 0, 3, 512
	case j.smooth():
		j.patience, coarseRays, fineRays = 1, 128, 256
	case j.patience > 2:
		fineRays = 2048
	}
	j.result.ReceiversPerM2 = places * finePerCoarse / areaM2
	if given := j.Swarm.GridPerM2; given > 0 {
		j.result.ReceiversPerM2 = min(given, maxFine/areaM2)
	}
	j.coarse = j.newBoard(j.Needs, grid{j.result.ReceiversPerM2 / finePerCoarse, 200, coarseRays, 0.2 + 0.4*j.random.Float64()})
	j.fineGrid = grid{j.result.ReceiversPerM2, 1000, fineRays, 0.95 + 0.4*j.random.Float64()}
	j.fine = j.newBoard(j.Needs, j.fineGrid)
	j.coarse.pool.cellM, j.fine.pool.cellM = j.spacingM/3, j.spacingM/3
	j.coarse.pool.add(j.coarse.placeAll(j.spread(min(poolPerAntenna*max(expected, 3), maxPool))))
	j.fillGaps()
}

// spread returns about count positions at full power, shared between the floors by their area.
func (j *joint) spread(count float64) (antennas []Antenna) {
	areaM2 := j.floorAreaM2()
	for floor, spots := range j.Spots {
		share := 0.0
		if at := slices.IndexFunc(j.Needs, func(n Need) bool { return n.Floor == floor }); at >= 0 {
			share = j.Needs[at].AreaM2 / areaM2
		}
		points := spots.Spread(max(8, int(count*share)), j.random.Float64())
		if len(points) == 0 {
			points = spots.Spread(4000, 0.3)
		}
		for _, at := range points {
			antennas = append(antennas, Antenna{floor, at, j.topDBm()})
		}
	}
	return antennas
}

// expectedCount guesses the count from what a few well-placed antennas serve.
func (j *joint) expectedCount() float64 {
	const overlap = 1.3
	b := j.newBoard(j.floors(), grid{3000 / j.floorAreaM2(), 100, 128, 0.4})
	shares := []float64{0}
	for _, p := range b.placeAll(j.spread(32)) {
		shares = append(shares, b.alone(p))
	}
	slices.Sort(shares)
	expected := min(overlap/shares[len(shares)*3/4], MaxAntennas)
	if j.Count != nil {
		return max(min(expected, 4*float64(*j.Count)), float64(*j.Count))
	}
	return expected
}

// fillGaps adds positions for places that none in the pool serves. A need that is still short is out of reach,
// and is then wanted only as far as it can be had.
func (j *joint) fillGaps() {
	const rounds, perRound = 12, 100
	all, laid := j.coarse.cover(nil), 0
	for round := 0; ; round++ {
		for _, p := range j.coarse.pool.all[laid:] {
			all.mark(p)
		}
		if laid = len(j.coarse.pool.all); all.short() == 0 || round == rounds || j.ctx.Err() != nil {
			break
		}
		var antennas []Antenna
		for range perRound {
			floor, gap, _ := all.gap(j.random)
			if at, ok := j.Spots[floor].Nearest(gap); ok {
				antennas = append(antennas, Antenna{floor, at, j.topDBm()})
			}
		}
		j.coarse.pool.add(j.coarse.placeAll(antennas))
	}
	// The last sliver of what can be had would cost more antennas than all the rest.
	forgone := 0.005
	if j.SigmaDB > 0 {
		forgone = 0.03
	}
	for i := range j.Needs {
		if j.outOfReach[i] = all.got[i] < j.coarse.wanted[i]; j.outOfReach[i] {
			j.coarse.want(i, all.share(i)*(1-forgone))
			j.fine.want(i, all.share(i)*(1-forgone))
		}
	}
}

// descend covers the coarse board greedily, then drops one antenna and repairs for as long as that works.
// It returns the designs from the largest to the smallest, which may be a little short.
func (j *joint) descend() []*cover {
	c := j.coarse.cover(nil)
	if j.Count != nil {
		j.coarse.pool.grow(c, func(int) bool { return len(c.design) < *j.Count })
		return []*cover{j.improve(c, maxRounds, 1)}
	}
	useful := func(gain int) bool { return c.short() > 0 && gain > 0 }
	j.coarse.pool.grow(c, useful)
	if len(c.design)+len(j.Installed) == 0 { // nothing reaches the target anywhere, but a plan still shows how far off it is
		return []*cover{j.coarse.cover(j.central())}
	}
	if j.Approximate && j.ctx.Err() == nil {
		j.calibrate(c, j.Confirm(antennasOf(c.design)))
		j.coarse.pool.grow(c, useful)
	}
	hope := hopeShare
	if j.smooth() {
		hope /= 3
	}
	ladder, greedy := []*cover{c}, len(c.design)
	for c.short() == 0 && len(c.design) > 1 && j.ctx.Err() == nil {
		j.Progress(fmt.Sprintf("%d antennas will do; trying fewer", len(c.design)), min(0.7, 0.1+2*(1-float64(len(c.design))/float64(greedy))))
		c = j.coarse.cover(c.design)
		for range 1 + len(c.design)/100 {
			c.dropWeakest()
		}
		c = j.improve(c, max(3, int(maxRounds*j.effort)), hope)
		ladder = append(ladder, c)
	}
	const nearMiss = 0.004
	if len(ladder) > 1 && c.short() > 0 && (j.ctx.Err() != nil || float64(c.short()) > nearMiss*float64(sum(j.coarse.totals))) {
		return ladder[:len(ladder)-1]
	}
	return ladder
}

// central returns the position of the pool that is nearest to the middle of them all, if there is any.
func (j *joint) central() []*placed {
	all := j.coarse.pool.all
	if len(all) == 0 {
		return nil
	}
	var middle geom.Point
	for _, p := range all {
		middle = middle.Add(p.At.Scale(1 / float64(len(all))))
	}
	return []*placed{slices.MinFunc(all, func(a, b *placed) int { return cmp.Compare(a.At.Distance(middle), b.At.Distance(middle)) })}
}
