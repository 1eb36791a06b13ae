package walls

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

// mendSwings makes an arc again of each door swing that was saved as a run of short lines, as splines, ellipses and
// printed pages are.
func (s sketch) mendSwings() sketch {
	kept := s.lines[:0]
	for rest := s.lines; len(rest) > 0; {
		run := rest[:turningRun(rest)]
		if a, ok := arcThrough(run); ok {
			s.arcs = append(s.arcs, a)
		} else {
			kept = append(kept, run...)
		}
		rest = rest[len(run):]
	}
	return sketch{kept, s.arcs}
}

// turningRun counts the first lines that follow each other, turning a little and always the same way.
func turningRun(lines []line) int {
	const gentlest, sharpest, longestFacetM = 0.005, 0.45, 0.45 // radians
	way := 0.0
	for i := 1; i < len(lines); i++ {
		a, b := lines[i-1], lines[i]
		turn := math.Atan2(a.direction().Cross(b.direction()), a.direction().Dot(b.direction()))
		if a.layer != b.layer || a.B.Distance(b.A) > touchM || max(a.Length(), b.Length()) > longestFacetM ||
			math.Abs(turn) < gentlest || math.Abs(turn) > sharpest || turn*way < 0 {
			return i
		}
		way = turn
	}
	return len(lines)
}

// arcThrough returns the arc on which a run lies, if that has a door's size.
func arcThrough(run []line) (arc, bool) {
	const fewestFacets, leastSweep, roundness = 3, math.Pi / 4, 0.04
	if len(run) < fewestFacets {
		return arc{}, false
	}
	first, middle, last := run[0].A, run[len(run)/2].A, run[len(run)-1].B
	// The angle between the two chords is half the sweep.
	toMiddle, onward := middle.Sub(first), last.Sub(middle)
	sweep := 2 * math.Atan2(toMiddle.Cross(onward), toMiddle.Dot(onward))
	a := arc{strokes.Stroke{Segment: geom.Segment{A: first, B: last}, Bulge: math.Tan(sweep / 4), Layer: run[0].layer}, run[0]}
	centre, radiusM, _, _ := a.Arc()
	if !(math.Abs(sweep) > leastSweep && radiusM >= narrowestLeafM && radiusM <= widestLeafM) || math.Abs(sweep)*180/math.Pi > halfTurnDegrees {
		return arc{}, false
	}
	for _, l := range run {
		if math.Abs(l.A.Distance(centre)-radiusM) > roundness*radiusM {
			return arc{}, false
		}
	}
	return a, true
}
