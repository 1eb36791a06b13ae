package raster

import (
	"math"
	"math/rand/v2"

	"github.com/wallfit/wallfit/internal/base/geom"
)

type pieceKind int

const (
	outerWall pieceKind = iota
	innerWall
	doorway
	window
)

// piece is a stretch of a made-up building's wall. A free end stops at a jamb; the others run into a corner.
type piece struct {
	geom.Segment
	kind, within pieceKind
	free         [2]bool
}

// room is a rectangle: X runs along the corridor, and Y away from it.
type room struct {
	geom.Axis
	size geom.Point
}

type building struct {
	random *rand.Rand
	pieces []piece
	rooms  []room
}

func (b *building) between(low, high float64) float64 { return low + (high-low)*b.random.Float64() }

func (b *building) wall(kind pieceKind, from, to geom.Point) {
	b.pieces = append(b.pieces, piece{Segment: geom.Segment{A: from, B: to}, kind: kind, within: kind})
}

// pierced adds a wall with one opening, which starts atM along it.
func (b *building) pierced(kind, opening pieceKind, from, to geom.Point, atM, widthM float64) {
	a := geom.AxisOf(geom.Segment{A: from, B: to})
	b.pieces = append(b.pieces,
		piece{a.Stretch(0, atM, 0), kind, kind, [2]bool{false, true}},
		piece{a.Stretch(atM, atM+widthM, 0), opening, kind, [2]bool{true, true}},
		piece{a.Stretch(atM+widthM, from.Distance(to), 0), kind, kind, [2]bool{true, false}})
}

// wing adds a corridor with a row of rooms on each side. It returns the corners of its far end.
func (b *building) wing(a geom.Axis, lengthM, depthM, roomM float64) (left, right geom.Point) {
	const corridorM = 1.9
	outM := corridorM/2 + depthM
	for _, side := range []geom.Axis{a, {Origin: a.Point(lengthM, 0), Along: a.Along.Scale(-1)}} {
		for atM := 0.0; atM < lengthM; {
			widthM := b.between(0.7, 1.5) * roomM
			if lengthM-atM-widthM < 0.7*roomM {
				widthM = lengthM - atM + 1e-9
			}
			b.addRoom(room{geom.Axis{Origin: side.Point(atM, corridorM/2), Along: side.Along}, geom.Point{X: widthM, Y: depthM}}, atM > 0)
			atM += widthM
		}
		b.pierced(outerWall, doorway, side.Point(0, -outM), side.Point(0, outM), outM-0.5, 1)
	}
	return a.Point(lengthM, outM), a.Point(lengthM, -outM)
}

func (b *building) addRoom(r room, hasSideWall bool) {
	w, d := r.size.X, r.size.Y
	if hasSideWall {
		b.wall(innerWall, r.Point(0, 0), r.Point(0, d))
	}
	b.pierced(innerWall, doorway, r.Point(w, 0), r.Point(0, 0), b.between(0.15, 0.7), b.between(0.75, 1))
	glassM := b.between(0.3, 0.65) * w
	b.pierced(outerWall, window, r.Point(0, d), r.Point(w, d), (w-glassM)/2, glassM)
	if w > 3.8 && b.random.IntN(2) == 0 { // a store in the corner
		b.wall(innerWall, r.Point(1.6, 0), r.Point(1.6, 1.7))
		b.pierced(innerWall, doorway, r.Point(0, 1.7), r.Point(1.6, 1.7), 0.5, 0.7)
	}
	b.rooms = append(b.rooms, r)
}

// newBuilding makes one wing with a round end, or two that meet at an angle.
func newBuilding(seed uint64, lengthM, roomM, bendDegrees float64) *building {
	b := &building{random: rand.New(rand.NewPCG(seed, 1))}
	depthM := b.between(1.1, 1.4) * roomM
	left, right := b.wing(geom.Axis{Along: geom.Point{X: 1}}, lengthM, depthM, roomM)
	radiusM := left.Distance(right) / 2
	if bendDegrees == 0 {
		const facets = 24
		on := func(i float64) geom.Point {
			sin, cos := math.Sincos(math.Pi * i / facets)
			return geom.Point{X: lengthM + 0.6*radiusM*sin, Y: radiusM * cos}
		}
		for i := range facets {
			b.wall(outerWall, on(float64(i)), on(float64(i+1)))
		}
		return b
	}
	sin, cos := math.Sincos(bendDegrees * math.Pi / 180)
	next := geom.Axis{Origin: left, Along: geom.Point{X: cos, Y: sin}}
	next.Origin = next.Point(2, -radiusM)
	b.wall(outerWall, left, next.Point(0, radiusM))
	b.wall(outerWall, right, next.Point(0, -radiusM))
	b.wing(next, 0.6*lengthM, depthM, roomM)
	return b
}
