package raster

import (
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// Steps of belief that a bar is a wall.
const (
	possible  = 0.2  // it may be, if it parts two large rooms
	firm      = 0.6  // it may end at a doorway with no door drawn
	aloneFrom = 0.75 // it may end in the open
	sure      = 0.85 // it may bound a cupboard or a duct
)

// coarsestFacesM is the pixel beyond which a wall's two faces cannot be told apart, nor is furniture drawn.
const coarsestFacesM = 0.15

// reading is the walls of a sheet, taken in one style.
type reading struct {
	style
	walls  []bar
	swings []swing
	passed []bar // left out, though they could be walls
	rooms  int
	framed bool // a frame was left out
}

// read finds the walls among the strokes, leaving out the sheet's frame.
func (s *sheet) read(strokes []stroke) reading {
	r := s.readInBestStyle(strokes)
	frame := slices.Concat(slices.DeleteFunc(s.newNetwork(r.walls).parts(), func(part []bar) bool { return !s.isFrame(part, strokes) })...)
	if len(frame) == 0 {
		return r
	}
	index := geom.NewIndex(segmentsOf(frame))
	r = s.readInBestStyle(slices.DeleteFunc(slices.Clone(strokes), func(k stroke) bool {
		return len(index.Near(nil, k.At(0.5), s.atLeast(widestHollowM, 10))) > 0
	}))
	r.framed = true
	return r
}

// readInBestStyle takes heavy and double lines for walls, unless most rooms are drawn with nothing but thin ones.
func (s *sheet) readInBestStyle(strokes []stroke) reading {
	const leastRoomRatio = 2
	singles, g := s.singles(strokes), s.newFloorGrid(strokes)
	if s.grainM > coarsestFacesM {
		return s.readAs(style{lines: true}, singles, g)
	}
	pairs := s.pairs(strokes)
	st := s.styleOf(singles, pairs)
	heavy := s.readAs(st, slices.Concat(singles, pairs), g)
	if !s.mayLackThinWalls(heavy.walls, singles) {
		return heavy
	}
	st.lines = true
	lines := s.readAs(st, append(singles, where(pairs, func(b bar) bool { return b.thicknessM < widestLightM })...), g)
	if lines.rooms > leastRoomRatio*heavy.rooms+min(heavy.rooms, 2) {
		return lines
	}
	return heavy
}

// mayLackThinWalls reports whether long thin lines far outweigh the walls, in all or within the walls.
func (s *sheet) mayLackThinWalls(walls, singles []bar) bool {
	const mostShare = 0.3
	n := s.newNetwork(walls)
	thin := where(singles, func(b bar) bool { return b.Length() > longM && len(n.index.Near(nil, b.At(0.5), widestHollowM)) == 0 })
	return lengthOf(walls) <= mostShare*lengthOf(thin) || lengthOf(where(walls, n.flanks)) < mostShare*lengthOf(where(thin, n.flanks))
}

func (s *sheet) readAs(st style, bars []bar, g floorGrid) reading {
	r := reading{style: st}
	bars, r.swings = s.graded(bars, st)
	n := s.newNetwork(bars)
	n.measureChains()
	n.believe(st, s.extent)
	// The bars that rooms need show better than the long ones how this picture draws a wall.
	needed := geom.NewIndex(segmentsOf(s.enclose(bars, r.swings, g)))
	isNeeded := func(b bar) bool { return len(needed.Near(nil, b.At(0.5), s.grainM)) > 0 }
	heavy := where(bars, func(b bar) bool { return b.heavy })
	r.clutter = 1 - lengthOf(where(heavy, isNeeded))/max(lengthOf(heavy), 1)
	st.clutter = r.clutter
	n.believe(st, func(b bar) float64 {
		if isNeeded(b) {
			return 1
		}
		return 0.8 * s.extent(b)
	})
	r.walls = s.withoutIslands(s.withoutKerbs(s.enclose(bars, r.swings, g), st, g), st, g)
	r.rooms = s.newNetwork(r.walls).rooms(g).count()
	r.passed = where(heavy, func(b bar) bool { return s.longness(b) > firm })
	return r
}

// enclose closes the openings, and keeps the bars that rooms need.
func (s *sheet) enclose(bars []bar, swings []swing, g floorGrid) []bar {
	// Firm walls are continued first, so that no scrap of furniture takes the end of one.
	firmBars := s.newNetwork(where(bars, func(b bar) bool { return b.belief >= firm })).closed(firm)
	bars = append(s.newNetwork(where(firmBars, func(b bar) bool { return b.form >= door })).clearOf(
		where(bars, func(b bar) bool { return b.belief >= possible && b.belief < firm })), firmBars...)
	for range 2 { // what the first round takes away may uncover the end of a wall
		bars = s.newNetwork(bars).closed(possible)
		bars = s.newNetwork(bars).withDoors(swings)
		bars = s.newNetwork(bars).partingRooms(g)
		bars = s.newNetwork(bars).withoutLoose(mayEndFree)
	}
	return bars
}

func mayEndFree(b bar) bool { return b.alone && b.form < door }
