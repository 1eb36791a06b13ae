package raster

import (
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/words"
)

const compare = "compare the preview with the picture, and correct the walls with `wallfit serve`"

// doubts returns a warning for each sign, in the picture, that the walls are not the building's.
func (s *sheet) doubts(r reading) []string {
	n := s.newNetwork(r.walls)
	all := []string{s.coarse(r), n.doubtful(r), n.unexplained(r), n.strayDoors(r), n.oddScale(r), noRooms(r)}
	return slices.DeleteFunc(all, func(warning string) bool { return warning == "" })
}

func (s *sheet) near(p geom.Point) string {
	p = s.upright(p)
	return fmt.Sprintf("near (%.0f, %.0f)", max(0, p.X), max(0, p.Y))
}

func (s *sheet) coarse(r reading) string {
	const coarseM = 0.09
	switch {
	case r.lines:
		return "walls could not be told from other lines by their weight, so every line that parts two rooms was taken for one; " + compare
	case s.grainM > coarseM:
		return fmt.Sprintf("a pixel is %.2f m, so thin walls look like furniture; use a finer picture if there is one, or %s", s.grainM, compare)
	}
	return ""
}

func (n network) doubtful(r reading) string {
	const mostShare, mostClutter = 0.12, 0.35
	weak := where(n.bars, func(b bar) bool { return b.form < door && b.belief < aloneFrom })
	share := lengthOf(weak) / lengthOf(n.bars)
	if r.lines || len(weak) == 0 || share <= mostShare && r.clutter <= mostClutter {
		return ""
	}
	return fmt.Sprintf("furniture or lettering is drawn much as the walls are, and %.0f m of wall are doubtful, such as %s; %s",
		lengthOf(weak), n.near(longest(weak).At(0.5)), compare)
}

// unexplained finds heavy lines that were left out.
func (n network) unexplained(r reading) string {
	const mostShare = 0.1
	box := geom.BoxOf(segmentsOf(n.bars)).Pad(longM)
	left := where(r.passed, func(b bar) bool {
		return (box.Contains(b.At(0.5)) || b.inkM >= r.wallM) && len(n.index.Near(nil, b.At(0.5), n.atLeast(widestHollowM, 3))) == 0
	})
	if lengthOf(left) <= mostShare*lengthOf(n.bars) {
		return ""
	}
	return fmt.Sprintf("%.0f m of lines as heavy as walls were left out, such as %s; %s", lengthOf(left), n.near(longest(left).At(0.5)), compare)
}

func (n network) strayDoors(r reading) string {
	const fewest, mostShare, reachM = 2, 0.1, 0.7
	stray := slices.DeleteFunc(slices.Clone(r.swings), func(w swing) bool {
		return !n.isPlain(w) || len(n.index.Near(nil, w.hinge.Origin, reachM)) > 0
	})
	if len(stray) < fewest || float64(len(stray)) < mostShare*float64(len(r.swings)) {
		return ""
	}
	return fmt.Sprintf("%s stand in no wall that was found, one %s, so walls may be missing; %s", words.Count(len(stray), "door"), n.near(stray[0].hinge.Origin), compare)
}

// oddScale notices a scale that is far out, by which every size here would mislead.
func (n network) oddScale(r reading) string {
	const thinnestM, thickestUsualM = 0.05, 0.55
	usualM := quantileByLength(where(n.bars, func(b bar) bool { return b.form < door }), 0.4, func(b bar) float64 { return b.thicknessM })
	if r.lines || usualM >= thinnestM && usualM <= n.atLeast(thickestUsualM, 4) {
		return ""
	}
	return fmt.Sprintf("at this scale the usual wall is %.2f m thick; check --width or --scale against a known length", usualM)
}

func noRooms(r reading) string {
	if r.rooms > 0 {
		return ""
	}
	return "the walls that were found close no room; check the scale, then " + compare
}

func longest(bars []bar) (most bar) {
	for _, b := range bars {
		if b.Length() > most.Length() {
			most = b
		}
	}
	return most
}
