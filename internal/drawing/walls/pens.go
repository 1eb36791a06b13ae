package walls

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/stats"
)

// choosePens picks the pens of a printed page that draw walls. The two faces of a wall may be in different pens, so
// all are paired together, and a pen is taken if much of what it draws is such a face.
func (f *finder) choosePens(s sketch) error {
	const shortestM, widestM, leastShare = 0.4, 0.45, 0.35
	_, drawn := f.findSwings(s.arcs, s.lines)
	drawn = slices.DeleteFunc(drawn, func(l line) bool { return l.role != unknown || l.dashed })
	f.setHatchingAside(drawn)
	drawn = slices.DeleteFunc(drawn, func(l line) bool { return f.layers[l.layer].role != unknown })
	faces := f.dropHatching(f.weld(drawn, touchM, sameStroke))
	faces = slices.DeleteFunc(faces, func(l line) bool { return l.Length() < shortestM && !l.smooth })
	centres, single := f.mergeFaces(faces, widestM)
	drawnM, wallM, allWallM := make([]float64, len(f.layers)), make([]float64, len(f.layers)), 0.0
	for _, l := range faces {
		drawnM[l.layer] += l.Length()
	}
	for _, l := range slices.Concat(centres, single) {
		if l.thicknessM > 0 {
			wallM[l.layer], allWallM = wallM[l.layer]+l.Length(), allWallM+l.Length()
		}
	}
	chosen := false
	for i := range f.layers {
		if l := &f.layers[i]; l.role == unknown && wallM[i] > leastShare*drawnM[i] {
			l.take("drawn like walls")
			chosen = true
		}
	}
	if chosen && allWallM > leastShare/2*totalLengthM(faces) {
		return nil
	}
	// Walls are single lines, then, and only their pen could tell them from the rest.
	for i := range f.layers {
		if l := &f.layers[i]; l.role == unknown && drawnM[i] > leastShare*totalLengthM(faces) {
			l.take("it draws most of the page")
			chosen = true
		}
	}
	if !chosen {
		return layerQuestion("no pen stands out as that of the walls", f.layers, nil)
	}
	return nil
}

// setHatchingAside leaves out the pens whose lines nearly all run one way: no room can be drawn so.
func (f *finder) setHatchingAside(drawn []line) {
	const fewestLines, oneWay = 10, 0.9
	type tally struct {
		lines   int
		lengthM float64
		way     geom.Point // the sum of the lines at twice their angles, so that opposite directions agree
	}
	tallies := make([]tally, len(f.layers))
	for _, l := range drawn {
		t, along := &tallies[l.layer], l.direction()
		sin, cos := math.Sincos(2 * math.Atan2(along.Y, along.X))
		t.lines, t.lengthM, t.way = t.lines+1, t.lengthM+l.Length(), t.way.Add(geom.Point{X: cos, Y: sin}.Scale(l.Length()))
	}
	for i, t := range tallies {
		if t.lines >= fewestLines && t.way.Length() > oneWay*t.lengthM {
			f.layers[i].role, f.layers[i].why = note, "hatching"
		}
	}
}

// checkScale warns if the doors or the walls of a page are not of a usual size, as when A1 is saved on A3.
func (f *finder) checkScale(t traced) {
	const fewestDoors, narrowestM, widestM, thinnestUsualM = 3, 0.65, 1.15, 0.075
	const next = "so the scale may be wrong; check the building's size, and give --width or --scale"
	var leavesM, thicknessesM []float64
	for _, s := range t.swings {
		leavesM = append(leavesM, s.radius())
	}
	for _, l := range withRole(t.lines, wall) {
		for range min(int(l.Length()), longestTieM) {
			thicknessesM = append(thicknessesM, l.thicknessM)
		}
	}
	leafM, thicknessM := stats.Median(leavesM), stats.Median(thicknessesM)
	if len(leavesM) >= fewestDoors && (leafM < narrowestM || leafM > widestM) {
		f.warnf("a typical door is %s wide, %s", length(leafM), next)
	} else if len(leavesM) < fewestDoors && thicknessM > 0 && (thicknessM < thinnestUsualM || thicknessM > amongSingleM) {
		f.warnf("a typical wall is %s thick, %s", length(thicknessM), next)
	}
}
