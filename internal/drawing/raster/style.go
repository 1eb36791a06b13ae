package raster

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/disjoint"
	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	longM        = 2.3   // longer than a bed or a desk
	thinnestM    = 0.045 // of a solid wall
	widestLightM = 0.33  // two thin lines that are further apart are not a wall
)

// style is how one picture draws its walls.
type style struct {
	lines   bool    // as single lines, like everything else
	penM    float64 // the ink of its thin lines
	clutter float64 // the share of the heavy bars that are not walls, once that is known
	wallM   float64 // the ink of its lighter walls
	heavyM  float64 // the least ink of a wall
}

// styleOf puts the least ink of a wall midway, by ratio, between that of the thin lines and that of a partition.
func (s *sheet) styleOf(singles, pairs []bar) style {
	const thinShare, partitionShare, widestPenM, leastPens, mostPens = 0.2, 0.33, 0.035, 1.7, 3.6
	penM := quantileByLength(where(singles, func(b bar) bool { return b.Length() > 0.5 }), thinShare, inkOf)
	penM = min(penM, s.atLeast(widestPenM, 0.8))
	likely := s.apart(where(slices.Concat(singles, pairs), func(b bar) bool {
		return b.Length() > longM && b.inkM > leastPens*penM && (b.thicknessM < widestLightM || b.inkM > 2*leastPens*penM)
	}))
	wallM := max(quantileByLength(likely, partitionShare, inkOf), 2*penM)
	return style{penM: penM, wallM: wallM, heavyM: min(math.Sqrt(penM*wallM)*1.1, mostPens*penM)}
}

func (st style) isHeavy(b bar) bool {
	const usualHollowM, hatchStepM = 0.36, 0.22
	switch {
	case st.lines:
		return true
	case b.form == single:
		return b.inkM >= 1.15*st.heavyM && b.thicknessM >= thinnestM
	case b.thicknessM > usualHollowM:
		return b.inkM >= 1.2*st.heavyM && (b.Length() > 3*b.thicknessM || b.fill > st.penM/hatchStepM) || b.inkM >= 2*st.heavyM
	}
	return b.inkM >= st.heavyM
}

// graded returns the bars that stand apart, with what is known of each.
func (s *sheet) graded(bars []bar, st style) (kept []bar, swings []swing) {
	for i := range bars {
		bars[i].heavy = st.isHeavy(bars[i])
	}
	bars = s.apart(where(bars, func(b bar) bool { return b.heavy || b.thicknessM < widestLightM }))
	for _, b := range bars {
		if w, isLeaf := s.swingOf(b); isLeaf {
			swings = append(swings, w)
		} else if b.heavy || b.form == paired || b.inkM > max(1.7*st.penM, 0.7*st.heavyM) && b.thicknessM > 2*thinnestM {
			b.tint = s.meanTint(b.Segment)
			kept = append(kept, b)
		}
	}
	kept = withoutArcs(kept, swings, s.atLeast(0.07, 1.5))
	s.measureRuns(kept)
	return kept, swings
}

func (s *sheet) meanTint(line geom.Segment) (mean tint) {
	const samples = 8
	for i := 0.5; i < samples; i++ {
		t := s.tintAt(line.At(i / samples))
		mean = tint{mean.blue + t.blue/samples, mean.red + t.red/samples}
	}
	return mean
}

// measureRuns follows each wall through its junctions and windows, and round gentle curves.
func (s *sheet) measureRuns(bars []bar) {
	const windowM = 2.2
	index, runs := geom.NewIndex(segmentsOf(bars)), disjoint.New(len(bars))
	for i, b := range bars {
		for end := 0; end < 2 && b.heavy; end++ {
			from := b.outward(end)
			for _, j := range index.Along(nil, from.Stretch(0, min(windowM, 3*b.Length()), 0), s.atLeast(0.3, 2)) {
				if j != i && bars[j].heavy && runs.Root(i) != runs.Root(j) && s.runsOn(b, from, bars[j]) {
					runs.Unite(i, j)
				}
			}
		}
	}
	for i, lengthM := range setLengthsM(runs, bars) {
		bars[i].runM = lengthM
	}
}

// runsOn reports whether the next bar continues the end of a bar.
func (s *sheet) runsOn(b bar, end geom.Axis, next bar) bool {
	const junctionM, mostSine, mostInkRatio, linedFrom = 0.4, 0.42, 2.5, 0.95
	at, turn := end.LocalSegment(next.Segment).A, sine(b.Segment, next.Segment)
	thicknessM := max(b.thicknessM, next.thicknessM)
	if turn > mostSine || at.X < -junctionM || math.Abs(at.Y) > thicknessM/2+s.grainM+max(0, at.X)*turn {
		return false
	}
	lined := func() bool {
		return s.linedShare(geom.Segment{A: end.Origin, B: end.Point(at.X, at.Y)}, thicknessM) > linedFrom
	}
	if at.X < s.atLeast(junctionM/2, 2) || at.X < junctionM && (min(b.Length(), next.Length()) > 2*junctionM || lined()) {
		return ratio(b.inkM, next.inkM) < mostInkRatio && (turn < parallelSine/2 || ratio(b.thicknessM+s.grainM, next.thicknessM+s.grainM) < 1.5)
	}
	return turn < parallelSine && at.X < b.Length()+next.Length() && lined()
}
