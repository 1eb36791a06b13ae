package raster

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/stats"
)

// stroke is a straight band of ink: a line of the pen, or a solid wall.
type stroke struct {
	geom.Segment
	widthM float64
	inkM   float64 // the width of black that holds as much ink; blur and shrinking do not change it
}

// strokes finds the band of ink behind each face, and makes one stroke of the pieces of each line.
func (s *sheet) strokes(faces []geom.Segment) []stroke {
	behind := make([][]stroke, len(faces))
	inBands(len(faces), func(from, to int) {
		for i := from; i < to && s.ctx.Err() == nil; i++ {
			behind[i] = s.strokesBehind(faces[i])
		}
	})
	return s.mend(s.mend(slices.Concat(behind...)))
}

// strokesBehind cuts a face where the ink behind it changes width.
func (s *sheet) strokesBehind(face geom.Segment) (found []stroke) {
	const crossingM = 0.3 // a wider stretch that is shorter than this is another line, crossing
	a, count := geom.AxisOf(face), int(face.Length()/s.atLeast(0.04, 1))+1
	stepM := face.Length() / float64(count)
	widthsM, inksM := make([]float64, count), make([]float64, count)
	for i := range count {
		widthsM[i], inksM[i] = s.crossInk(a.Point((float64(i)+0.5)*stepM, 0), a.Across())
	}
	reach := int(s.atLeast(crossingM, 5) / stepM / 2)
	even := slide(slide(widthsM, reach, slices.Min), reach, slices.Max)
	for from, to := 0, 0; from < count; from = to {
		sumM := even[from]
		for to = from + 1; to < count && s.alikeInWidth(even[to], sumM/float64(to-from)); to++ {
			sumM += even[to]
		}
		widthM, lengthM := stats.Median(even[from:to]), float64(to-from)*stepM
		if widthM > 0 && widthM < s.atLeast(thickestM, 6) && lengthM >= max(0.7*widthM, s.atLeast(shortestFaceM, 3)*0.9) {
			inkM := stats.Quantile(inksM[from:to], 0.35)
			found = append(found, stroke{a.Stretch(float64(from)*stepM, float64(to)*stepM, widthM/2), widthM, min(inkM, 1.2*widthM)})
		}
	}
	return found
}

func (s *sheet) alikeInWidth(aM, bM float64) bool {
	return math.Abs(aM-bM) <= max(0.8*s.grainM, 0.25*max(aM, bM))
}

func slide(values []float64, reach int, pick func([]float64) float64) []float64 {
	picked := make([]float64, len(values))
	for i := range values {
		picked[i] = pick(values[max(0, i-reach):min(len(values), i+reach+1)])
	}
	return picked
}

// crossInk measures the band that starts at a point of its edge. Both results are 0 if there is none.
func (s *sheet) crossInk(edge, inward geom.Point) (widthM, inkM float64) {
	stepM, limitM, last := 0.7*s.pixelM, s.atLeast(thickestM, 6), 0.0
	for atM := -stepM; atM < limitM; atM += stepM {
		p := edge.Add(inward.Scale(atM))
		over := s.sample(s.inked, p) - inkedFrom + 0.5
		inkM += s.darknessAt(p) * stepM
		switch {
		case over < 0 && last > 0 && atM > stepM/2:
			return atM - stepM*over/(over-last), inkM + s.darknessAt(p.Add(inward.Scale(stepM)))*stepM/2
		case over < 0 && atM > 2*stepM:
			return 0, 0
		}
		last = over
	}
	return limitM, inkM
}

// mend makes one stroke of those that are in line and alike, where ink runs on from one to the next.
func (s *sheet) mend(pieces []stroke) (mended []stroke) {
	slices.SortStableFunc(pieces, func(a, b stroke) int { return cmp.Compare(b.Length(), a.Length()) })
	index, taken := geom.NewIndex(segmentsOf(pieces)), make([]bool, len(pieces))
	longestGapM := s.atLeast(0.8, 12)
	var near []int
	for i, whole := range pieces {
		if taken[i] || s.ctx.Err() != nil {
			continue
		}
		taken[i] = true
		var fit lineFit
		fit.addSegment(whole.Segment)
		for unsearched := []geom.Segment{whole.Segment}; len(unsearched) > 0; unsearched = unsearched[1:] {
			piece := unsearched[0]
			near = index.Along(near[:0], geom.AxisOf(piece).Stretch(-longestGapM, piece.Length()+longestGapM, 0), s.slackM(whole))
			for _, j := range near {
				if taken[j] || !s.continues(whole, pieces[j]) {
					continue
				}
				taken[j] = true
				a, share := geom.AxisOf(whole.Segment), pieces[j].Length()/(pieces[j].Length()+fit.weight/2)
				next := a.LocalSegment(pieces[j].Segment)
				if next.A.X < 0 || next.B.X > whole.Length() {
					unsearched = append(unsearched, pieces[j].Segment)
				}
				fit.addSegment(pieces[j].Segment)
				whole.Segment = fit.through(a.Stretch(min(0, next.A.X), max(whole.Length(), next.B.X), 0))
				whole.widthM += share * (pieces[j].widthM - whole.widthM)
				whole.inkM += share * (pieces[j].inkM - whole.inkM)
			}
		}
		mended = append(mended, whole)
	}
	return mended
}

// slackM is how far a piece may stray from a stroke's line and still be part of it.
func (s *sheet) slackM(whole stroke) float64 { return max(0.9*s.grainM, 0.2*whole.widthM) }

func (s *sheet) continues(whole, piece stroke) bool {
	a := geom.AxisOf(whole.Segment)
	next := a.LocalSegment(piece.Segment)
	if max(math.Abs(next.A.Y), math.Abs(next.B.Y)) > s.slackM(whole) || next.B.X-next.A.X < 0.9*piece.Length() ||
		!s.alikeInWidth(whole.widthM, piece.widthM) {
		return false
	}
	const mostInkRatio, leastInked = 1.7, 0.9
	if max(whole.inkM, piece.inkM) > mostInkRatio*min(whole.inkM, piece.inkM) {
		return false
	}
	gap := geom.Segment{}
	switch {
	case next.A.X > whole.Length():
		gap = geom.Segment{A: whole.B, B: a.Point(next.A.X, next.A.Y)}
	case next.B.X < 0:
		gap = geom.Segment{A: whole.A, B: a.Point(next.B.X, next.B.Y)}
	}
	if gap.Length() < 2*s.grainM {
		return true
	}
	// A hairline across a doorway must not join two solid walls.
	return gap.Length() <= s.atLeast(0.8, 12) && s.inkedShare(gap, 0.8*s.grainM) >= leastInked &&
		s.meanDarkness(geom.AxisOf(gap).Stretch(0, gap.Length(), whole.widthM/4)) > 0.5*whole.inkM/(whole.widthM+s.grainM)
}

func (k stroke) line() geom.Segment { return k.Segment }

func segmentsOf[T interface{ line() geom.Segment }](items []T) []geom.Segment {
	segments := make([]geom.Segment, len(items))
	for i, item := range items {
		segments[i] = item.line()
	}
	return segments
}
