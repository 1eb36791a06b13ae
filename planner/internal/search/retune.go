package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/wallfit/wallfit/internal/radio/power"
)

// off is the step of an antenna that is not needed.
const off = -1

// retune chooses a power step for each of some antennas that stay where they are.
type retune struct {
	*joint
	antennas []Antenna
	stepsDBm [][]float64 // by antenna: the site's, and the power that it has now
	known    map[[2]int]*placed
}

// Retune returns the least total power for antennas that may not move, and leaves out those that are not needed.
// If they cannot meet the needs, each comes back at its greatest power.
func Retune(ctx context.Context, p *Problem, antennas []Antenna) Result {
	const perAntenna, mostReceivers, rays, calibrations = 2500, 100_000, 1024, 4
	j := &joint{Problem: p, ctx: ctx, random: rand.New(rand.NewPCG(p.Seed, retuneStream)), outOfReach: make([]bool, len(p.Needs))}
	j.result.ReceiversPerM2 = min(perAntenna*float64(max(len(antennas), leastExpected)), mostReceivers) / p.floorAreaM2()
	j.fine = p.newBoard(p.Needs, grid{j.result.ReceiversPerM2, leastFine, rays, fineTurn})
	r := &retune{joint: j, antennas: antennas, known: map[[2]int]*placed{}}
	var present, full []int
	for _, a := range antennas {
		steps := slices.Compact(slices.Sorted(slices.Values(append(slices.Clone(p.StepsDBm), a.EIRPDBm))))
		r.stepsDBm, present, full = append(r.stepsDBm, steps), append(present, slices.Index(steps, a.EIRPDBm)), append(full, len(steps)-1)
	}
	best := present
	if !r.confirmed(best) {
		best = full
		if !r.confirmed(best) {
			return Result{Antennas: r.design(best), ReceiversPerM2: j.result.ReceiversPerM2}
		}
	}
	start := best
	for try := 0; try < calibrations && ctx.Err() == nil; try++ {
		p.Progress("lowering the powers", float64(try)/calibrations)
		steps := r.explore(start)
		shares := p.Confirm(r.design(steps))
		if ctx.Err() == nil && j.missed(shares) == 0 && r.totalMW(steps) < r.totalMW(best) {
			best = steps
		}
		j.calibrate(r.cover(steps), shares)
	}
	p.Progress("confirming the powers", doneAfterLowering)
	r.finish(best)
	return Result{Antennas: r.design(best), ReceiversPerM2: j.result.ReceiversPerM2, Confirmed: true}
}

func (r *retune) confirmed(steps []int) bool {
	return r.missed(r.Confirm(r.design(steps))) == 0 && r.ctx.Err() == nil
}

func (r *retune) design(steps []int) (design []Antenna) {
	for i, step := range steps {
		if step != off {
			design = append(design, r.placedAt(i, step).Antenna)
		}
	}
	return design
}

func (r *retune) placedAt(i, step int) *placed {
	key := [2]int{i, step}
	switch {
	case r.known[key] != nil:
	case step == off:
		r.known[key] = &placed{}
	default:
		r.known[key] = r.fine.place(atPower(r.antennas[i:i+1], r.stepsDBm[i][step])[0])
	}
	return r.known[key]
}

func (r *retune) cover(steps []int) *cover {
	c := r.fine.cover(nil)
	for i, step := range steps {
		c.add(r.placedAt(i, step))
	}
	return c
}

func (r *retune) powerMW(i, step int) float64 {
	if step == off {
		return 0
	}
	return power.Milliwatts(r.stepsDBm[i][step])
}

func (r *retune) totalMW(steps []int) (totalMW float64) {
	for i, step := range steps {
		totalMW += r.powerMW(i, step)
	}
	return totalMW
}

// explore lowers greedily, and then raises one antenna at a time to see whether others can fall by more.
func (r *retune) explore(start []int) []int {
	const kicksPerAntenna, mostKicks, mostRaiseDB = 30, 300, 9
	best := slices.Clone(start)
	c := r.cover(best)
	r.descend(c, best, off)
	for kick := 0; kick < min(kicksPerAntenna*len(best), mostKicks) && r.ctx.Err() == nil; kick++ {
		steps, before, i := slices.Clone(best), slices.Clone(c.design), r.random.IntN(len(best))
		toDBm := r.stepsDBm[i][max(steps[i], 0)] + mostRaiseDB*r.random.Float64()
		raised, _ := slices.BinarySearch(r.stepsDBm[i], toDBm)
		steps[i] = min(raised, len(r.stepsDBm[i])-1)
		c.replace(i, r.placedAt(i, steps[i]))
		r.descend(c, steps, i)
		r.descend(c, steps, off)
		if c.short() == 0 && r.totalMW(steps) <= r.totalMW(best) {
			best = steps
		} else {
			c.restore(before)
		}
	}
	return best
}

// descend takes the step that loses least for each milliwatt saved, while the needs stay met. One antenna may be held.
func (r *retune) descend(c *cover, steps []int, held int) {
	stuck := make([]bool, len(steps))
	for c.short() == 0 && r.ctx.Err() == nil {
		cheapest, least := off, math.Inf(1)
		for i, step := range steps {
			if step == off || i == held || stuck[i] {
				continue
			}
			before := c.score()
			c.replace(i, r.placedAt(i, step-1))
			stuck[i] = c.short() > 0
			if cost := float64(1+before-c.score()) / (r.powerMW(i, step) - r.powerMW(i, step-1)); !stuck[i] && cost < least {
				cheapest, least = i, cost
			}
			c.replace(i, r.placedAt(i, step))
		}
		if cheapest == off {
			return
		}
		steps[cheapest]--
		c.replace(cheapest, r.placedAt(cheapest, steps[cheapest]))
	}
}

// finish takes the last steps with the full model, wherever the board is not sure that they would fail.
func (r *retune) finish(steps []int) {
	const doubtfulShare = 0.02
	c := r.cover(steps)
	for i := range steps {
		for steps[i] != off && r.ctx.Err() == nil {
			steps[i]--
			c.replace(i, r.placedAt(i, steps[i]))
			if c.furthestShort() > doubtfulShare || !r.confirmed(steps) {
				steps[i]++
				c.replace(i, r.placedAt(i, steps[i]))
				break
			}
		}
	}
}
