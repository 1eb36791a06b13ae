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

// behind returns the curve as it is seen through a part with a loss and a price.
func (c curve) behind(lossDB, price float64) curve {
	moved := make(curve, len(c))
	for i, s := range c {
		moved[i] = step{s.fromDBm + lossDB, s.cost + price}
	}
	return moved
}

// plus returns the cost of feeding two branches, each with the same level.
func (c curve) plus(other curve) curve {
	if len(c) == 0 || len(other) == 0 || c[0].fromDBm > other[len(other)-1].fromDBm || other[0].fromDBm > c[len(c)-1].fromDBm {
		return nil
	}
	return merge(c, other, func(a, b float64) float64 { return a + b })
}

// or returns the cheaper of two curves at each level.
func (c curve) or(other curve) curve {
	if len(other) == 0 {
		return c
	}
	return merge(c, other, func(a, b float64) float64 { return min(a, b) })
}

func merge(a, b curve, combine func(a, b float64) float64) curve {
	merged := make(curve, 0, max(len(a), len(b)))
	costA, costB, last := never, never, never
	for len(a)+len(b) > 0 {
		levelDBm := never
		if len(a) > 0 {
			levelDBm = a[0].fromDBm
		}
		if len(b) > 0 {
			levelDBm = min(levelDBm, b[0].fromDBm)
		}
		for ; len(a) > 0 && a[0].fromDBm <= levelDBm+slimDB; a = a[1:] {
			costA = a[0].cost
		}
		for ; len(b) > 0 && b[0].fromDBm <= levelDBm+slimDB; b = b[1:] {
			costB = b[0].cost
		}
		if cost := combine(costA, costB); cost != last {
			merged, last = append(merged, step{levelDBm, cost}), cost
		}
	}
	return merged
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
