package raster

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// withoutPatterns leaves out stairs, tiles and shading: five or more like strokes at even steps, too close for rooms.
func (s *sheet) withoutPatterns(strokes []stroke) (kept []stroke) {
	const mostLonger = 1.6
	index, stepsM := geom.NewIndex(segmentsOf(strokes)), make([]float64, len(strokes))
	var queue []int
	for i, k := range strokes {
		if stepsM[i] = s.patternStepM(k, strokes, index); stepsM[i] > 0 {
			queue = append(queue, i)
		}
	}
	// Shading ends in strokes that are too short to show the pattern by themselves.
	for ; len(queue) > 0 && s.ctx.Err() == nil; queue = queue[1:] {
		k, stepM := strokes[queue[0]], stepsM[queue[0]]
		for _, j := range index.Along(nil, k.Segment, 1.2*stepM) {
			next := strokes[j]
			offM := math.Abs(geom.AxisOf(k.Segment).Local(next.At(0.5)).Y)
			if stepsM[j] == 0 && samePen(k, next) && next.Length() < mostLonger*k.Length() && s.isStep(offM, stepM) {
				stepsM[j], queue = stepM, append(queue, j)
			}
		}
	}
	for i, k := range strokes {
		if stepsM[i] == 0 {
			kept = append(kept, k)
		}
	}
	return kept
}

func samePen(a, b stroke) bool {
	return sine(a.Segment, b.Segment) < 0.05 && ratio(a.inkM, b.inkM) < 1.6
}

func (s *sheet) isStep(offM, stepM float64) bool {
	return math.Abs(offM-stepM) < s.atLeast(0.07*math.Abs(stepM), 0.8)
}

// patternStepM returns the step of the pattern that a stroke is part of, or 0.
func (s *sheet) patternStepM(k stroke, strokes []stroke, index *geom.Index) float64 {
	const fewest, narrowestStepM, widestStepM, shortestM, mostLengthRatio = 5, 0.17, 1.05, 0.55, 2.5
	if k.Length() < shortestM || s.ctx.Err() != nil {
		return 0
	}
	a, middleM := geom.AxisOf(k.Segment), k.Length()/2
	var offsetsM []float64
	for _, j := range index.Along(nil, geom.Segment{A: a.Point(middleM, -fewest*widestStepM), B: a.Point(middleM, fewest*widestStepM)}, 0) {
		if other := strokes[j]; samePen(k, other) && ratio(k.Length(), other.Length()) < mostLengthRatio {
			offsetsM = append(offsetsM, a.LocalSegment(other.Segment).YAt(middleM))
		}
	}
	slices.SortFunc(offsetsM, func(p, q float64) int { return cmp.Compare(math.Abs(p), math.Abs(q)) })
	for _, offM := range offsetsM {
		stepM := math.Abs(offM)
		if stepM > s.atLeast(narrowestStepM, 3) && stepM < widestStepM && 1+s.steps(offsetsM, stepM)+s.steps(offsetsM, -stepM) >= fewest {
			return stepM
		}
	}
	return 0
}

// steps counts how many offsets follow 0 at an even step.
func (s *sheet) steps(offsetsM []float64, stepM float64) (count int) {
	for atM := 0.0; ; count++ {
		next := slices.IndexFunc(offsetsM, func(offM float64) bool { return s.isStep(offM-atM, stepM) })
		if next < 0 {
			return count
		}
		atM = offsetsM[next]
	}
}
