package search

import (
	"slices"
	"sort"
)

// A design that meets its needs with power to spare is on a plateau: every position near it serves enough. The
// search here weakens the antennas until they only just fall short, where position matters again.

const (
	slackStepDB = 0.1  // how closely the slack is measured
	mostSlackDB = 100  // beyond any real floor's range of levels
	worthDB     = 0.25 // a smaller gain in slack is within a board's own error
)

// slackDB returns how far the new antennas could be weakened and still meet the needs on the fine board. It is
// negative if they fall short.
func (j *joint) slackDB(antennas []Antenna) float64 {
	holds := func(dB float64) bool { return j.fine.coverOf(handicapped(antennas, dB)).short() == 0 }
	lowDB, highDB := 0.0, 2*worthDB
	if holds(0) {
		for highDB < mostSlackDB && holds(highDB) {
			lowDB, highDB = highDB, 2*highDB
		}
	} else {
		lowDB, highDB = -2*worthDB, 0
		for lowDB > -mostSlackDB && !holds(lowDB) {
			lowDB, highDB = 2*lowDB, lowDB
		}
	}
	for highDB-lowDB > slackStepDB {
		if middleDB := (lowDB + highDB) / 2; holds(middleDB) {
			lowDB = middleDB
		} else {
			highDB = middleDB
		}
	}
	return lowDB
}

func handicapped(antennas []Antenna, dB float64) []Antenna {
	antennas = slices.Clone(antennas)
	for i := range antennas {
		antennas[i].HandicapDB += dB
	}
	return antennas
}

// stepWithin returns the lowest power that is at most dB under the top.
func (p *Problem) stepWithin(dB float64) int {
	return min(sort.SearchFloat64s(p.StepsDBm, p.topDBm()-dB), len(p.StepsDBm)-1)
}

// weakened returns antennas that send dB under the top: a lower power where there is one, and a handicap for the rest.
func (p *Problem) weakened(antennas []Antenna, dB float64) []Antenna {
	eirpDBm := p.StepsDBm[p.stepWithin(dB)]
	return handicapped(atPower(antennas, eirpDBm), eirpDBm-(p.topDBm()-dB))
}

// ease moves a confirmed design, all at full power, to wherever in the building leaves most to spare, and gives
// its antennas the lowest power that is confirmed for them all.
func (j *joint) ease(c *cover) *cover {
	const passes = 5
	if len(c.design) > fewAntennas && j.Count == nil || j.large {
		return c
	}
	j.Progress("looking for the best places", doneAtLowering)
	first := antennasOf(c.design)
	best, slackDB := first, j.slackDB(first)
	for pass := 0; pass < passes && j.ctx.Err() == nil; pass++ {
		found, foundDB := j.bestAt(best, slackDB+1)
		gainDB := foundDB - slackDB
		if gainDB > 0 {
			best, slackDB = found, foundDB
		}
		if gainDB < 2*worthDB && (pass > 0 || len(best) > 1) {
			break
		}
	}
	if j.Approximate && j.InHandDB(first) > j.InHandDB(best) {
		best = first
	}
	for step := j.stepWithin(slackDB); step < len(j.StepsDBm) && j.ctx.Err() == nil; step++ {
		antennas := atPower(best, j.StepsDBm[step])
		if j.missed(j.Confirm(antennas)) == 0 && j.ctx.Err() == nil {
			return j.fine.coverOf(antennas)
		}
	}
	return c
}

// bestAt searches the whole building with antennas that are dB under the top, and returns its best with their slack.
func (j *joint) bestAt(from []Antenna, dB float64) (best []Antenna, slackDB float64) {
	const finalists = 12 // of one antenna's positions; the coarse board cannot tell these apart
	b := j.coarse.aside()
	for i := range b.wanted {
		b.wanted[i] += (b.totals[i] - b.wanted[i]) / 2 // so that annealing is not content too soon
	}
	b.pool.add(b.placeAll(j.weakened(j.spread(poolPerAntenna*float64(max(len(from), leastExpected))), dB)))
	seed := j.improve(b.coverOf(j.weakened(from, dB)), 1, 1)
	c := j.fine.coverOf(antennasOf(seed.design))
	if len(from) == 1 {
		for _, p := range j.fine.placeAll(b.pool.best(b.cover(nil), finalists)) {
			if other := j.fine.cover([]*placed{p}); other.score() > c.score() {
				c = other
			}
		}
	}
	j.fly(c, everyOne(c), j.Swarm.Iterations/2, always)
	best = antennasOf(c.design)
	return atPower(best, j.topDBm()), dB + j.slackDB(best)
}

// centre spends the slack that the power steps leave on better positions, near those that a confirmed design has.
func (j *joint) centre(c *cover) *cover {
	antennas := antennasOf(c.design)
	slackDB := j.slackDB(antennas)
	if slackDB < worthDB {
		return c
	}
	edge := j.fine.coverOf(handicapped(antennas, slackDB+worthDB))
	j.fly(edge, everyOne(edge), j.Swarm.Iterations/2, always)
	moved := antennasOf(edge.design)
	for i := range moved {
		moved[i].HandicapDB = 0
	}
	if j.Approximate && j.InHandDB(moved) <= j.InHandDB(antennas) || j.missed(j.Confirm(moved)) > 0 || j.ctx.Err() != nil {
		return c
	}
	return j.fine.coverOf(moved)
}
