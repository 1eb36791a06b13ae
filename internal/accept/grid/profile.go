package grid

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// profile says how wide a shape is at each distance along a direction. Between its knots the width changes evenly.
type profile []knot

type knot struct {
	atM    float64
	areaM2 float64 // behind it
	widthM float64 // just past it
	slope  float64
}

func profileOf(s shape, along geom.Point) profile {
	var p profile
	baseM := along.Cross(s[0][0])
	for _, part := range s {
		for i := range part {
			a, b := inFrame(part[i], along), inFrame(part.edge(i).B, along)
			if math.Abs(b.X-a.X) > geom.ToleranceM {
				// An edge that runs back is an upper one, and adds its height. One that runs on takes it away.
				slope := (b.Y - a.Y) / (b.X - a.X)
				p = append(p, knot{atM: a.X, widthM: baseM - a.Y, slope: -slope}, knot{atM: b.X, widthM: b.Y - baseM, slope: slope})
			}
		}
	}
	slices.SortFunc(p, func(a, b knot) int { return cmp.Compare(a.atM, b.atM) })
	for i := 1; i < len(p); i++ {
		reached := p[i-1].carriedTo(p[i].atM)
		p[i].areaM2, p[i].widthM, p[i].slope = reached.areaM2, reached.widthM+p[i].widthM, reached.slope+p[i].slope
	}
	return p
}

func (k knot) carriedTo(atM float64) knot {
	stepM := atM - k.atM
	return knot{atM, k.areaM2 + stepM*(k.widthM+k.slope*stepM/2), k.widthM + k.slope*stepM, k.slope}
}

func (p profile) at(atM float64) knot {
	past := sort.Search(len(p), func(i int) bool { return p[i].atM > atM })
	return p[max(past-1, 0)].carriedTo(atM)
}

// reaching returns the distance that has an area behind it.
func (p profile) reaching(areaM2 float64) float64 {
	past := sort.Search(len(p), func(i int) bool { return p[i].areaM2 > areaM2 })
	k := p[max(past-1, 0)]
	restM2 := areaM2 - k.areaM2
	// The root of the quadratic in carriedTo, in the form that holds for a slope of 0.
	if divisor := k.widthM + math.Sqrt(max(k.widthM*k.widthM+2*k.slope*restM2, 0)); divisor > geom.ToleranceM {
		return k.atM + 2*restM2/divisor
	}
	return k.atM
}

// cutM is the length of a cut at a distance. One that follows an outer wall cuts only the narrower side.
func (p profile) cutM(atM float64) float64 {
	return max(min(p.at(atM-hairM).widthM, p.at(atM+hairM).widthM), 0)
}

// neck looks for a much shorter cut than the one at exactM, such as where a wing joins or between two buildings,
// that leaves from leastM2 to mostM2 behind it.
func (p profile) neck(exactM, leastM2, mostM2 float64) (atM float64, found bool) {
	const worthShare, distanceWeight = 0.85, 0.3
	best := worthShare * p.cutM(exactM)
	for _, k := range p {
		if k.areaM2 >= leastM2 && k.areaM2 <= mostM2 && math.Abs(k.atM-exactM) > geom.ToleranceM {
			if cost := p.cutM(k.atM) + distanceWeight*math.Abs(k.atM-exactM); cost < best-geom.ToleranceM {
				best, atM, found = cost, k.atM, true
			}
		}
	}
	return atM, found
}
