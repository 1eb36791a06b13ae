package raster

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// form is how a bar is drawn.
type form uint8

const (
	single form = iota // one stroke, thin or solid
	paired             // two faces, empty or hatched between
	door               // put across a doorway
	bridge             // put along the thin lines of a window or a screen
)

// bar is the centre line of something that may be a wall.
type bar struct {
	geom.Segment
	form       form
	thicknessM float64
	inkM       float64 // as of a stroke, over the whole thickness
	fill       float64 // the darkness between the faces
	tint       tint
	layeredM   float64 // of its length that has a second leaf beside it, so far

	heavy  bool    // it has the ink of a wall
	chainM float64 // the length of the bars that are drawn alike and hang together with this one
	runM   float64 // the length of the heavy bars that continue each other through this one
	swung  bool    // it is a door whose swing is drawn
	alone  bool    // it is so like a wall that it may end in the open
	belief float64 // that it is a wall, from 0 to 1
}

func (b bar) line() geom.Segment { return b.Segment }

func (b bar) end(which int) geom.Point { return b.At(float64(which)) }

// outward looks out of end 0 (A) or end 1 (B).
func (b bar) outward(which int) axis {
	return axis{b.end(which), axisOf(b.Segment).along.Scale(float64(2*which - 1))}
}

const (
	widestHollowM = 0.62 // between the faces of a wall
	parallelSine  = 0.2
)

// withoutPatterns leaves out stairs, tiles and shading: five or more like strokes at even steps, too close for rooms.
func (s *sheet) withoutPatterns(strokes []stroke) (kept []stroke) {
	const fewest, narrowestStepM, widestStepM, shortestM = 5, 0.17, 1.05, 0.55
	index := geom.NewIndex(segmentsOf(strokes))
	var near []int
	for _, k := range strokes {
		if k.Length() < shortestM {
			kept = append(kept, k)
			continue
		}
		a, middleM := axisOf(k.Segment), k.Length()/2
		near = index.Along(near[:0], geom.Segment{A: a.point(middleM, -fewest*widestStepM), B: a.point(middleM, fewest*widestStepM)}, 0)
		var offsetsM []float64
		for _, j := range near {
			other := strokes[j]
			if sine(k.Segment, other.Segment) < 0.05 && ratio(k.inkM, other.inkM) < 1.6 && ratio(k.Length(), other.Length()) < 2.5 {
				offsetsM = append(offsetsM, acrossAt(a.view(other.Segment), middleM))
			}
		}
		if !slices.ContainsFunc(offsetsM, func(stepM float64) bool {
			return math.Abs(stepM) > s.atLeast(narrowestStepM, 3) && math.Abs(stepM) < widestStepM &&
				1+s.steps(offsetsM, stepM)+s.steps(offsetsM, -stepM) >= fewest
		}) {
			kept = append(kept, k)
		}
	}
	return kept
}

// steps counts how many offsets follow 0 at an even step.
func (s *sheet) steps(offsetsM []float64, stepM float64) (count int) {
	for atM := 0.0; ; count++ {
		next := slices.IndexFunc(offsetsM, func(offM float64) bool { return math.Abs(offM-atM-stepM) < s.atLeast(0.07*math.Abs(stepM), 0.8) })
		if next < 0 {
			return count
		}
		atM = offsetsM[next]
	}
}

func ratio(a, b float64) float64 { return max(a, b) / min(a, b) }

func (s *sheet) singles(strokes []stroke) []bar {
	bars := make([]bar, len(strokes))
	for i, k := range strokes {
		bars[i] = bar{Segment: k.Segment, thicknessM: k.widthM, inkM: k.inkM, fill: s.meanDarkness(k.Segment)}
	}
	return bars
}

// pairs returns a bar wherever two strokes could be the faces of one wall.
func (s *sheet) pairs(strokes []stroke) (bars []bar) {
	index := geom.NewIndex(segmentsOf(strokes))
	var near []int
	for i, long := range strokes {
		near = index.Along(near[:0], long.Segment, widestHollowM)
		for _, j := range near {
			if short := strokes[j]; cmp.Or(cmp.Compare(short.Length(), long.Length()), j-i) < 0 {
				if b, ok := s.pair(long, short); ok {
					bars = append(bars, b)
				}
			}
		}
	}
	return bars
}

func (s *sheet) pair(long, short stroke) (bar, bool) {
	const mostInkRatio, shortestM = 3.2, 0.15
	if sine(long.Segment, short.Segment) > parallelSine || ratio(long.inkM, short.inkM) > mostInkRatio {
		return bar{}, false
	}
	a := axisOf(long.Segment)
	other := a.view(short.Segment)
	fromM, toM := max(0, other.A.X), min(long.Length(), other.B.X)
	startM, endM := acrossAt(other, fromM), acrossAt(other, toM)
	apartM, edgesM := math.Abs(startM+endM)/2, (long.widthM+short.widthM)/2
	gapM := apartM - edgesM
	if toM-fromM < max(shortestM, 0.8*apartM) || gapM < 0 || math.Abs(startM-endM) > s.atLeast(0.04, 2)+0.15*apartM {
		return bar{}, false
	}
	b := bar{Segment: geom.Segment{A: a.point(fromM, startM/2), B: a.point(toM, endM/2)}, form: paired, thicknessM: apartM + edgesM}
	b.fill = s.meanDarkness(b.Segment)
	if gapM > 4*s.grainM {
		middle := axisOf(b.Segment)
		b.fill = min(b.fill, s.meanDarkness(middle.stretch(0, b.Length(), gapM/4)), s.meanDarkness(middle.stretch(0, b.Length(), -gapM/4)))
	}
	lighterM := min(long.inkM, short.inkM)
	const strayFill = 0.06 // what lines that merely cross the two leave between them
	b.inkM = 2*lighterM + 0.4*math.Abs(long.inkM-short.inkM) + max(0, b.fill-strayFill)*max(0, gapM-s.grainM)
	return b, true
}

// rank orders bars by how likely each is to be the wall, of those that lie together.
func (b bar) rank() float64 {
	const fullLengthM, usualThicknessM = 7, 0.25
	rank := b.inkM * math.Sqrt(min(b.Length(), fullLengthM))
	if b.form == paired {
		rank /= 1 + max(0, b.thicknessM-usualThicknessM)/usualThicknessM
	}
	return rank
}

// apart leaves one bar in each place: the likelier keeps its length, and the others lose what runs beside or in it.
func (s *sheet) apart(bars []bar) []bar {
	slices.SortStableFunc(bars, func(a, b bar) int {
		if a.heavy != b.heavy {
			return map[bool]int{true: -1, false: 1}[a.heavy]
		}
		return cmp.Compare(b.rank(), a.rank())
	})
	index, left := geom.NewIndex(segmentsOf(bars)), make([][]bar, len(bars))
	var near []int
	for i, b := range bars {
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
	a := axisOf(wall.Segment)
	seen := a.view(layer.Segment)
	offM := seen.At(0.5).Y
	lowM, highM := min(-wall.thicknessM/2, offM-layer.thicknessM/2), max(wall.thicknessM/2, offM+layer.thicknessM/2)
	if highM-lowM > min(widestM, wall.thicknessM+layer.thicknessM+cavityM) || highM-lowM < wall.thicknessM+cavityM {
		return wall
	}
	if wall.layeredM += max(0, min(seen.B.X, wall.Length())-max(seen.A.X, 0)); wall.layeredM > wall.Length()/2 {
		wall.layeredM = 0
		wall.Segment, wall.thicknessM = a.stretch(0, wall.Length(), (lowM+highM)/2), highM-lowM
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
	a := axisOf(b.Segment)
	box := geom.Box{Min: geom.Point{Y: -besideM}, Max: geom.Point{X: b.Length(), Y: besideM}}
	part, ok := box.Clip(geom.Segment{A: a.local(line.A), B: a.local(line.B)})
	if !ok {
		return nil
	}
	return []geom.Segment{{A: a.point(part.A.X, part.A.Y), B: a.point(part.B.X, part.B.Y)}}
}

// without returns what is left of the bar when parts of it are taken away, less any shorter than shortestM.
func (b bar) without(parts []geom.Segment, shortestM float64) (left []bar) {
	a, lengthM, reachedM := axisOf(b.Segment), b.Length(), 0.0
	for i, part := range parts {
		parts[i] = a.view(part)
	}
	slices.SortFunc(parts, func(p, q geom.Segment) int { return cmp.Compare(p.A.X, q.A.X) })
	for _, part := range append(parts, geom.Segment{A: geom.Point{X: lengthM}}) {
		if part.A.X-reachedM > shortestM {
			b.Segment = a.stretch(reachedM, part.A.X, 0)
			left = append(left, b)
		}
		reachedM = max(reachedM, part.B.X)
	}
	return left
}

func lengthOf(bars []bar) (sumM float64) {
	for _, b := range bars {
		sumM += b.Length()
	}
	return sumM
}

func where(bars []bar, wanted func(bar) bool) []bar {
	return slices.DeleteFunc(slices.Clone(bars), func(b bar) bool { return !wanted(b) })
}

// quantileByLength returns the value that a share of the bars' length does not exceed, or 0 if there are none.
func quantileByLength(bars []bar, share float64, value func(bar) float64) float64 {
	bars = slices.SortedFunc(slices.Values(bars), func(a, b bar) int { return cmp.Compare(value(a), value(b)) })
	leftM := share * lengthOf(bars)
	for _, b := range bars {
		if leftM -= b.Length(); leftM <= 0 {
			return value(b)
		}
	}
	return 0
}

func inkOf(b bar) float64 { return b.inkM }
