package raster

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	narrowestLeafM, widestLeafM = 0.5, 1.6
	thickestLeafM               = 0.09
	coarsestSwingM              = 0.13 // of a pixel; beyond it any smudge passes for an arc
)

// swing is the arc of a door. It starts where the axis points, and turns to one side (1 or -1).
type swing struct {
	hinge         geom.Axis
	radiusM, side float64
}

func (w swing) spoke(radians float64) geom.Point {
	sin, cos := math.Sincos(radians)
	return w.hinge.Along.Scale(cos).Add(w.hinge.Across().Scale(w.side * sin))
}

// bareShare returns the share of a swing's arc that has no ink. It stops counting once that is more than enough.
func (s *sheet) bareShare(w swing, enough float64) (bare float64) {
	const samples, first, last, scatter = 29, 0.2, 1.3, 12 // radians; scattered samples end a hopeless search sooner
	for i := 0; i < samples && bare <= enough; i++ {
		spoke := w.spoke(first + (last-first)*float64(i*scatter%samples)/(samples-1))
		if !s.inkNear(w.hinge.Origin.Add(spoke.Scale(w.radiusM)), spoke, s.atLeast(0.02, 0.7)) {
			bare += 1.0 / samples
		}
	}
	return bare
}

// findSwing looks for a lone arc round a hinge, with a radius between two lengths.
func (s *sheet) findSwing(hinge geom.Axis, leastM, mostM, side float64) (swing, bool) {
	const mostBare, leastBareBeside = 0.05, 0.55
	clearM := s.atLeast(0.11, 2.5)
	for radiusM := max(leastM, narrowestLeafM); radiusM <= min(mostM, widestLeafM); radiusM += s.atLeast(0.025, 0.6) {
		if w := (swing{hinge, radiusM, side}); s.bareShare(w, mostBare) <= mostBare &&
			s.bareShare(swing{hinge, radiusM - clearM, side}, 1)+s.bareShare(swing{hinge, radiusM + clearM, side}, 1) > 2*leastBareBeside {
			return w, true
		}
	}
	return swing{}, false
}

// swingOf returns the arc that starts at a bar's tip, if the bar is the leaf of a door.
func (s *sheet) swingOf(b bar) (swing, bool) {
	const slackM = 0.08
	if s.grainM > coarsestSwingM || b.Length() < narrowestLeafM-slackM || b.Length() > widestLeafM || b.thicknessM > s.atLeast(thickestLeafM, 2.5) {
		return swing{}, false
	}
	for _, leaf := range []geom.Segment{b.Segment, {A: b.B, B: b.A}} {
		for _, side := range []float64{1, -1} {
			for _, backM := range []float64{0, slackM, -slackM, 2 * slackM} {
				hinge := geom.AxisOf(leaf)
				hinge.Origin = hinge.Point(-backM, 0)
				if w, ok := s.findSwing(hinge, b.Length()+backM-slackM/2, b.Length()+backM+slackM, side); ok {
					return w, true
				}
			}
		}
	}
	return swing{}, false
}

// withoutArcs leaves out the bars that are pieces of swings.
func withoutArcs(bars []bar, swings []swing, slackM float64) (kept []bar) {
	index, isArc := geom.NewIndex(segmentsOf(bars)), make([]bool, len(bars))
	for _, w := range swings {
		on := func(p geom.Point) bool {
			at := w.hinge.Local(p)
			return math.Abs(at.Length()-w.radiusM) < 1.5*slackM && at.X > -slackM && w.side*at.Y > -slackM
		}
		for _, j := range index.Near(nil, w.hinge.Origin, w.radiusM+slackM) {
			b := bars[j]
			isArc[j] = isArc[j] || b.form == single && b.thicknessM < 1.5*slackM && on(b.A) && on(b.B) && on(b.At(0.5))
		}
	}
	for i, b := range bars {
		if !isArc[i] {
			kept = append(kept, b)
		}
	}
	return kept
}

// isPlain reports whether a swing is clearly a door's, and not the bowl of a letter or the back of a chair.
func (s *sheet) isPlain(w swing) bool {
	const leastBare, narrowestM = 0.85, 0.65
	for _, share := range []float64{0.45, 0.7, 1.3} {
		if s.bareShare(swing{w.hinge, share * w.radiusM, w.side}, 1) < leastBare {
			return false
		}
	}
	return w.radiusM > s.atLeast(narrowestM, 12)
}

// hasSwing reports whether the arc of a door, or of the larger of a pair, is drawn at a gap in a wall.
func (s *sheet) hasSwing(gap geom.Segment, thicknessM float64) bool {
	const frameM, narrowestPairM = 0.07, 1.15
	if s.grainM > coarsestSwingM {
		return false
	}
	widthM, leastShare := gap.Length(), 0.72
	if widthM > narrowestPairM {
		leastShare = 0.42
	}
	for _, shut := range []geom.Segment{gap, {A: gap.B, B: gap.A}} {
		a := geom.AxisOf(shut)
		for _, side := range []float64{1, -1} {
			for _, hinge := range []geom.Point{{}, {Y: thicknessM / 2}, {X: frameM}, {X: frameM, Y: thicknessM / 2}, {Y: -thicknessM / 2}} {
				w, ok := s.findSwing(geom.Axis{Origin: a.Point(hinge.X, side*hinge.Y), Along: a.Along}, leastShare*widthM, 1.1*widthM, side)
				if ok && s.inkedShare(geom.Segment{A: w.hinge.Origin, B: w.hinge.Point(0, side*w.radiusM)}, s.atLeast(frameM, 1)) > 0.8 {
					return true
				}
			}
		}
	}
	return false
}

// withDoors adds the door of each swing that shuts from one wall to another, where no bar is yet.
func (n network) withDoors(swings []swing) []bar {
	const jambM, clearM, belief = 0.36, 0.2, 0.8
	var doors []bar
	jamb := func(p geom.Point) (at geom.Point, found bool) {
		nearestM := jambM
		for _, j := range n.index.Near(nil, p, jambM+thickestM/2) {
			if b := n.bars[j]; b.belief >= 2*possible && b.Distance(p)-b.thicknessM/2 < nearestM {
				at, found, nearestM = b.Nearest(p), true, b.Distance(p)-b.thicknessM/2
			}
		}
		return at, found
	}
	for _, w := range swings {
		// Either line of a swing may be the leaf: the other is the door, shut.
		for _, radians := range []float64{math.Pi / 2, 0} {
			hinge, hinged := jamb(w.hinge.Origin)
			latch, latched := jamb(w.hinge.Origin.Add(w.spoke(radians).Scale(w.radiusM)))
			shut := geom.Segment{A: hinge, B: latch}
			if hinged && latched && shut.Length() > narrowestLeafM && len(n.index.Near(nil, shut.At(0.5), clearM)) == 0 {
				doors = append(doors, bar{Segment: shut, form: door, thicknessM: thickestLeafM, inkM: thickestLeafM, belief: belief, alone: true, swung: true})
			}
			if hinged && latched {
				break
			}
		}
	}
	return append(n.apart(doors), n.bars...)
}
