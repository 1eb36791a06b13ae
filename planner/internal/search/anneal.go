package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/parallel"
)

// gumbel is noise which, added to each choice before the best is taken, gives a Boltzmann draw.
var gumbel = func() (noise [256]float64) {
	for i := range noise {
		noise[i] = -math.Log(-math.Log((float64(i) + 0.5) / float64(len(noise))))
	}
	return noise
}()

// chain is one run of annealing over the pool.
type chain struct {
	*cover
	random *rand.Rand
	chosen []*placed // each position that an antenna moved to
	found  []*placed // new positions that were worth keeping

	temperature float64
	highest     float64 // the worth, with its noise, of the best position so far in a step
}

// improve looks for a design of the same size that meets the needs on its board. Each round anneals over the
// board's pool, then probes round the results for better positions, which join the pool.
//
// Later rounds win back less and less, so it gives up when more than hope / rounds of the board is still wanted,
// or when several rounds have gained nothing.
func (j *joint) improve(start *cover, rounds int, hope float64) *cover {
	chains, idleRounds := j.style.chains, max(leastIdleRounds, min(len(start.design), largeAntennas)/antennasPerIdleRound)
	best, b, lastGain := start, start.board, 0
	designs := slices.Repeat([][]*placed{start.design}, chains)
	for round := 1; round <= rounds && best.short() > 0 && len(start.design) > 0 && j.ctx.Err() == nil; round++ {
		if j.Count != nil && len(start.design) <= fewAntennas {
			// With so few, a better design may need them all to move at once, so the worst chain starts afresh.
			designs[0] = b.pool.scrambled(b.cover(designs[0]), j.random)
		}
		runs := make([]*chain, chains)
		for i := range runs {
			runs[i] = &chain{random: rand.New(rand.NewPCG(j.random.Uint64(), 0))}
		}
		parallel.For(chains, func(i int) {
			runs[i].cover = b.cover(designs[i])
			j.anneal(runs[i], math.Ldexp(j.style.hot, -i)) // the better a chain has done, the cooler it runs
			j.probe(runs[i])
		})
		slices.SortStableFunc(runs, func(a, b *chain) int { return a.score() - b.score() })
		for i, run := range runs {
			b.stock(run.found)
			b.pool.credit(run.chosen)
			designs[i] = run.design
		}
		if last := runs[chains-1]; last.score() > best.score() {
			best, lastGain = last.cover, round
		}
		designs[chains-1] = best.design
		hopeless := float64(best.short()*round) > hope*float64(sum(b.totals))
		if hopeless || round-lastGain >= idleRounds {
			break
		}
	}
	return best
}

// deepen is for a design that nearly does, which is only the first that the coarse board was content with. Annealing
// goes on there to find its best. That board cannot tell the best designs apart, so the positions that annealing
// favours are then moved to the fine one, and compete again.
func (j *joint) deepen(seed, flown *cover) *cover {
	const favourites, hopePerRound = 40, 0.00075
	const stretch = 30 // asking for a thirtieth more keeps annealing going
	wanted := slices.Clone(j.coarse.wanted)
	for i := range wanted {
		j.coarse.wanted[i] = min(j.coarse.totals[i], wanted[i]+j.coarse.totals[i]/stretch)
	}
	clear(j.coarse.pool.credits)
	explored := j.fine.coverOf(antennasOf(j.improve(seed, j.style.exploreFor, 1).design))
	j.coarse.wanted = wanted
	j.fly(explored, everyOne(explored), j.Swarm.Iterations/2, func(int) bool { return explored.short() > 0 })
	j.fine.stock(slices.Concat(flown.design, explored.design))
	if explored.score() > flown.score() {
		flown = explored
	}
	if flown.short() == 0 {
		return flown
	}
	j.fine.stock(j.fine.placeAll(j.coarse.pool.favourites(favourites * len(seed.design))))
	return j.improve(flown, j.style.deepenFor, hopePerRound*float64(j.style.deepenFor))
}

// anneal lifts one antenna at a time and puts it down at a position of the pool, the better ones more likely.
func (j *joint) anneal(c *chain, heat float64) {
	const nearCells = 3
	steps, pool := int(j.style.steps*float64(len(c.design))), &c.board.pool
	if c.board == j.fine {
		steps = min(steps, mostFineSteps*len(c.design))
	}
	c.temperature = heat * wantedWorth * float64(sum(c.board.totals)-sum(c.board.given)) / float64(len(c.design))
	cooling := math.Pow(min(1, j.style.cold/heat), 1/float64(steps))
	for step := 0; step < steps && c.short() > 0 && (step%stepsPerContextCheck > 0 || j.ctx.Err() == nil); step++ {
		i := c.random.IntN(len(c.design))
		held := c.design[i]
		around := pool.cellOf(held.Floor, held.At)
		if step%stepsPerGapVisit == 0 {
			if floor, at, found := c.gap(c.random); found {
				around = pool.cellOf(floor, at)
			}
		}
		c.lift(held)
		c.highest = float64(c.gain(held)) + c.temperature*gumbel[uint8(c.random.Uint32())]
		for n := range nearCells {
			near := cell{around.floor, around.x + c.oneEitherWay(), around.y + c.oneEitherWay()}
			if n == 0 && len(j.Spots) > 1 { // the floors above and below share its work
				near.floor += c.oneEitherWay()
			}
			c.try(i, pool.cells[near], j.style.perCell, j.style.bias)
		}
		c.try(i, pool.all, j.style.anywhere, 1)
		if c.design[i] != held {
			c.chosen = append(c.chosen, c.design[i])
		}
		c.lay(c.design[i])
		c.temperature *= cooling
	}
}

func (c *chain) oneEitherWay() int32 { return c.random.Int32N(3) - 1 }

// try offers a lifted antenna some of the candidates: all if they are few, and else a draw.
func (c *chain) try(i int, candidates []*placed, most, bias int) {
	for n := range min(most, len(candidates)) {
		if len(candidates) > most {
			even := c.random.Float64()
			share := even
			for range bias - 1 {
				share *= even
			}
			n = int(share * float64(len(candidates)))
		}
		noise := c.temperature * gumbel[uint8(c.random.Uint32())]
		if float64(wantedWorth*candidates[n].bits)+noise <= c.highest {
			continue
		}
		if worth := float64(c.gain(candidates[n])) + noise; worth > c.highest && !c.holds(candidates[n].Antenna, i) {
			c.design[i], c.highest = candidates[n], worth
		}
	}
}

// noAntenna is an index of no antenna of a design.
const noAntenna = -1

// holds reports whether an antenna of the design, other than the one with that index, already stands there.
func (c *cover) holds(a Antenna, except int) bool {
	for i, p := range c.design {
		if p.At == a.At && p.Floor == a.Floor && i != except {
			return true
		}
	}
	return false
}

// probe tries new positions at all distances from each antenna, and moves it to any that is better.
func (j *joint) probe(c *chain) {
	const keptTenths = 9 // a position that is nearly as good may be better in other company
	const endCredit = 20 // where a chain ends counts for more than where it passed
	for i := 0; i < len(c.design) && c.short() > 0 && j.ctx.Err() == nil; i++ {
		c.lift(c.design[i])
		highest := c.gain(c.design[i])
		for range int(math.Ceil(j.style.probes)) {
			moved, ok := j.nudged(c.design[i].Antenna, j.spacingM*localStep, c.random)
			if !ok || c.board.pool.known[moved] || c.holds(moved, i) {
				continue
			}
			candidate := c.board.place(moved)
			gain := c.gain(candidate)
			if gain > highest*keptTenths/10 {
				c.found = append(c.found, candidate)
			}
			if gain > highest {
				c.design[i], highest = candidate, gain
			}
		}
		c.lay(c.design[i])
		c.chosen = append(c.chosen, slices.Repeat(c.design[i:i+1], endCredit)...)
	}
}

// scatter returns a step that is as likely to be of one order of size as another, up to about widthM.
func scatter(random *rand.Rand, widthM float64) geom.Point {
	return geom.Point{X: random.NormFloat64(), Y: random.NormFloat64()}.Scale(widthM * math.Exp2(-scatterSpan*random.Float64()))
}
