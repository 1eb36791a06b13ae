package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/words"
)

// joint searches from coarse to fine: annealing on a coarse board finds the count and seeds the swarm, the swarm
// settles positions and powers on a fine one, and Confirm has the last word.
type joint struct {
	*Problem
	ctx    context.Context
	random *rand.Rand
	result Result

	coarse, fine *board
	fineGrid     grid
	tooFew       *cover  // on the coarse board, the largest design that clearly failed
	spacingM     float64 // between neighbouring antennas, roughly
	style        style
	large        bool
	outOfReach   []bool // by need
}

// Joint places as few antennas as it can, then lowers their powers. If the context ends, it returns the best so far.
func Joint(ctx context.Context, p *Problem) Result {
	j := &joint{Problem: p, ctx: ctx, random: rand.New(rand.NewPCG(p.Seed, jointStream)), outOfReach: make([]bool, len(p.Needs))}
	if p.Count != nil && *p.Count == 0 || p.Count == nil && len(p.Installed) > 0 && j.missed(p.Confirm(nil)) == 0 {
		return j.result
	}
	j.prepare()
	ladder := j.descend()
	design, met := j.ascend(ladder)
	design = j.shrink(design, met)
	if met && sum(j.fine.wanted) > 0 {
		design = j.spare(design)
	}
	j.result.Antennas, j.result.Confirmed = antennasOf(design.design), met && !slices.Contains(j.outOfReach, true)
	return j.result
}

// biased reports whether the boards must be set by the full model before they can tell a count.
func (j *joint) biased() bool { return (j.Approximate || j.Cautious) && j.ctx.Err() == nil }

// prepare sizes the boards and the pool by how many antennas the site seems to need.
func (j *joint) prepare() {
	j.Progress("trying positions", 0)
	areaM2, expected := j.floorAreaM2(), j.expectedCount()
	j.style, j.large = styleFor(expected, len(j.Spots), j.sigmaDB())
	j.spacingM, expected = math.Sqrt(areaM2/expected), max(expected, leastExpected)
	s := j.style
	j.result.ReceiversPerM2 = min(s.coarsePerAntenna*expected, maxCoarse) * s.finePerCoarse / areaM2
	if given := j.Swarm.GridPerM2; given > 0 {
		j.result.ReceiversPerM2 = min(given, maxFine/areaM2)
	}
	j.coarse = j.newBoard(j.Needs, grid{j.result.ReceiversPerM2 / s.finePerCoarse, leastCoarse, s.coarseRays, coarseTurn + turnRange*j.random.Float64()})
	j.fineGrid = grid{j.result.ReceiversPerM2, leastFine, s.fineRays, fineTurn + turnRange*j.random.Float64()}
	j.fine = j.newBoard(j.Needs, j.fineGrid)
	j.coarse.pool.cellM, j.fine.pool.cellM = j.spacingM/cellsPerSpacing, j.spacingM/cellsPerSpacing
	j.coarse.stock(j.coarse.placeAll(j.coarse.withoutTwins(j.spread(min(poolPerAntenna*expected, maxPool)))))
	j.climb(j.coarse)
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
		points := spots.Spread(max(leastOnFloor, int(count*share)), j.random.Float64())
		if len(points) == 0 {
			points = spots.Spread(lastResortSpots, coarseTurn+turnRange/4)
		}
		for i, at := range points {
			antennas = append(antennas, j.Variants(Antenna{Floor: floor, At: at, EIRPDBm: j.topDBm()}, phaseOf(i))...)
		}
	}
	return antennas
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
		laid = len(j.coarse.pool.all)
		if all.short() == 0 || round == rounds || j.ctx.Err() != nil {
			break
		}
		var antennas []Antenna
		for range perRound {
			floor, gap, _ := all.gap(j.random)
			if at, ok := j.Spots[floor].Nearest(gap); ok {
				antennas = append(antennas, j.Variants(Antenna{Floor: floor, At: at, EIRPDBm: j.topDBm()}, phaseOf(len(antennas)))...)
			}
		}
		j.coarse.pool.add(j.coarse.placeAll(antennas))
	}
	// The last sliver of what can be had would cost more antennas than all the rest.
	const sharpSliver, fadingSliver = 0.005, 0.03
	forgone := sharpSliver
	if j.sigmaDB() > 0 {
		forgone = fadingSliver
	}
	for i := range j.Needs {
		j.outOfReach[i] = all.got[i] < j.coarse.wanted[i]
		if j.outOfReach[i] {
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
		return []*cover{j.improve(c, j.style.rounds, 1)}
	}
	useful := func(gain int) bool { return c.short() > 0 && gain > 0 }
	j.coarse.pool.grow(c, useful)
	if len(c.design)+len(j.Installed) == 0 { // nothing reaches the target anywhere, but a plan still shows how far off it is
		return []*cover{j.coarse.cover(j.central())}
	}
	if j.biased() {
		j.calibrate(c, j.Confirm(antennasOf(c.design)))
		j.coarse.pool.grow(c, useful)
	}
	ladder, greedy := []*cover{c}, len(c.design)
	for j.willDo(c) && len(c.design) > 1 && j.ctx.Err() == nil {
		saved := 1 - float64(len(c.design))/float64(greedy) // seldom more than a third
		j.Progress(words.Count(len(c.design), "antenna")+" will do; trying fewer", min(doneAfterDescent, doneAtDescent+2*saved))
		c = j.coarse.cover(c.design)
		for range 1 + len(c.design)/antennasPerExtraDrop {
			c.dropWeakest()
		}
		c = j.improve(c, j.style.rounds, j.style.hope)
		if j.biased() && (len(ladder) == 1 || c.short() > 0) {
			j.calibrate(c, j.Confirm(antennasOf(c.design)))
		}
		ladder = append(ladder, c)
	}
	if len(ladder) > 1 && !j.willDo(c) && (j.ctx.Err() != nil || j.large || float64(c.short()) > nearMiss*float64(sum(j.coarse.totals))) {
		j.tooFew = c
		return ladder[:len(ladder)-1]
	}
	return ladder
}

// willDo reports whether a design on the coarse board is worth going on from. Among a large site's many needs, some
// one is always a few receivers short, which the swarm makes good.
func (j *joint) willDo(c *cover) bool {
	return c.short() == 0 || j.large && c.furthestShort() <= nearMiss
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
