package raster

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	mostKinds      = 4    // a walk cannot fit the losses of many more
	leastKindShare = 0.05 // of the length of all walls
	doorMaterial   = "door"
	glassMaterial  = "glass"
)

// fillOf returns the mean darkness of a wall's body, inside its faces.
func (s *sheet) fillOf(b bar) (mean float64) {
	shares := []float64{-0.2, -0.1, 0, 0.1, 0.2}
	for _, share := range shares {
		mean += s.meanDarkness(geom.AxisOf(b.Segment).Stretch(0, b.Length(), share*b.thicknessM)) / float64(len(shares))
	}
	return mean
}

// unlikeness is about 1 where two walls begin to look like different kinds.
func (s *sheet) unlikeness(a, b bar) float64 {
	const thicknessRatio, fillStep, tintStep = 1.5, 0.5, 0.1
	blurM := 1.5 * s.grainM
	return math.Log(ratio(a.thicknessM+blurM, b.thicknessM+blurM))/math.Log(thicknessRatio) +
		math.Abs(a.fill-b.fill)/fillStep + a.tint.distance(b.tint)/tintStep
}

// kinds returns a typical bar of each way in which walls are drawn, the commonest first.
func (s *sheet) kinds(bars []bar) (kinds []bar) {
	const sameKind, otherKind = 0.5, 1.2
	samples := evenSamples(where(bars, func(b bar) bool { return b.form < door }), func(bar) float64 { return 1 })
	for all := float64(len(samples)); len(kinds) < mostKinds && len(samples) > 0; {
		var typical bar
		most := 0.0
		for _, b := range slices.Compact(slices.Clone(samples)) {
			if _, like := provenAmong(samples, func(other bar) bool { return s.unlikeness(b, other) < sameKind }); like > most {
				typical, most = b, like
			}
		}
		if most < leastKindShare*all && len(kinds) > 0 {
			break
		}
		kinds = append(kinds, typical)
		samples = where(samples, func(b bar) bool { return s.unlikeness(typical, b) > otherKind })
	}
	return kinds
}

// kindName is a name that the catalogue of materials takes for a wall of unknown make.
func kindName(index int) string {
	if index == 0 {
		return "wall"
	}
	return fmt.Sprintf("wall %d", index+1)
}

// materialOf names the kind that a bar is most like. Thin lines that fill a gap in a wall are a window or a screen.
func (s *sheet) materialOf(b bar, kinds []bar, st style) string {
	switch {
	case b.form == door:
		return doorMaterial
	case b.form == bridge && b.Length() > narrowestDoorM && !st.lines && s.inkAcross(b) < 0.7*b.inkM:
		return glassMaterial
	case len(kinds) == 0:
		return kindName(0)
	}
	return kindName(slices.Index(kinds, slices.MinFunc(kinds, func(p, q bar) int { return cmp.Compare(s.unlikeness(b, p), s.unlikeness(b, q)) })))
}

// inkAcross measures the ink in a bar's thickness, as a width of black.
func (s *sheet) inkAcross(b bar) (inkM float64) {
	for offM := -b.thicknessM/2 - s.grainM; offM <= b.thicknessM/2+s.grainM; offM += s.pixelM {
		inkM += s.pixelM * s.meanDarkness(geom.AxisOf(b.Segment).Stretch(0, b.Length(), offM))
	}
	return inkM
}

// describe tells the user which walls each name stands for.
func (s *sheet) describe(kinds []bar) string {
	var each []string
	for i, k := range kinds {
		each = append(each, fmt.Sprintf("%q is %s", kindName(i), s.look(k)))
	}
	return "Walls that are drawn alike share a material: " + strings.Join(each, "; ") + ". A walk and a fit find their losses."
}

func (s *sheet) look(b bar) string {
	const emptyBelow, blackFrom, colouredFrom, linePixels = 0.08, 0.55, 0.06, 2.5
	how := "solid"
	switch {
	case b.tint.distance(tint{}) > colouredFrom && b.fill > emptyBelow:
		how = "coloured"
	case b.fill < emptyBelow || b.form == paired && b.thicknessM < 8*s.grainM && b.fill < blackFrom/2:
		how = "hollow"
	case b.fill < blackFrom:
		how = "shaded"
	}
	if b.form == single && b.thicknessM < linePixels*s.grainM {
		return "a " + how + " line"
	}
	return fmt.Sprintf("%s, about %.2f m thick", how, b.thicknessM)
}
