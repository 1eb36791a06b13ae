// Package align finds where one floor lies over another, from their walls.
//
// Each pair of wall ends, one on each floor, votes for the shift that would join them. The shifts with most votes are
// refined by least squares and scored by how much of the walls, and of the outline, then coincide.
package align

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	nearM         = 0.3 // between centre lines of one wall: it thins from floor to floor
	mostVoters    = 400 // the longest walls of each floor
	voteCellM     = 0.6
	mostTried     = 40
	samplesOfEach = 400
	distinctM     = 1.0 // between two shifts that are different answers

	// A match is sure with this share, and this lead over any other.
	leastShare, leastLead = 0.5, 0.06
)

// Match is a shift that lays a floor over another.
type Match struct {
	ShiftM geom.Point
	Share  float64 // from 0 to 1: the mean of the shares of the walls and of the outline that then coincide
}

// Pair is two floors to be matched.
type Pair struct {
	floor, below plan
}

type plan struct {
	walls          []geom.Segment
	index          *geom.Index // of the walls and the outline's edges
	lines          []geom.Segment
	inner, outline []sample
}

// sample is a point of a wall, with the wall's direction.
type sample struct{ at, along geom.Point }

// NewPair prepares two floors, each of which must have walls.
func NewPair(floor, below []geom.Segment) *Pair { return &Pair{newPlan(floor), newPlan(below)} }

func newPlan(walls []geom.Segment) plan {
	var edges []geom.Segment
	for _, part := range geom.TraceOutline(walls) {
		for i, p := range part {
			edges = append(edges, geom.Segment{A: p, B: part[(i+1)%len(part)]})
		}
	}
	p := plan{walls: slices.Clone(walls), lines: slices.Concat(walls, edges), inner: samplesOf(walls), outline: samplesOf(edges)}
	slices.SortStableFunc(p.walls, func(a, b geom.Segment) int { return cmp.Compare(b.Length(), a.Length()) })
	if p.index = geom.NewIndex(p.lines); len(edges) == 0 {
		p.outline = p.inner
	}
	return p
}

func samplesOf(lines []geom.Segment) (samples []sample) {
	totalM := 0.0
	for _, s := range lines {
		totalM += s.Length()
	}
	stepM := totalM / samplesOfEach
	nextM := stepM / 2
	for _, s := range lines {
		for ; nextM < s.Length(); nextM += stepM {
			samples = append(samples, sample{s.At(nextM / s.Length()), s.B.Sub(s.A).Scale(1 / s.Length())})
		}
		nextM -= s.Length()
	}
	return samples
}

// gaps visits the step from each shifted sample to the nearest line that runs its way, if there is one within reachM.
func (p plan) gaps(samples []sample, shiftM geom.Point, reachM float64, visit func(s sample, stepM geom.Point)) {
	const parallelSine = 0.15
	var near []int
	for _, s := range samples {
		at, nearestM, stepM := s.at.Add(shiftM), math.Inf(1), geom.Point{}
		near = p.index.Near(near[:0], at, reachM)
		for _, i := range near {
			line := p.lines[i]
			if step := line.Nearest(at).Sub(at); step.Length() < nearestM && math.Abs(s.along.Cross(line.B.Sub(line.A))) < parallelSine*line.Length() {
				nearestM, stepM = step.Length(), step
			}
		}
		if nearestM <= reachM {
			visit(s, stepM)
		}
	}
}

// At scores a shift. One floor may be only a part of the other, so the better of the two directions counts.
func (p *Pair) At(shiftM geom.Point) Match {
	share := func(from, onto plan, shiftM geom.Point) float64 {
		hits := 0.0
		for _, samples := range [][]sample{from.inner, from.outline} {
			onto.gaps(samples, shiftM, nearM, func(sample, geom.Point) { hits += 1 / float64(len(samples)) })
		}
		return hits / 2
	}
	return Match{shiftM, max(share(p.floor, p.below, shiftM), share(p.below, p.floor, shiftM.Scale(-1)))}
}

// refine moves a shift to where the walls that nearly coincide do so best, measuring across each wall only.
func (p *Pair) refine(shiftM geom.Point) geom.Point {
	for _, reachM := range []float64{2 * nearM, nearM, nearM / 2} {
		xx, xy, yy, pull := 1e-3, 0.0, 1e-3, geom.Point{} // walls that all run one way leave the shift along them alone
		p.below.gaps(slices.Concat(p.floor.inner, p.floor.outline), shiftM, reachM, func(s sample, stepM geom.Point) {
			normal := geom.Point{X: -s.along.Y, Y: s.along.X}
			xx, xy, yy, pull = xx+normal.X*normal.X, xy+normal.X*normal.Y, yy+normal.Y*normal.Y, pull.Add(normal.Scale(normal.Dot(stepM)))
		})
		step := geom.Point{X: yy*pull.X - xy*pull.Y, Y: xx*pull.Y - xy*pull.X}.Scale(1 / (xx*yy - xy*xy))
		if step.Length() < 2*reachM {
			shiftM = shiftM.Add(step)
		}
	}
	return shiftM
}

// candidates returns the shifts with most votes, and those that join the floors' corners or middles.
func (p *Pair) candidates() (shiftsM []geom.Point) {
	type tally struct {
		votes float64
		sumM  geom.Point
	}
	tallies := map[[2]int]tally{}
	for _, a := range p.floor.walls[:min(len(p.floor.walls), mostVoters)] {
		for _, b := range p.below.walls[:min(len(p.below.walls), mostVoters)] {
			if a.B.Sub(a.A).Dot(b.B.Sub(b.A)) < 0 {
				b.A, b.B = b.B, b.A
			}
			if math.Abs(a.B.Sub(a.A).Cross(b.B.Sub(b.A))) > 0.1*a.Length()*b.Length() {
				continue
			}
			for _, shiftM := range []geom.Point{b.A.Sub(a.A), b.B.Sub(a.B)} {
				cell, weight := [2]int{int(math.Round(shiftM.X / voteCellM)), int(math.Round(shiftM.Y / voteCellM))}, min(a.Length(), b.Length())
				tallies[cell] = tally{tallies[cell].votes + weight, tallies[cell].sumM.Add(shiftM.Scale(weight))}
			}
		}
	}
	cells := slices.SortedFunc(maps.Keys(tallies), func(a, b [2]int) int {
		return cmp.Or(cmp.Compare(tallies[b].votes, tallies[a].votes), slices.Compare(a[:], b[:]))
	})
	for _, cell := range cells[:min(len(cells), mostTried)] {
		shiftsM = append(shiftsM, tallies[cell].sumM.Scale(1/tallies[cell].votes))
	}
	a, b := geom.BoxOf(p.floor.walls), geom.BoxOf(p.below.walls)
	low, high := b.Min.Sub(a.Min), b.Max.Sub(a.Max)
	return append(shiftsM, low, high, geom.Point{X: low.X, Y: high.Y}, geom.Point{X: high.X, Y: low.Y}, b.Middle().Sub(a.Middle()))
}

// Best returns the distinct matches, the best first, and whether that one is good enough, and far enough ahead, to act on.
func (p *Pair) Best() (matches []Match, sure bool) {
	var all []Match
	for _, shiftM := range p.candidates() {
		all = append(all, p.At(p.refine(shiftM)))
	}
	slices.SortStableFunc(all, func(a, b Match) int { return cmp.Compare(math.Round(100*b.Share), math.Round(100*a.Share)) })
	for _, m := range all {
		if !slices.ContainsFunc(matches, func(better Match) bool { return better.ShiftM.Distance(m.ShiftM) < distinctM }) {
			matches = append(matches, m)
		}
	}
	return matches, matches[0].Share >= leastShare && (len(matches) == 1 || matches[0].Share-matches[1].Share >= leastLead)
}
