package search

import (
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
)

// shrink finds what one antenna fewer would serve. If that turns out to be enough, as it may where the boards are
// more cautious than the full model, it returns that design and tries again.
func (j *joint) shrink(c *cover, met bool) *cover {
	const withinFlight = 0.008 // of a need: what a whole flight adds to a short one
	const mostTries = 8        // a site of hundreds of antennas could go on for minutes, for a fraction of a per cent
	for try := 0; try < mostTries && len(c.design) > 0 && j.ctx.Err() == nil; try++ {
		count := len(c.design) - 1
		if j.result.Fewer != nil && j.result.Fewer.Count == count {
			break
		}
		j.Progress("trying "+words.Count(count, "antenna"), doneAtConfirming)
		seed := j.tooFew
		if seed == nil || len(seed.design) != count {
			seed = j.coarse.coverOf(antennasOf(c.design))
			seed.dropWeakest()
			seed = j.improve(seed, 1, 1)
		}
		fewer := j.fine.coverOf(antennasOf(seed.design))
		j.fly(fewer, everyOne(fewer), j.Swarm.Iterations/3, always)
		shares := j.Confirm(antennasOf(fewer.design))
		mayDo := met && j.Count == nil && count > 0 && !slices.Contains(j.outOfReach, true)
		if missed := j.missed(shares); mayDo && missed > 0 && missed < withinFlight && !j.Approximate {
			j.settle(fewer)
			shares = j.Confirm(antennasOf(fewer.design))
		}
		if j.ctx.Err() != nil {
			break
		}
		if !mayDo || j.missed(shares) > 0 {
			j.result.Fewer = &Fewer{count, shares}
			break
		}
		j.calibrate(fewer, shares)
		c = fewer
	}
	return c
}

// fewerOf is what the rest of a design would serve, at full power, without the antenna that is missed least.
func (p *Problem) fewerOf(antennas []Antenna) *Fewer {
	const rays = 256
	if len(antennas) == 0 {
		return nil
	}
	perM2 := min(usualStyle.coarsePerAntenna*float64(len(antennas)), maxCoarse) / p.floorAreaM2()
	c := p.newBoard(p.Needs, grid{perM2, leastCoarse, rays, coarseTurn}).coverOf(atPower(antennas, p.topDBm()))
	c.dropWeakest()
	return &Fewer{len(c.design), p.Confirm(antennasOf(c.design))}
}

func atPower(antennas []Antenna, eirpDBm float64) []Antenna {
	antennas = slices.Clone(antennas)
	for i := range antennas {
		antennas[i].EIRPDBm, antennas[i].HandicapDB = eirpDBm, 0
	}
	return antennas
}
