package raster

import (
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// withoutKerbs leaves out faint lines that run on outdoors and close no room: kerbs, fences and the edges of paving.
func (s *sheet) withoutKerbs(bars []bar, st style, g floorGrid) []bar {
	const faintShare = 0.7
	isFaint := func(b bar) bool { return !st.lines && b.form < door && b.inkM < faintShare*st.wallM }
	r, walls := s.newNetwork(bars).rooms(g), s.newNetwork(where(bars, func(b bar) bool { return !isFaint(b) }))
	bars = where(bars, func(b bar) bool { return !isFaint(b) || walls.flanks(b) || r.enclosedBy([]bar{b}) })
	return s.newNetwork(bars).withoutLoose(mayEndFree)
}

// withoutIslands leaves out what stands apart from the building and is not like it: tables, cars, legends, north points
// and pairs of dimension lines.
func (s *sheet) withoutIslands(bars []bar, st style, g floorGrid) (kept []bar) {
	const mainShare, shortestM, hallM = 0.5, 2.0, 7.0
	n := s.newNetwork(bars)
	parts, r := n.parts(), n.rooms(g)
	longestM := 0.0
	for _, part := range parts {
		longestM = max(longestM, lengthOf(part))
	}
	var rest [][]bar
	for _, part := range parts {
		acrossM := geom.BoxOf(segmentsOf(part)).Size().Length()
		likeRoom := st.lines || acrossM > hallM || slices.ContainsFunc(part, func(b bar) bool { return b.swung })
		switch {
		case lengthOf(part) > mainShare*longestM && len(part) > 2, likeRoom && r.enclosedBy(part):
			kept = append(kept, part...)
		case acrossM > s.atLeast(shortestM, 20):
			rest = append(rest, part)
		}
	}
	long, box := s.newNetwork(where(kept, func(b bar) bool { return b.form < door && b.Length() > longM })), geom.BoxOf(segmentsOf(kept))
	for _, part := range rest {
		if lengthOf(where(part, func(b bar) bool { return long.couldOwn(b, box, st) })) > lengthOf(part)/2 {
			kept = append(kept, part...)
		}
	}
	return kept
}

// couldOwn reports whether a bar could be a free-standing wall of this building: drawn like its walls and within it,
// or long and beside it, and too heavy or too curved for a dimension line.
func (n network) couldOwn(b bar, box geom.Box, st style) bool {
	const besideM, facetShare = 4.5, 0.2
	heavier := b.inkM > 1.3*st.wallM && !st.lines
	alike := slices.ContainsFunc(n.bars, func(wall bar) bool { return n.drawnAlike(b, wall) })
	if box.Contains(b.At(0.5)) {
		return b.alone && (heavier || alike)
	}
	return (heavier || alike && b.Length() < facetShare*b.runM) && b.runM > 2*longM && len(n.index.Along(nil, b.Segment, besideM)) > 0
}

// isFrame reports whether a part is the border of the sheet, with its title block: thin, with no door, round the edge
// of the picture and clear of its middle, and with plenty drawn inside it.
func (s *sheet) isFrame(part []bar, strokes []stroke) bool {
	const edgeShare, middleShare, leastSpan, mostInkShare = 0.12, 0.3, 0.6, 0.004
	size := geom.Point{X: float64(s.picture.Bounds().Dx()), Y: float64(s.picture.Bounds().Dy())}.Scale(s.sourcePixelM)
	inset := func(share float64) geom.Box { return geom.Box{Min: size.Scale(share), Max: size.Scale(1 - share)} }
	sides := 0
	for _, b := range part {
		if _, inMiddle := inset(middleShare).Clip(b.Segment); inMiddle || b.form == door && b.alone {
			return false
		}
		if b.Length() > leastSpan*min(size.X, size.Y) && !inset(edgeShare).Contains(b.At(0.5)) && b.inkM < mostInkShare*max(size.X, size.Y) {
			sides++
		}
	}
	if sides < 2 {
		return false
	}
	insideM, index := 0.0, geom.NewIndex(segmentsOf(part))
	for _, k := range strokes {
		if k.Length() > longM && len(index.Near(nil, k.At(0.5), s.atLeast(1, 10))) == 0 {
			insideM += k.Length()
		}
	}
	return insideM > lengthOf(part)/2
}
