package raster

import (
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// withoutIslands leaves out what stands apart from the building and is not like it: tables, cars, legends, north points
// and pairs of dimension lines.
func (s *sheet) withoutIslands(bars []bar, st style, g floorGrid) (kept []bar) {
	const mainShare, shortestM, nearM = 0.5, 2.0, 4.5
	n := s.newNetwork(bars)
	parts, r := n.parts(), n.rooms(g)
	longestM := 0.0
	for _, part := range parts {
		longestM = max(longestM, lengthOf(part))
	}
	var rest [][]bar
	for _, part := range parts {
		if r.enclosedBy(part) || lengthOf(part) > mainShare*longestM && len(part) > 2 {
			kept = append(kept, part...)
		} else if geom.BoxOf(segmentsOf(part)).Size().Length() > shortestM {
			rest = append(rest, part)
		}
	}
	building := s.newNetwork(kept)
	box := geom.BoxOf(segmentsOf(kept))
	for _, part := range rest {
		// A free wall is drawn like one of the building's, and stands in the building or beside it.
		like := where(part, func(b bar) bool {
			inside := box.Contains(b.At(0.5))
			return b.alone && (inside || b.Length() > 2*longM && len(building.index.Along(nil, b.Segment, nearM)) > 0) &&
				slices.ContainsFunc(building.bars, func(wall bar) bool {
					return wall.Length() > longM && (s.drawnAlike(b, wall) || b.inkM > max(wall.inkM, st.wallM) && b.belief > sure)
				})
		})
		if lengthOf(like) > lengthOf(part)/2 {
			kept = append(kept, part...)
		}
	}
	return kept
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
