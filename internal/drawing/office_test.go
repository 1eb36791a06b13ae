package drawing_test

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/dxftest"
)

// piece is a stretch of wall, door or window that runs right or up.
type piece struct {
	geom.Segment
	thicknessM float64
	material   string
}

const roomM, depthM, corridorM, outerM, innerM = 4.0, 5.0, 2.0, 0.3, 0.12

// office is the known answer: bands of two rows of rooms along a corridor. Each room has a door, and those on
// the long sides a window.
//
//	+--==--+--==--+
//	|      |      |
//	+-d----+-d----+
//	|             |
//	+-d----+-d----+
//	|      |      |
//	+--==--+--==--+
func office(columns, bands int) (pieces []piece) {
	add := func(x1, y1, x2, y2, thicknessM float64, material string) {
		pieces = append(pieces, piece{geom.Segment{A: geom.Point{X: x1, Y: y1}, B: geom.Point{X: x2, Y: y2}}, thicknessM, material})
	}
	pierced := func(x, y, fromM, toM, thicknessM float64, wall, opening string) {
		add(x, y, x+fromM, y, thicknessM, wall)
		add(x+fromM, y, x+toM, y, thicknessM, opening)
		add(x+toM, y, x+roomM, y, thicknessM, wall)
	}
	const bandM = 2*depthM + corridorM
	widthM, heightM := roomM*float64(columns), bandM*float64(bands)
	add(0, 0, 0, heightM, outerM, "brick")
	add(widthM, 0, widthM, heightM, outerM, "brick")
	for x := 0.0; x < widthM; x += roomM {
		pierced(x, 0, 1.2, 2.8, outerM, "brick", "glass")
		pierced(x, heightM, 1.2, 2.8, outerM, "brick", "glass")
		for y := 0.0; y < heightM; y += bandM {
			pierced(x, y+depthM, 0.6, 1.5, innerM, "plasterboard", "door")
			pierced(x, y+depthM+corridorM, 0.6, 1.5, innerM, "plasterboard", "door")
			if x > 0 {
				add(x, y, x, y+depthM, innerM, "plasterboard")
				add(x, y+depthM+corridorM, x, y+bandM, innerM, "plasterboard")
			}
			if y > 0 {
				add(x, y, x+roomM, y, innerM, "plasterboard")
			}
		}
	}
	return pieces
}

// draughting is one way of drawing the office.
type draughting struct {
	walls      string // faces (the default), boxes, hatched, solid, wide, multiline, single or twice
	unitM      float64
	declared   int
	layers     [3]string // walls, doors, windows
	degrees    float64
	mirrored   bool
	offsetM    geom.Point
	furnished  bool
	noOpenings bool // gaps are left empty
}

// place maps a point of the office onto the sheet, in metres.
func (d draughting) place(p geom.Point) geom.Point {
	if d.mirrored {
		p.X = -p.X
	}
	sin, cos := math.Sincos(d.degrees * math.Pi / 180)
	return geom.Point{X: p.X*cos - p.Y*sin, Y: p.X*sin + p.Y*cos}.Add(d.offsetM)
}

// draw puts the office, in metres, in a block within a block; the inserts scale, mirror and turn it.
func (d draughting) draw(pieces []piece) dxftest.File {
	wall, door, window := cmp.Or(d.layers[0], "A-WALL"), cmp.Or(d.layers[1], "A-DOOR"), cmp.Or(d.layers[2], "A-GLAZ")
	var floor []dxftest.Tags
	var solid []piece
	for _, p := range pieces {
		switch {
		case p.material != "door" && p.material != "glass":
			solid = append(solid, p)
		case d.noOpenings:
		case p.material == "door":
			floor = append(floor, dxftest.Insert(door, "D90", p.A.X, p.A.Y+p.thicknessM/2))
			if d.furnished {
				floor = append(floor, dxftest.Polygon("L7", p.A.X+1.4, p.A.Y-2, p.A.X+2.8, p.A.Y-2, p.A.X+2.8, p.A.Y-1.3, p.A.X+1.4, p.A.Y-1.3))
			}
		default:
			for _, offsetM := range []float64{-0.15, -0.02, 0.02, 0.15} {
				floor = append(floor, dxftest.Line(window, p.A.X, p.A.Y+offsetM, p.B.X, p.B.Y+offsetM))
			}
		}
	}
	floor = append(floor, d.drawWalls(wall, solid)...)
	scale, flip := 1/d.unitM, 1.0
	if d.mirrored {
		flip = -1
	}
	return dxftest.File{
		Header: dxftest.Tags{9, "$INSUNITS", 70, d.declared},
		Blocks: slices.Concat(
			dxftest.Block("D90", dxftest.Line("0", 0, 0, 0, 0.9), dxftest.Arc("0", 0, 0, 0.9, 0, 90)),
			dxftest.Block("L1", floor...),
			dxftest.Block("B1", dxftest.Insert("0", "L1", 0, 0, 41, flip)),
			dxftest.Block("unused", dxftest.Line(wall, 0, 0, 90, 90))),
		Entities: dxftest.Insert("0", "B1", d.offsetM.X*scale, d.offsetM.Y*scale, 41, scale, 42, scale, 50, d.degrees),
	}
}

func (d draughting) drawWalls(layer string, solid []piece) (drawn []dxftest.Tags) {
	var boxes []geom.Box
	for _, p := range solid {
		b := geom.Box{Min: p.A, Max: p.B}.Pad(p.thicknessM / 2)
		if p.A.Y == p.B.Y { // the upright walls fill the corners
			b.Min.X, b.Max.X = p.A.X, p.B.X
		} else if p.thicknessM == innerM {
			b.Min.Y, b.Max.Y = p.A.Y, p.B.Y
		}
		boxes = append(boxes, b)
		switch d.walls {
		case "single":
			drawn = append(drawn, dxftest.Line(layer, p.A.X, p.A.Y, p.B.X, p.B.Y))
		case "wide":
			drawn = append(drawn, dxftest.Entity("LWPOLYLINE", layer, 43, p.thicknessM, 10, p.A.X, 20, p.A.Y, 10, p.B.X, 20, p.B.Y))
		case "boxes":
			drawn = append(drawn, dxftest.Polygon(layer, b.Min.X, b.Min.Y, b.Max.X, b.Min.Y, b.Max.X, b.Max.Y, b.Min.X, b.Max.Y))
		case "solid":
			drawn = append(drawn, dxftest.Entity("SOLID", layer, 10, b.Min.X, 20, b.Min.Y, 11, b.Max.X, 21, b.Min.Y, 12, b.Min.X, 22, b.Max.Y, 13, b.Max.X, 23, b.Max.Y))
		case "multiline":
			along := p.B.Sub(p.A).Scale(1 / p.Length())
			line := dxftest.Entity("MLINE", layer)
			for _, at := range []geom.Point{p.A, p.B} {
				line = append(line, 11, at.X, 21, at.Y, 13, -along.Y, 23, along.X, 74, 1, 41, p.thicknessM/2, 74, 1, 41, -p.thicknessM/2)
			}
			drawn = append(drawn, line)
		case "hatched":
			t := p.thicknessM
			for x := b.Min.X; x+t <= b.Max.X+1e-9; x += 0.1 {
				for y := b.Min.Y; y+t <= b.Max.Y+1e-9; y += 0.1 {
					drawn = append(drawn, dxftest.Line(layer, x, y, x+t, y+t))
				}
			}
		}
	}
	switch d.walls {
	case "", "hatched":
		drawn = append(drawn, faces(layer, boxes)...)
	case "twice":
		drawn = append(faces(layer, boxes), faces(layer, boxes)...)
	}
	return drawn
}

// faces draws the edge of the boxes' union, in many fragments.
func faces(layer string, boxes []geom.Box) (lines []dxftest.Tags) {
	var xs, ys []float64
	for _, b := range boxes {
		xs, ys = append(xs, b.Min.X, b.Max.X), append(ys, b.Min.Y, b.Max.Y)
	}
	xs, ys = slices.Compact(slices.Sorted(slices.Values(xs))), slices.Compact(slices.Sorted(slices.Values(ys)))
	filled := func(x, y float64) bool {
		return slices.ContainsFunc(boxes, func(b geom.Box) bool { return b.Contains(geom.Point{X: x, Y: y}) })
	}
	const nudge = 1e-4
	for i, x := range xs {
		for j, y := range ys {
			here := filled(x+nudge, y+nudge)
			if i+1 < len(xs) && here != filled(x+nudge, y-nudge) {
				lines = append(lines, dxftest.Line(layer, x, y, xs[i+1], y))
			}
			if j+1 < len(ys) && here != filled(x-nudge, y+nudge) {
				lines = append(lines, dxftest.Line(layer, x, y, x, ys[j+1]))
			}
		}
	}
	return lines
}
