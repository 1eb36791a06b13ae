package raster

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// extras are the things on a sheet that are not walls.
type extras int

const (
	furniture extras = 1 << iota
	labels
	doorSwings
	stairs
	tiles
	grid
	dimensions
	frame
	colouredRooms
	scanned
	negative
	furnished = furniture | labels | doorSwings | stairs
)

// draught is a way of drawing a building.
type draught struct {
	name                  string
	pixelM                float64
	lengthM, roomM, bend  float64
	outerM, innerM        float64     // thickness; 0 for a single line
	outerFill, innerFill  color.Color // nil for hatching
	wallPenM, penM, textM float64
	extras                extras
}

type hatching struct{ stepPixels, penPixels float64 }

func (h hatching) ColorAt(x, y int) color.Color {
	off := math.Abs(math.Mod(float64(x+y)/math.Sqrt2, h.stepPixels) - h.stepPixels/2)
	return color.Gray{uint8(255 * (1 - min(1, h.penPixels)*ramp(-off, -h.penPixels/2-0.5, -h.penPixels/2+0.5)))}
}

type draughting struct {
	draught
	*building
	pen *gg.Context
	box geom.Box // of the sheet
}

// drawn returns a building drawn in this way.
func (d draught) drawn(seed uint64) example {
	const marginM = 4.5
	b := newBuilding(seed, d.lengthM, d.roomM, d.bend)
	var truth []geom.Segment
	for _, p := range b.pieces {
		truth = append(truth, p.Segment)
	}
	box := geom.BoxOf(truth).Pad(marginM)
	size := box.Size().Scale(1 / d.pixelM)
	g := draughting{d, b, gg.NewContext(int(size.X), int(size.Y)), box}
	g.pen.SetColor(color.White)
	g.pen.Clear()
	g.pen.SetLineCap(gg.LineCapButt)
	g.pen.SetFontFace(must(opentype.NewFace(must(opentype.Parse(goregular.TTF)), &opentype.FaceOptions{Size: d.textM / d.pixelM, DPI: 72})))
	for i, r := range b.rooms {
		g.furnish(i, r)
	}
	g.annotate(geom.BoxOf(truth))
	g.drawWalls()
	for i := range truth {
		truth[i] = geom.Segment{A: truth[i].A.Sub(box.Min), B: truth[i].B.Sub(box.Min)}
	}
	return example{g.printed(), d.pixelM, truth}
}

func (g draughting) pixel(p geom.Point) (x, y float64) {
	return (p.X - g.box.Min.X) / g.pixelM, float64(g.pen.Height()) - (p.Y-g.box.Min.Y)/g.pixelM
}

func (g draughting) path(points ...geom.Point) {
	g.pen.NewSubPath()
	for _, p := range points {
		g.pen.LineTo(g.pixel(p))
	}
}

func (g draughting) stroke(widthM float64, points ...geom.Point) {
	g.path(points...)
	g.pen.SetLineWidth(widthM / g.pixelM)
	g.pen.Stroke()
}

func rectangle(a geom.Axis, x, y, width, height float64) []geom.Point {
	return []geom.Point{a.Point(x, y), a.Point(x+width, y), a.Point(x+width, y+height), a.Point(x, y+height), a.Point(x, y)}
}

func arc(a geom.Axis, radiusM, radians float64) (points []geom.Point) {
	for i := 0.0; i <= 24; i++ {
		sin, cos := math.Sincos(radians * i / 24)
		points = append(points, a.Point(radiusM*cos, radiusM*sin))
	}
	return points
}

func (g draughting) write(text string, at geom.Point) {
	x, y := g.pixel(at)
	g.pen.DrawStringAnchored(text, x, y, 0.5, 0.5)
}

func (g draughting) body(kind pieceKind) (thicknessM float64, fill color.Color) {
	if kind == outerWall {
		return g.outerM, g.outerFill
	}
	return g.innerM, g.innerFill
}

// drawWalls draws every wall in black and then its fill on top, which leaves the outline of their union.
func (g draughting) drawWalls() {
	for _, growM := range []float64{g.wallPenM / 2, -g.wallPenM / 2} {
		for _, p := range g.pieces {
			thicknessM, fill := g.body(p.kind)
			if p.kind > innerWall || thicknessM+2*growM <= 0 {
				continue
			}
			switch {
			case growM > 0:
				g.pen.SetColor(color.Black)
			case fill == nil:
				g.pen.SetStrokeStyle(hatching{0.11 / g.pixelM, g.penM / g.pixelM})
			default:
				g.pen.SetColor(fill)
			}
			beyondM := map[bool]float64{true: growM, false: thicknessM/2 + growM}
			line := geom.AxisOf(p.Segment).Stretch(-beyondM[p.free[0]], p.Length()+beyondM[p.free[1]], 0)
			g.stroke(thicknessM+2*growM, line.A, line.B)
		}
	}
	g.pen.SetColor(color.Black)
	for _, p := range g.pieces {
		a := geom.AxisOf(p.Segment)
		thicknessM, _ := g.body(p.within)
		switch {
		case p.kind == window:
			g.stroke(g.penM, rectangle(a, 0, -thicknessM/2, p.Length(), thicknessM)...)
			g.stroke(g.penM, p.A, p.B)
		case p.kind == doorway && g.extras&doorSwings != 0:
			a.Origin = a.Point(0, -thicknessM/2)
			g.stroke(g.penM, arc(a, p.Length(), -math.Pi/2)...)
			g.stroke(g.penM, rectangle(a, 0, 0, 0.04, -p.Length())...)
		}
	}
}

func (g draughting) furnish(number int, r room) {
	w, d := r.size.X, r.size.Y
	if g.extras&colouredRooms != 0 {
		g.pen.SetRGB(g.between(0.6, 1), g.between(0.7, 1), g.between(0.6, 1))
		g.path(rectangle(r.Axis, 0, 0, w, d)...)
		g.pen.Fill()
	}
	g.pen.SetColor(color.Black)
	box := func(x, y, width, height float64) { g.stroke(g.penM, rectangle(r.Axis, x, y, width, height)...) }
	leftM, backM := g.outerM/2+0.03, d-g.outerM/2-0.05
	switch {
	case number == 2 && g.extras&stairs != 0:
		for y := 1.9; y < backM-0.3; y += 0.27 {
			box(0, y, w/2-0.08, 0.27)
			box(w/2+0.08, y, w/2-0.08, 0.27)
		}
	case number%4 == 1 && g.extras&tiles != 0:
		for at := 0.4; at < max(w, d); at += 0.4 {
			box(0, 0, min(at, w), min(at, d))
			box(w, d, -min(at, w), -min(at, d))
		}
	case g.extras&furniture == 0:
	case number%3 == 0: // a bed and a wardrobe
		box(leftM, backM-1.5, 2, 1.4)
		box(leftM+0.08, backM-1.4, 0.4, 1.2)
		box(w-leftM-0.6, backM-1.8, 0.6, 1.8)
	case number%3 == 1: // a sofa and a round table
		box(leftM, backM-2.1, 0.9, 2.1)
		box(leftM+0.2, backM-1.92, 0.7, 1.74)
		g.stroke(g.penM, arc(geom.Axis{Origin: r.Point(w-1.1, d-1.3), Along: r.Along}, 0.5, 2*math.Pi)...)
	default: // a counter and chairs
		box(leftM, backM-0.65, w-2*leftM, 0.65)
		for x := 0.5; x < w-1; x += 0.8 {
			box(x, backM-1.2, 0.45, 0.45)
			box(x, backM-1.3, 0.45, 0.08)
		}
	}
	if g.extras&labels != 0 {
		g.write(fmt.Sprintf("OFFICE %d", 101+number), r.Point(w/2, d/2))
		g.write(fmt.Sprintf("%.1f m2", w*d), r.Point(w/2, d/2).Add(geom.Point{Y: -1.2 * g.textM}))
	}
}

// annotate draws what lies round and across the building.
func (g draughting) annotate(built geom.Box) {
	sheet, size := geom.Axis{Origin: built.Min, Along: geom.Point{X: 1}}, built.Size()
	g.pen.SetColor(color.Black)
	for x := 0.0; x < size.X && g.extras&grid != 0; x += 5.4 {
		g.pen.SetDash(1.2/g.pixelM, 0.12/g.pixelM, 0.1/g.pixelM, 0.12/g.pixelM)
		g.stroke(g.penM, sheet.Point(x, -1), sheet.Point(x, size.Y+2))
		g.stroke(g.penM, sheet.Point(-2, min(x, size.Y)), sheet.Point(size.X+1, min(x, size.Y)))
		g.pen.SetDash()
		g.stroke(g.penM, arc(geom.Axis{Origin: sheet.Point(x, size.Y+2.4), Along: sheet.Along}, 0.4, 2*math.Pi)...)
	}
	if g.extras&dimensions != 0 {
		for _, y := range []float64{-1.2, -1.6, 2.4} {
			g.stroke(g.penM, sheet.Point(0, y), sheet.Point(size.X, y))
			for x := 0.0; x < size.X; x += g.between(2, 5) {
				g.stroke(g.penM, sheet.Point(x, y-0.2), sheet.Point(x, y+0.2))
				g.write("3.45", sheet.Point(x+1, y+0.6*g.textM))
			}
		}
	}
	if g.extras&frame != 0 {
		g.stroke(3*g.penM, rectangle(sheet, -4, -4, size.X+8, size.Y+8)...)
		g.stroke(g.penM, rectangle(sheet, -4.2, -4.2, size.X+8.4, size.Y+8.4)...)
		for _, widthM := range []float64{4, 10} {
			g.stroke(3*g.penM, rectangle(sheet, size.X+4, -4, -widthM, 1.8)...)
		}
		g.write("GROUND FLOOR PLAN", sheet.Point(size.X-3, -3))
		g.stroke(0.2, sheet.Point(-2, -3), sheet.Point(0, -3)) // a legend's sample of wall
		g.write("New wall", sheet.Point(1.5, -3))
	}
}

// printed returns the drawing as it would come from a scanner or a dark screen.
func (g draughting) printed() image.Image {
	picture := g.pen.Image().(*image.RGBA)
	for i := 0; i < len(picture.Pix) && g.extras&(scanned|negative) != 0; i += 4 {
		light, noise := 0.9-0.25*float64(i%picture.Stride)/float64(picture.Stride), 7*g.random.NormFloat64()
		if g.random.IntN(1500) == 0 {
			light = 0.2
		}
		for c := i; c < i+3; c++ {
			if g.extras&negative != 0 {
				picture.Pix[c] = 255 - picture.Pix[c]
			} else {
				picture.Pix[c] = uint8(max(0, min(255, 25+light*float64(picture.Pix[c])+noise)))
			}
		}
	}
	return picture
}

var (
	black, white = color.Black, color.White
	grey, pale   = color.Gray{130}, color.Gray{205}
	red, blue    = color.RGBA{210, 60, 50, 255}, color.RGBA{70, 110, 220, 255}
	yellow       = color.RGBA{250, 220, 70, 255}
)

// draughts were drawn while the constants were chosen.
var draughts = []draught{
	{"solid", 0.03, 18, 3.6, 0, 0.45, 0.06, black, black, 0.01, 0.015, 0.3, furnished | dimensions | frame},
	{"hollow", 0.02, 16, 3.4, 30, 0.3, 0.11, white, white, 0.02, 0.02, 0.3, furnished | grid | dimensions},
	{"hatched", 0.02, 16, 3.5, 0, 0.38, 0.12, nil, white, 0.03, 0.014, 0.28, furnished | tiles | dimensions | frame | scanned},
	{"grey", 0.04, 24, 4, 50, 0.3, 0.14, grey, pale, 0.025, 0.025, 0.45, furnished | grid | tiles},
	{"coloured", 0.05, 26, 4.5, 20, 0.3, 0.15, red, blue, 0.001, 0.03, 0.55, furniture | labels | colouredRooms},
	{"lines", 0.06, 34, 4.5, 35, 0, 0, black, black, 0.06, 0.06, 0.65, labels | doorSwings | frame},
	{"shell", 0.04, 26, 4, 0, 0.35, 0, black, black, 0.04, 0.04, 0.45, labels | doorSwings | stairs},
	{"screen", 0.03, 20, 3.8, 15, 0.25, 0.12, white, white, 0.03, 0.03, 0.35, furnished | negative | frame},
}

// unseenDraughts were kept aside, and scored only once the constants were fixed.
var unseenDraughts = []draught{
	{"thick-scan", 0.025, 22, 4.2, 40, 0.7, 0.1, black, white, 0.025, 0.018, 0.35, furnished | grid | scanned | frame},
	{"all-hatched", 0.015, 15, 3.2, 0, 0.3, 0.2, nil, nil, 0.018, 0.018, 0.25, furnished | dimensions},
	{"yellow", 0.035, 28, 3.7, 65, 0.4, 0.12, pale, yellow, 0.03, 0.02, 0.4, furnished | tiles | colouredRooms | frame},
	{"leaflet", 0.09, 45, 5, 25, 0.3, 0.18, grey, grey, 0.001, 0.05, 0.9, labels | colouredRooms | stairs},
	{"thin-hollow", 0.035, 30, 3.3, 10, 0.24, 0.1, white, white, 0.025, 0.025, 0.35, furnished | grid | scanned},
	{"sketch", 0.045, 24, 4, 0, 0, 0, black, black, 0.07, 0.03, 0.5, furnished | dimensions | scanned},
}
