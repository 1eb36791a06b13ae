package parts

import (
	"math"
	"sort"
)

// never is the cost of what cannot be built.
var never = math.Inf(1)

// slimDB is the width under which a step is only rounding.
const slimDB = 1e-9

// curve is the least cost of a branch against the level that is fed into it. It is a staircase: each step holds
// from its level to the next one's. Below the first step and from the last, the cost is never.
type curve []step

type step struct{ fromDBm, cost float64 }

func flat(lowDBm, highDBm, cost float64) curve { return curve{{lowDBm, cost}, {highDBm, never}} }

func (c curve) at(levelDBm float64) float64 {
	if next := sort.Search(len(c), func(i int) bool { return c[i].fromDBm > levelDBm }); next > 0 {
		return c[next-1].cost
	}
	return never
}

// seen is a curve behind a part with a loss and a price.
type seen struct {
	curve
	lossDB, price float64
}

// combine appends to dst the sum of two curves, which is the cost of feeding both, or else the cheaper at each
// level. It stops at a highest level.
func combine(dst curve, a, b seen, sum bool, highestDBm float64) curve {
	costA, costB, last := never, never, never
	for i, j := 0, 0; ; {
		nextA, nextB := never, never
		if i < len(a.curve) {
			nextA = a.curve[i].fromDBm + a.lossDB
		}
		if j < len(b.curve) {
			nextB = b.curve[j].fromDBm + b.lossDB
		}
		levelDBm := min(nextA, nextB)
		if levelDBm >= highestDBm || levelDBm == never {
			break
		}
		if nextA <= levelDBm+slimDB {
			costA, i = a.curve[i].cost+a.price, i+1
		}
		if nextB <= levelDBm+slimDB {
			costB, j = b.curve[j].cost+b.price, j+1
		}
		cost := min(costA, costB)
		if sum {
			cost = costA + costB
		}
		if cost != last {
			dst, last = append(dst, step{levelDBm, cost}), cost
		}
	}
	if last != never {
		dst = append(dst, step{highestDBm, never})
	}
	return dst
}

// smoothed fills a curve's smallest dips until about so many steps are left. It claims no level that cannot be
// built, and keeps the lowest that can.
func (c curve) smoothed(mostSteps int) curve {
	const firstArea, growth, lastArea = 1, 2, 1e9 // in cents times dB
	for area := float64(firstArea); len(c) > mostSteps && area < lastArea; area *= growth {
		kept := c[:1]
		for i := 1; i < len(c); i++ {
			s, before := c[i], kept[len(kept)-1].cost
			if i+1 < len(c) && s.cost != never {
				fill, widthDB := never, c[i+1].fromDBm-s.fromDBm
				for _, beside := range [2]float64{before, c[i+1].cost} {
					if beside > s.cost {
						fill = min(fill, beside)
					}
				}
				island := before == never && c[i+1].cost == never
				if (fill-s.cost)*widthDB < area || island && s.cost*widthDB < area {
					s.cost = fill
				}
			}
			if s.cost != before {
				kept = append(kept, s)
			}
		}
		c = kept
	}
	return c
}

// cheapest returns a level under a limit at which the cost is least, and the lowest of those. It is a little way
// into its step, so that rounding cannot take it out.
func (c curve) cheapest(limitDBm float64) (levelDBm, cost float64) {
	const insideDB, narrowestDB = 1e-4, 1e-6
	cost = never
	for i := 0; i+1 < len(c); i++ {
		if widthDB := min(c[i+1].fromDBm, limitDBm) - c[i].fromDBm; widthDB > narrowestDB && c[i].cost < cost {
			levelDBm, cost = c[i].fromDBm+min(insideDB, widthDB/2), c[i].cost
		}
	}
	return levelDBm, cost
}
