package kriging

import "math"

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
	var best shape
	least := c.deviance(best, values, terms)
	for _, step := range []float64{1, 0.5, 0.25} {
		for axis := range best {
			for _, signed := range []float64{step, -step} {
				start := best
				for {
					trial := best
					trial[axis] += signed
					deviance := c.deviance(trial, values, terms)
					if !(deviance < least) {
						break
					}
					best, least = trial, deviance
				}
				if best != start {
					break
				}
			}
		}
	}
	return best.kernel()
}

// deviance is -2 log probability with the variance profiled out, under a unit normal prior on each coordinate.
func (c *Chain) deviance(s shape, values []float64, terms []int) float64 {
	kernel := s.kernel()
	var deviance, squares float64
	for _, i := range terms {
		link := c.links[i]
		c.weigh(kernel, i, &link)
		white := link.whiten(values[i], values)
		squares += white * white
		deviance -= 2 * math.Log(link.Scale)
	}
	for _, coordinate := range s {
		deviance += coordinate * coordinate
	}
	return deviance + float64(len(terms))*math.Log(squares)
}
