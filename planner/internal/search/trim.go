package search

import (
	"math"
	"slices"
	"sort"
)

// spare gives a confirmed design the least power, and then the most in hand.
func (j *joint) spare(c *cover) *cover {
	eased := j.ease(c)
	before := slices.Clone(eased.design)
	samePower := func(a, b *placed) bool { return a.EIRPDBm == b.EIRPDBm }
	trimmed := j.trim(eased)
	if eased != c && slices.EqualFunc(before, trimmed.design, samePower) {
		return j.fine.cover(before)
	}
	return j.centre(trimmed)
}

// trim lowers the powers of a confirmed design a step at a time, and returns the weakest that is confirmed too.
func (j *joint) trim(c *cover) *cover {
	history := [][]*placed{slices.Clone(c.design)}
	j.Progress("lowering the powers", doneAtLowering)
	// Under an approximate law, any move might cost more than the step that it buys. On a huge site, moves would
	// take a third of the time to save a few per cent of the power.
	if j.Approximate || len(c.design) > hugeAntennas {
		history = append(history, j.lower(c, 0)...)
		if len(history) == 1 || j.missed(j.Confirm(antennasOf(c.design))) == 0 && j.ctx.Err() == nil {
			return c
		}
	} else {
		// Each flight of the whole swarm wins coverage, which the next pass spends on lower powers.
		const leastFailures, antennasPerFailure = 2, 8
		for _, patience := range []int{leastFailures + len(c.design)/antennasPerFailure, 0} {
			j.fly(c, nil, j.Swarm.Iterations/3, always)
			steps := j.lower(c, patience)
			history = append(history, steps...)
			if len(steps) == 0 {
				break
			}
		}
		j.Progress("confirming the powers", doneAfterLowering)
		if j.settle(c) == 0 {
			return c
		}
	}
	failing := 1 + sort.Search(len(history)-1, func(i int) bool {
		return j.ctx.Err() != nil || j.missed(j.Confirm(antennasOf(history[i+1]))) > 0
	})
	return j.fine.cover(history[failing-1])
}

// lower steps antennas down while the needs stay met, and returns the design after each step. Neighbours are
// flown to make up for a step, until that has failed patience times.
func (j *joint) lower(c *cover, patience int) (steps [][]*placed) {
	const flown = 3 // the antenna and its two nearest
	lowered, stuck := map[*placed]*placed{}, make([]bool, len(c.design))
	for i := j.cheapestToLower(c, stuck, lowered); i >= 0 && j.ctx.Err() == nil; i = j.cheapestToLower(c, stuck, lowered) {
		before := slices.Clone(c.design)
		c.replace(i, lowered[c.design[i]])
		if c.short() > 0 && patience > 0 {
			j.flyUntilMet(c, neighbours(c.design, i, flown), j.Swarm.Iterations/2)
		}
		stuck[i] = c.short() > 0
		if stuck[i] {
			c.restore(before)
			patience--
		} else {
			steps = append(steps, slices.Clone(c.design))
		}
	}
	return steps
}

// cheapestToLower returns the antenna whose next step down loses least for each milliwatt saved, or -1.
// It keeps each antenna's next step in lowered.
func (j *joint) cheapestToLower(c *cover, stuck []bool, lowered map[*placed]*placed) int {
	cheapest, least := -1, math.Inf(1)
	for i, p := range c.design {
		step := slices.Index(j.StepsDBm, p.EIRPDBm)
		if stuck[i] || step == 0 {
			continue
		}
		if lowered[p] == nil {
			lowered[p] = j.fine.place(atPower([]Antenna{p.Antenna}, j.StepsDBm[step-1])[0])
		}
		c.lift(p)
		lost := 1 + c.gain(p) - c.gain(lowered[p])
		c.lay(p)
		if cost := float64(lost) / (math.Pow(10, p.EIRPDBm/10) - math.Pow(10, lowered[p].EIRPDBm/10)); cost < least {
			cheapest, least = i, cost
		}
	}
	return cheapest
}
