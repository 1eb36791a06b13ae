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
	pier               // put through a column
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
func (b bar) outward(which int) geom.Axis {
	return geom.Axis{Origin: b.end(which), Along: geom.AxisOf(b.Segment).Along.Scale(float64(2*which - 1))}
}

const (
	widestHollowM = 0.62 // between the faces of a wall
	parallelSine  = 0.2
)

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
		if s.ctx.Err() != nil {
			return nil
		}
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
	a := geom.AxisOf(long.Segment)
	other := a.LocalSegment(short.Segment)
	fromM, toM := max(0, other.A.X), min(long.Length(), other.B.X)
	startM, endM := other.YAt(fromM), other.YAt(toM)
	apartM, edgesM := math.Abs(startM+endM)/2, (long.widthM+short.widthM)/2
	gapM := apartM - edgesM
	if toM-fromM < max(shortestM, 0.8*apartM) || gapM < 0 || math.Abs(startM-endM) > s.atLeast(0.04, 2)+0.15*apartM {
		return bar{}, false
	}
	b := bar{Segment: geom.Segment{A: a.Point(fromM, startM/2), B: a.Point(toM, endM/2)}, form: paired, thicknessM: apartM + edgesM}
	b.fill = s.meanDarkness(b.Segment)
	if gapM > 4*s.grainM {
		middle := geom.AxisOf(b.Segment)
		b.fill = min(b.fill, s.meanDarkness(middle.Stretch(0, b.Length(), gapM/4)), s.meanDarkness(middle.Stretch(0, b.Length(), -gapM/4)))
	}
	lighterM := min(long.inkM, short.inkM)
	const strayFill = 0.06 // what lines that merely cross the two leave between them
	b.inkM = 2*lighterM + 0.4*math.Abs(long.inkM-short.inkM) + max(0, b.fill-strayFill)*max(0, gapM-s.grainM)
	return b, true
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
// No bar counts for more than a room's length, so that a frame or a dimension line cannot outvote the walls.
func quantileByLength(bars []bar, share float64, value func(bar) float64) float64 {
	bars = slices.SortedFunc(slices.Values(bars), func(a, b bar) int { return cmp.Compare(value(a), value(b)) })
	const roomM = 6
	leftM := 0.0
	for _, b := range bars {
		leftM += share * min(b.Length(), roomM)
	}
	for _, b := range bars {
		if leftM -= min(b.Length(), roomM); leftM <= 0 {
			return value(b)
		}
	}
	return 0
}

func inkOf(b bar) float64 { return b.inkM }
