package raster

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// rank orders bars by how likely each is to be the wall, of those that lie together.
func (s *sheet) rank(b bar) float64 {
	const fullLengthM, usualThicknessM = 7, 0.25
	rank := b.inkM * math.Sqrt(min(b.Length(), fullLengthM))
	if b.form == paired {
		rank /= 1 + max(0, b.thicknessM-usualThicknessM)/usualThicknessM
	} else if b.thicknessM < s.atLeast(0.06, 2.5) { // a line of the pen, so it may be one face of a wall
		rank *= 0.55
	}
	return rank
}

// apart leaves one bar in each place: the likelier keeps its length, and the others lose what runs beside or in it.
func (s *sheet) apart(bars []bar) []bar {
	slices.SortStableFunc(bars, func(a, b bar) int {
		switch {
		case a.heavy && !b.heavy:
			return -1
		case b.heavy && !a.heavy:
			return 1
		}
		return cmp.Compare(s.rank(b), s.rank(a))
	})
	index, left := geom.NewIndex(segmentsOf(bars)), make([][]bar, len(bars))
	var near []int
	for i, b := range bars {
		if s.ctx.Err() != nil {
			return nil
		}
		var beside, inside []geom.Segment
		near = index.Along(near[:0], b.Segment, s.atLeast(thickestM, 3))
		for _, j := range near {
			for k, winner := range left[j] {
				left[j][k] = s.widened(winner, b)
				inside = append(inside, winner.covers(b.Segment, winner.thicknessM/2+s.grainM/2)...)
				beside = append(beside, winner.runsBeside(b)...)
			}
		}
		if lengthOf(b.without(inside, 0)) > 0.35*b.Length() {
			left[i] = b.without(beside, s.atLeast(shortestFaceM, 2))
		}
	}
	return slices.Concat(left...)
}

// widened returns a wall with another bar taken into it, if that is a second leaf or a lining.
func (s *sheet) widened(wall, layer bar) bar {
	const shortestM, cavityM, widestM, leastFill = 0.8, 0.08, 0.7, 0.3
	if !layer.heavy || min(layer.inkM/layer.thicknessM, wall.inkM/wall.thicknessM) < leastFill || layer.inkM < 0.6*wall.inkM || layer.Length() < shortestM || sine(wall.Segment, layer.Segment) > 0.03 {
		return wall
	}
	a := geom.AxisOf(wall.Segment)
	seen := a.LocalSegment(layer.Segment)
	offM := seen.At(0.5).Y
	lowM, highM := min(-wall.thicknessM/2, offM-layer.thicknessM/2), max(wall.thicknessM/2, offM+layer.thicknessM/2)
	if highM-lowM > min(widestM, wall.thicknessM+layer.thicknessM+cavityM) || highM-lowM < wall.thicknessM+cavityM {
		return wall
	}
	if wall.layeredM += max(0, min(seen.B.X, wall.Length())-max(seen.A.X, 0)); wall.layeredM > wall.Length()/2 {
		wall.layeredM = 0
		wall.Segment, wall.thicknessM = a.Stretch(0, wall.Length(), (lowM+highM)/2), highM-lowM
	}
	return wall
}

// runsBeside returns the part of another bar, if any, that lies along this one.
func (b bar) runsBeside(other bar) []geom.Segment {
	const clearM = 0.16 // a narrower slot between two bars is part of one wall
	if sine(b.Segment, other.Segment) > 1.5*parallelSine {
		return nil
	}
	return b.covers(other.Segment, (b.thicknessM+other.thicknessM)/2+clearM)
}

// covers returns the part of a line, if any, that is abreast of the bar and within besideM of it.
func (b bar) covers(line geom.Segment, besideM float64) []geom.Segment {
	a := geom.AxisOf(b.Segment)
	box := geom.Box{Min: geom.Point{Y: -besideM}, Max: geom.Point{X: b.Length(), Y: besideM}}
	part, ok := box.Clip(geom.Segment{A: a.Local(line.A), B: a.Local(line.B)})
	if !ok {
		return nil
	}
	return []geom.Segment{{A: a.Point(part.A.X, part.A.Y), B: a.Point(part.B.X, part.B.Y)}}
}

// without returns what is left of the bar when parts of it are taken away, less any shorter than shortestM.
func (b bar) without(parts []geom.Segment, shortestM float64) (left []bar) {
	a, lengthM, reachedM := geom.AxisOf(b.Segment), b.Length(), 0.0
	for i, part := range parts {
		parts[i] = a.LocalSegment(part)
	}
	slices.SortFunc(parts, func(p, q geom.Segment) int { return cmp.Compare(p.A.X, q.A.X) })
	for _, part := range append(parts, geom.Segment{A: geom.Point{X: lengthM}}) {
		if part.A.X-reachedM > shortestM {
			b.Segment = a.Stretch(reachedM, part.A.X, 0)
			left = append(left, b)
		}
		reachedM = max(reachedM, part.B.X)
	}
	return left
}
