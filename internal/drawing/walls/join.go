package walls

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	reachM       = 0.3 // how far a wall's end may be from the face that it was meant to meet
	columnReachM = 1.1 // the same, where a column stands between them
	doorReachM   = 0.5 // the same for a door, whose frame is not drawn as wall
)

// network is a set of centre lines. Line i has the ends 2i and 2i+1.
type network struct {
	lines  []line
	grid   *grid
	reachM []float64 // by end
	joined []bool    // by end
}

func (e *effort) newNetwork(lines []line) *network {
	return &network{lines, e.newGrid(lines), slices.Repeat([]float64{reachM}, 2*len(lines)), make([]bool, 2*len(lines))}
}

func (n *network) at(end int) *geom.Point {
	if end%2 == 0 {
		return &n.lines[end/2].A
	}
	return &n.lines[end/2].B
}

// outward is the frame that looks out of a line's end.
func (n *network) outward(end int) geom.Axis {
	return geom.Axis{Origin: *n.at(end), Along: n.lines[end/2].direction().Scale(float64(2*(end%2) - 1))}
}

// attached reports whether an end touches another line that passes the test.
func (n *network) attached(end int, counts func(line) bool) bool {
	p := *n.at(end)
	return slices.ContainsFunc(n.grid.around(p, 0.06), func(j int) bool {
		return j != end/2 && counts(n.lines[j]) && n.lines[j].Distance(p) <= 0.06
	})
}

func anyLine(line) bool { return true }

// join closes the gaps that taking centre lines leaves at corners, at junctions and beside doors and windows.
func (e *effort) join(lines, columns []line) []line {
	n := e.newNetwork(lines)
	columnGrid := e.newGrid(columns)
	for end := range n.reachM {
		p, nearM := *n.at(end), lines[end/2].thicknessM/2+0.1
		if slices.ContainsFunc(columnGrid.around(p, nearM), func(j int) bool { return columns[j].Distance(p) < nearM }) {
			n.reachM[end] = columnReachM
		} else if lines[end/2].role == door {
			n.reachM[end] = doorReachM
		}
	}
	var links []line
	for _, pair := range n.facingEnds(func(a, b int) float64 { return max(n.reachM[a], n.reachM[b]) + 0.2 }, columnReachM+0.2) {
		links = append(links, n.continueLine(pair.a, pair.b)...)
	}
	for end, joined := range n.joined {
		if !joined {
			n.meetCrossWall(end)
		}
	}
	n = e.newNetwork(dropShort(append(n.lines, links...), 0.01))
	return dropShort(append(n.lines, n.linkLooseEnds()...), 0.01)
}

type endPair struct {
	a, b      int
	distanceM float64
}

// facingEnds pairs the ends of lines that continue each other, nearest first. No end is in two pairs.
func (n *network) facingEnds(widestGapM func(a, b int) float64, searchM float64) []endPair {
	var pairs []endPair
	for a, joined := range n.joined {
		if joined {
			continue
		}
		from := n.outward(a)
		for _, j := range n.grid.near(geom.Segment{A: from.Origin, B: from.Point(searchM, 0)}, usualM) {
			for b := 2 * j; b < 2*j+2 && j > a/2; b++ {
				to := n.outward(b)
				ahead, back := from.Local(to.Origin), to.Local(from.Origin)
				overlapM := min(reachM, n.lines[a/2].Length()/3, n.lines[j].Length()/3)
				if !n.joined[b] && from.Along.Dot(to.Along) < -0.9 && ahead.X > -overlapM && ahead.X < widestGapM(a, b) &&
					min(math.Abs(ahead.Y), math.Abs(back.Y)) < touching(n.lines[a/2], n.lines[j])+0.05 {
					pairs = append(pairs, endPair{a, b, ahead.Length()})
				}
			}
		}
	}
	slices.SortStableFunc(pairs, func(p, q endPair) int { return cmp.Compare(p.distanceM, q.distanceM) })
	return slices.DeleteFunc(pairs, func(p endPair) bool {
		if n.joined[p.a] || n.joined[p.b] {
			return true
		}
		n.joined[p.a], n.joined[p.b] = true, true
		return false
	})
}

// continueLine closes the gap between two facing ends by moving that of the opening, or of the shorter wall.
// A long wall is not bent for it, but gets a short link.
func (n *network) continueLine(fixed, moved int) (link []line) {
	isOpening := func(end int) bool { return n.lines[end/2].role != wall }
	if isOpening(fixed) != isOpening(moved) && isOpening(fixed) ||
		isOpening(fixed) == isOpening(moved) && n.lines[fixed/2].Length() < n.lines[moved/2].Length() {
		fixed, moved = moved, fixed
	}
	l, f, target := n.lines[moved/2], n.outward(moved), *n.at(fixed)
	step := f.Local(target)
	if math.Abs(step.Y) < 0.05 || l.smooth || isOpening(moved) && l.Length() < 4 {
		if target.Distance(*n.at(moved ^ 1)) > 0.01 {
			*n.at(moved) = target
		}
		return nil
	}
	if step.X > -l.Length()/2 {
		*n.at(moved) = f.Point(step.X, 0)
	}
	l.Segment = geom.Segment{A: *n.at(moved), B: target}
	return []line{l}
}

// meetCrossWall lengthens or trims a line to the centre of the wall that it runs into.
func (n *network) meetCrossWall(end int) {
	l, f := n.lines[end/2], n.outward(end)
	best, bestCost := f.Origin, math.Inf(1)
	for _, j := range n.grid.around(f.Origin, n.reachM[end]+thickestM) {
		other := n.lines[j]
		sine := math.Abs(f.Along.Cross(other.direction()))
		if j == end/2 || sine < 0.2 {
			continue
		}
		share := other.ShareAt(l.Segment)
		crossing := other.At(share)
		aheadM, pastEndM := f.Local(crossing).X, other.Distance(crossing)
		otherEnd := 2*j + int(max(0, min(1, math.Round(share))))
		sine = max(sine, 0.5)
		if aheadM > max(n.reachM[end], l.thicknessM)+other.thicknessM/2/sine || aheadM < -min(other.thicknessM/2/sine+0.1, l.Length()/2) ||
			pastEndM > max(n.reachM[otherEnd], other.thicknessM)+l.thicknessM/2/sine {
			continue
		}
		if cost := math.Abs(aheadM) + pastEndM; cost < bestCost {
			best, bestCost = crossing, cost
		}
	}
	*n.at(end) = best
}

// linkLooseEnds ties each end that is still loose to a line whose body it touches.
func (n *network) linkLooseEnds() (links []line) {
	for end := range n.joined {
		if n.joined[end] || n.attached(end, anyLine) {
			continue
		}
		l, f := n.lines[end/2], n.outward(end)
		best, bestM, bestLine := f.Origin, math.Inf(1), 0
		for _, j := range n.grid.around(f.Origin, thickestM) {
			p := n.lines[j].Nearest(f.Origin)
			distanceM := p.Distance(f.Origin)
			withinM := touching(l, n.lines[j]) + 0.1
			if l.thicknessM > heaviestM && !parallel(f.Along, n.lines[j].direction()) {
				withinM = max(withinM, math.Sqrt2*l.thicknessM) // across the corner of a thick wall, where only its outer faces are drawn
			}
			if distanceM < min(bestM, withinM) && f.Local(p).X > -0.05 && j != end/2 &&
				n.lines[j].Distance(*n.at(end ^ 1)) > 0.06 {
				best, bestM, bestLine = p, distanceM, j
			}
		}
		for other := 2 * bestLine; other < 2*bestLine+2; other++ {
			n.joined[other] = n.joined[other] || n.at(other).Distance(best) < 0.06
		}
		l.Segment = geom.Segment{A: f.Origin, B: best}
		links = append(links, l)
	}
	return links
}

// dropLoose removes what hangs loose and is too small to be a wall: ticks, mullions, leaves and cupboard doors.
func (e *effort) dropLoose(lines []line) []line {
	const rounds = 3
	for range rounds {
		n := e.newNetwork(lines)
		var kept []line
		for i, l := range lines {
			if l.Length() > shortestLooseM(l) || n.attached(2*i, anyLine) && n.attached(2*i+1, anyLine) {
				kept = append(kept, l)
			}
		}
		if len(kept) == len(lines) {
			break
		}
		lines = kept
	}
	return lines
}

func shortestLooseM(l line) float64 {
	switch {
	case l.role == door:
		return math.Inf(1)
	case l.smooth && l.role == wall && l.thicknessM == 0:
		return 0.3
	case l.smooth:
		return 0
	case l.role != wall:
		return 1.3
	case l.thicknessM == 0:
		return 0.4
	}
	return 0.1
}
