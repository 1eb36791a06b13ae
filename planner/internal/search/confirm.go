package search

import (
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
)

// ascend returns the smallest design that the swarm can bring to pass Confirm.
func (j *joint) ascend(ladder []*cover) (c *cover, met bool) {
	const extraTries = 6
	for try := 0; ; try++ {
		var seed *cover
		if try == 0 || try < len(ladder) && !j.Approximate {
			seed = ladder[len(ladder)-1-try]
		} else {
			seed = j.coarse.coverOf(antennasOf(c.design))
			j.coarse.pool.grow(seed, func(gain int) bool {
				return gain > 0 && len(seed.design) <= len(c.design)+len(c.design)/antennasPerExtraDrop
			})
			if len(seed.design) == len(c.design) {
				return c, false
			}
		}
		j.Progress("confirming "+words.Count(len(seed.design), "antenna")+" on a finer grid", doneAtConfirming)
		c, met = j.attempt(seed)
		if !met && j.Count == nil && j.ctx.Err() == nil {
			shares := j.Confirm(antennasOf(c.design))
			j.result.Fewer, met = &Fewer{len(c.design), shares}, j.missed(shares) == 0 && j.ctx.Err() == nil
		}
		if met || j.Count != nil || j.ctx.Err() != nil || try >= len(ladder)+extraTries {
			if !met && j.Count != nil {
				c = j.deepen(seed, c) // the count cannot rise, so the best design is wanted however short it falls
				j.fly(c, nil, j.Swarm.Iterations, always)
			}
			return c, met
		}
	}
}

// attempt spends more on a design the nearer it comes, as each success saves an antenna.
func (j *joint) attempt(seed *cover) (c *cover, met bool) {
	deepenMiss := j.style.deepenMiss
	if len(seed.design) <= fewAntennas {
		deepenMiss = boldDeepenMiss
	}
	c = j.fine.coverOf(antennasOf(seed.design))
	if j.Approximate {
		return c, j.attemptRoughly(c)
	}
	missed := j.settle(c)
	if missed > 0 && missed < deepenMiss && j.style.deepenFor > 0 && j.ctx.Err() == nil {
		c = j.deepen(seed, c)
		missed = j.settle(c)
	}
	if missed > 0 && missed < j.style.sharpenMiss && j.ctx.Err() == nil {
		// By now the design fits the fine board's own flaws, and only one with half its cell shows the way on.
		g := grid{min(2*2*j.fineGrid.perM2, maxFine/j.floorAreaM2()), 2 * j.fineGrid.least, 2 * j.fineGrid.rays, j.random.Float64()}
		if b := j.newBoard(j.Needs, g); !slices.Contains(j.outOfReach, true) {
			if sharp := b.coverOf(antennasOf(c.design)); j.settle(sharp) == 0 {
				j.fine = b
				return sharp, true
			}
		}
	}
	return c, missed == 0
}

// attemptRoughly is attempt under an approximate law. That errs by more than the swarm's last gains, so a near
// miss gets fresh flights, each of which the full model may like better, and no deeper search.
func (j *joint) attemptRoughly(c *cover) (met bool) {
	const tries, withinReach = 4, 0.012
	for try := 1; try <= tries && j.ctx.Err() == nil; try++ {
		j.fly(c, nil, j.Swarm.Iterations/2, always)
		shares := j.Confirm(antennasOf(c.design))
		if j.ctx.Err() != nil {
			break
		}
		j.calibrate(c, shares)
		if missed := j.missed(shares); missed == 0 || missed > withinReach/float64(try*try) {
			return missed == 0
		}
	}
	return false
}

// settle flies the swarm until the design passes Confirm, or no longer gains. It returns the share that is missed.
func (j *joint) settle(c *cover) (missed float64) {
	const tries, clearlyShort = 4, 0.002
	for try := range tries {
		j.flyUntilMet(c, j.nearShortfall(c), j.Swarm.Iterations)
		if j.ctx.Err() != nil {
			return 1
		}
		if short := float64(c.short()) / float64(sum(c.board.totals)); short > clearlyShort {
			return max(short, missed)
		} else if short > 0 && try > 1 {
			return missed
		}
		shares := j.Confirm(antennasOf(c.design))
		j.calibrate(c, shares)
		if missed = j.missed(shares); missed == 0 {
			return 0
		}
	}
	return missed
}

// nearShortfall names the antennas on or next to a floor that is short, or all of them with nil. A tower has too many
// to fly them all for one floor's sake.
func (j *joint) nearShortfall(c *cover) (moving []int) {
	if !j.large {
		return nil
	}
	near := map[int]bool{}
	for i, need := range j.Needs {
		if c.got[i] < c.board.wanted[i] {
			near[need.Floor-1], near[need.Floor], near[need.Floor+1] = true, true, true
		}
	}
	for i, p := range c.design {
		if near[p.Floor] {
			moving = append(moving, i)
		}
	}
	if len(moving) == len(c.design) {
		return nil
	}
	return moving
}

// missed returns the most that any need within reach is short by.
func (j *joint) missed(shares []float64) (missed float64) {
	for i, need := range j.Needs {
		if !j.outOfReach[i] {
			missed = max(missed, need.Share-shares[i])
		}
	}
	return missed
}

// calibrate moves what a board wants by how far it was from Confirm, which makes up for an approximate law and
// for a search that has fitted its own grid.
func (j *joint) calibrate(c *cover, shares []float64) {
	const mostRatio = 10 // a board that is further out than this says nothing of the full model
	const prior = 0.002  // keeps the ratio of two tiny misses near 1
	for i, need := range j.Needs {
		if j.outOfReach[i] || j.ctx.Err() != nil {
			continue
		}
		ratio := max(1.0/mostRatio, min(mostRatio, (1-c.share(i)+prior)/(1-shares[i]+prior)))
		c.board.want(i, min(1, 1+prior-(1-need.Share+prior)*ratio, 1-(1-need.Share)/mostRatio))
		if c.board == j.coarse {
			j.fine.want(i, float64(c.board.wanted[i])/float64(max(c.board.totals[i], 1)))
		}
	}
}
