package raster

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/disjoint"
)

// ramp rises from 0 at low to 1 at high.
func ramp(value, low, high float64) float64 { return max(0, min(1, (value-low)/(high-low))) }

// longness is 0 for the size of a chair or a letter, and 1 for what is longer than any furniture.
func (s *sheet) longness(b bar) float64 {
	return ramp(min(b.runM, 1+4*b.Length()), s.atLeast(1, 9), s.atLeast(3.2, 22))
}

// extent is longness that counts round corners: a small house has few long walls.
func (s *sheet) extent(b bar) float64 {
	return max(s.longness(b), 0.85*ramp(b.chainM, s.atLeast(2, 40), s.atLeast(4.5, 90)))
}

func (n network) measureChains() {
	chains, shortestM := disjoint.New(len(n.bars)), n.atLeast(0.45, 12)
	for i, others := range n.joints() {
		for _, j := range others {
			if min(n.bars[i].Length(), n.bars[j].Length()) > shortestM && n.drawnAlike(n.bars[i], n.bars[j]) {
				chains.Unite(i, j)
			}
		}
	}
	for i, lengthM := range setLengthsM(chains, n.bars) {
		n.bars[i].chainM = lengthM
	}
}

// believe sets each bar's belief, from its length and from what is known of the bars that are drawn like it.
// The proof says how far a bar is known to be a wall, from 0 to 1.
func (n network) believe(st style, proof func(bar) float64) {
	j := jury{sheet: n.sheet, style: st, samples: evenSamples(where(n.bars, func(b bar) bool { return b.heavy }), proof)}
	_, j.allProven = provenAmong(j.samples, func(bar) bool { return true })
	j.massiveShare, _ = provenAmong(j.samples, func(b bar) bool { return st.mass(b) > 0.5 })
	for i, b := range n.bars {
		n.bars[i].belief, n.bars[i].alone = j.judge(b)
	}
	n.shareBelief()
	n.doubtScraps(st)
}

// jury judges bars against a sample of the picture's heavy ones. Each ramp in it runs from where a sign starts to
// count to where it counts in full.
type jury struct {
	*sheet
	style
	samples      []bar
	allProven    float64
	massiveShare float64 // of the massive bars that are walls
}

func (j jury) judge(b bar) (belief float64, alone bool) {
	wallShare, proven := provenAmong(j.samples, func(other bar) bool { return j.drawnAlike(b, other) })
	usual := ramp(proven/(j.allProven+1), 0.01, 0.05) // its look is not a rare one among the walls
	if !b.heavy {
		belief = (0.5 + 0.35*usual*ramp(wallShare, 0.6, 0.9)) * ramp(b.Length(), 1-usual/2, 3.2-usual)
		nearlyHeavy := b.form == paired && b.inkM > 0.85*j.heavyM
		return belief, belief > aloneFrom || nearlyHeavy && b.Length() > 2*longM
	}
	belief = max(j.byLength(b, wallShare, usual), j.byLikeness(b, wallShare, usual), j.byWeight(b))
	return belief, belief > aloneFrom || j.isVeryLong(b)
}

// byLength half believes any long bar, and the rest if it has a wall's ink or look.
func (j jury) byLength(b bar, wallShare, usual float64) float64 {
	return j.longness(b) * (0.5 + 0.5*max(j.weight(b), usual*ramp(wallShare, 0.3, 0.8)))
}

// byLikeness believes a bar if most that look like it are walls. A stub needs nearly all of them to be.
func (j jury) byLikeness(b bar, wallShare, usual float64) float64 {
	like := max(ramp(wallShare, 0.35, 0.85)*usual, 0.9*j.mass(b)*ramp(j.massiveShare, 0.5, 0.8))
	return like * (0.6 + 0.4*max(ramp(b.runM, 0.4, 1.5), ramp(wallShare, 0.8, 0.95)))
}

// byWeight believes a bar if most with as much ink are walls, whatever their thickness.
func (j jury) byWeight(b bar) float64 {
	wallShare, _ := provenAmong(j.samples, func(other bar) bool { return other.inkM > b.inkM/1.25 && other.inkM < 2*b.inkM })
	return sure * ramp(wallShare, 0.4, 0.7) * j.weight(b) * ramp(b.runM, j.atLeast(0.2, 6), j.atLeast(0.8, 16))
}

// isVeryLong reports whether a bar is longer than a row of furniture or a smudged word.
func (s *sheet) isVeryLong(b bar) bool { return b.Length() > s.atLeast(2*longM, 40) }

// doubtScraps takes belief from short bars that touch no long one, and from all short bars where much else is drawn
// like a wall.
func (n network) doubtScraps(st style) {
	const adrift, mostDoubt = 0.55, 0.3
	doubt := mostDoubt * max(ramp(st.clutter, 0.25, 0.45), ramp(n.grainM, 0.1, coarsestFacesM))
	if st.lines {
		doubt = mostDoubt
	}
	parts, anchored := n.grouped(), map[int]bool{}
	for i, b := range n.bars {
		anchored[parts.Root(i)] = anchored[parts.Root(i)] || b.heavy && n.extent(b) > possible || st.mass(b) > 0.9
	}
	for i, b := range n.bars {
		if !anchored[parts.Root(i)] {
			n.bars[i].belief *= adrift
		}
		n.bars[i].belief *= 1 - doubt*(1-ramp(b.runM, n.atLeast(2, 9), n.atLeast(3, 15)))
		n.bars[i].alone = b.alone && (n.bars[i].belief > aloneFrom || n.isVeryLong(b))
	}
}

// shareBelief passes belief from each wall to the bars that are drawn as it is, and join it or face it over a doorway.
func (n network) shareBelief() {
	const passed = 0.96
	joints := n.joints()
	for _, o := range n.openings() {
		if o.ends[1] >= 0 && o.Length() < singleDoorM && sine(n.bars[o.from].Segment, n.bars[o.to].Segment) < 0.1 {
			joints[o.from], joints[o.to] = append(joints[o.from], o.to), append(joints[o.to], o.from)
		}
	}
	var queue []int
	for i, b := range n.bars {
		if b.heavy && b.belief >= firm && b.runM > 0.8*longM {
			queue = append(queue, i)
		}
	}
	slices.SortStableFunc(queue, func(i, j int) int { return cmp.Compare(n.bars[j].belief, n.bars[i].belief) })
	for _, source := range queue {
		wall := n.bars[source]
		for reached := []int{source}; len(reached) > 0; reached = reached[1:] {
			belief := passed * n.bars[reached[0]].belief
			for _, j := range joints[reached[0]] {
				if b := &n.bars[j]; b.belief < belief && belief >= firm && n.drawnAlike(wall, *b) {
					b.belief, b.alone, reached = belief, b.alone || belief > aloneFrom, append(reached, j)
				}
			}
		}
	}
}

// evenSamples returns the bars at even steps along their whole length, each with its proof as its belief.
func evenSamples(bars []bar, proof func(bar) float64) (samples []bar) {
	const count = 600
	stepM, dueM := lengthOf(bars)/count, 0.0
	for _, b := range bars {
		for dueM += b.Length(); dueM > 0; dueM -= stepM {
			b.belief = proof(b)
			samples = append(samples, b)
		}
	}
	return samples
}

// provenAmong returns the mean and the sum of the beliefs of the samples that count.
func provenAmong(samples []bar, counts func(bar) bool) (mean, sum float64) {
	count := 0.0
	for _, sample := range samples {
		if counts(sample) {
			count, sum = count+1, sum+sample.belief
		}
	}
	return sum / max(count, 1), sum
}

// weight is 0 for the least ink of a wall, and 1 for that of a typical one.
func (st style) weight(b bar) float64 {
	if st.lines {
		return 1
	}
	return ramp(math.Log(b.inkM), math.Log(st.heavyM), math.Log(max(min(0.85*st.wallM, 1.8*st.heavyM), 1.2*st.heavyM)))
}

// mass is 1 for a solid bar with more ink than furniture is given.
func (st style) mass(b bar) float64 {
	if st.lines {
		return 0
	}
	return ramp(b.inkM, max(2*st.heavyM, 0.08), max(3*st.heavyM, 0.12)) * ramp(b.inkM/b.thicknessM, 0.5, 0.8)
}

func (s *sheet) drawnAlike(a, b bar) bool {
	const mostInkRatio, mostTint = 1.35, 0.06
	return math.Abs(a.thicknessM-b.thicknessM) <= s.atLeast(0.16*max(a.thicknessM, b.thicknessM), 0.9) &&
		ratio(a.inkM, b.inkM) <= mostInkRatio && a.tint.distance(b.tint) <= mostTint
}
