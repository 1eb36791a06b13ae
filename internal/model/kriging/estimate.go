package kriging

import (
	"math"
	"slices"
)

// A thousand terms settle four constants well enough, however long the walk.
const estimateTerms = 1000

// shape is a kernel in coordinates that have no bounds: the log odds of the nugget and of the polar part, and
// the logarithms of the range and the angle. The origin is the belief before any reading.
type shape [4]float64

func (s shape) kernel() Kernel {
	const (
		leastNugget = 0.02
		roomM       = 4 // shadowing indoors changes from room to room
		lobeRad     = 0.6
	)
	nugget := leastNugget + (1-leastNugget)/(1+2*math.Exp(-2*s[0]))
	polar := (1 - nugget) / (1 + math.Exp(-2*s[1]))
	return Kernel{nugget, 1 - nugget - polar, polar, roomM * math.Exp(s[2]/2), lobeRad * math.Exp(s[3]/2)}
}

// Usual returns the kernel to assume before any error is known.
func Usual() Kernel { return shape{}.kernel() }

// Estimate returns the most probable kernel for errors at the chain's points. Only the points marked as
// measured are scored; the others still serve as neighbours.
func (c *Chain) Estimate(values []float64, measured []bool) Kernel {
	var terms []int
	for i := range values {
		if measured[i] {
			terms = append(terms, i)
		}
	}
	if count := len(terms); count > estimateTerms {
		for i := range estimateTerms {
			terms[i] = terms[i*count/estimateTerms]
		}
		terms = terms[:estimateTerms]
	}
	l := c.newLikelihood(values, terms)
	var best shape
	least := l.deviance(best)
	for _, step := range []float64{1, 0.5, 0.25} {
		for axis := range best {
			start := best
			best, least = l.descend(best, least, axis, step)
			if best == start {
				best, least = l.descend(best, least, axis, -step)
			}
		}
	}
	return best.kernel()
}

// likelihood scores kernels on some of a chain's links. Exponentials are most of the cost, and a search moves one
// constant at a time, so it keeps each pair's decays for as long as their constant stays.
type likelihood struct {
	chain         *Chain
	values        []float64
	terms         []int
	planar, polar decays
}

// decays holds exp(-gap / scale) for each pair of points that a link needs, link after link.
type decays struct {
	gaps, values []float64
	scale        float64
}

func (d *decays) rescale(scale float64) {
	if scale == d.scale {
		return
	}
	d.scale, d.values = scale, slices.Grow(d.values[:0], len(d.gaps))
	for _, gap := range d.gaps {
		d.values = append(d.values, math.Exp(-gap/scale))
	}
}

func (c *Chain) newLikelihood(values []float64, terms []int) *likelihood {
	l := &likelihood{chain: c, values: values, terms: terms}
	l.planar.gaps, l.polar.gaps = make([]float64, 0, len(terms)*pairsPerLink), make([]float64, 0, len(terms)*pairsPerLink)
	for _, i := range terms {
		link := &c.links[i]
		eachPair(&c.points[i], c.points, link.Earlier[:link.count], func(a, b *Point) {
			l.planar.gaps = append(l.planar.gaps, a.offset.Distance(b.offset))
			l.polar.gaps = append(l.polar.gaps, math.Sqrt(a.polarSquared(b)))
		})
	}
	return l
}

// descend steps along one axis for as long as the deviance falls.
func (l *likelihood) descend(from shape, least float64, axis int, step float64) (shape, float64) {
	for {
		trial := from
		trial[axis] += step
		deviance := l.deviance(trial)
		if !(deviance < least) {
			return from, least
		}
		from, least = trial, deviance
	}
}

// deviance is -2 log probability with the variance profiled out, under a unit normal prior on each coordinate.
func (l *likelihood) deviance(s shape) float64 {
	kernel := s.kernel()
	l.planar.rescale(kernel.RangeM)
	l.polar.rescale(kernel.AngleRad)
	var deviance, squares float64
	var room [pairsPerLink]float64
	first := 0
	for _, i := range l.terms {
		link := l.chain.links[i]
		pairs := room[:pairsOf(link.count)]
		for p := range pairs {
			pairs[p] = kernel.Planar*l.planar.values[first+p] + kernel.Polar*l.polar.values[first+p]
		}
		first += len(pairs)
		variance := solveWeights(pairs, nil, link.Weights[:link.count])
		link.Scale = 1
		unexplained := link.whiten(l.values[i], l.values)
		squares += unexplained * unexplained / variance
		deviance += math.Log(variance)
	}
	for _, coordinate := range s {
		deviance += coordinate * coordinate
	}
	return deviance + float64(len(l.terms))*math.Log(squares)
}
