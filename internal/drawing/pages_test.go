package drawing_test

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/surveys/site"
)

// printed is the office at 1:100 on a page that is stored on its side, 2 m in from the corner. Its walls are grey
// fills in a form; it has windows and desks in a thin pen, hatching, and a wall that is clipped away.
func printed(pieces []piece) []byte {
	var walls, rest strings.Builder
	for _, p := range pieces {
		box := geom.Box{Min: p.A, Max: p.B}.Pad(p.thicknessM / 2)
		if p.A.Y == p.B.Y {
			box.Min.X, box.Max.X = p.A.X, p.B.X
		}
		switch p.material {
		case "door":
			fmt.Fprintf(&rest, "%g %g 1.4 0.7 re S\n", p.A.X+1.4, p.A.Y+math.Copysign(2.5, p.A.Y-6))
		case "glass":
			fmt.Fprintf(&rest, "%g %g %g 0.02 re S\n", p.A.X, p.A.Y-0.01, p.Length())
		default:
			fmt.Fprintf(&walls, "%g %g %g %g re f\n", box.Min.X, box.Min.Y, box.Size().X, box.Size().Y)
		}
	}
	rest.WriteString("1 0 0 RG\n")
	for x := 0.5; x < 12; x += 0.2 {
		fmt.Fprintf(&rest, "%g 5.3 m %g 6.7 l S\n", x, x+1.4)
	}
	const pointsPerM = 72 / 0.0254 / 100
	content := fmt.Sprintf("BT /F 8 Tf 5 5 Td (Scale 1:100) Tj ET 0 %[1]g -%[1]g 0 500 0 cm 1 0 0 1 2 2 cm 0.005 w q %s Q 0.4 g /W Do 0 0 1 1 re W n 2 0 0.2 5 re f", pointsPerM, &rest)
	return fmt.Appendf(nil, `%%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 500 1400]/Rotate 90/Contents 4 0 R
/Resources<</XObject<</W 5 0 R>>/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>> endobj
4 0 obj <</Length %d>> stream
%s
endstream endobj
5 0 obj <</Subtype/Form/BBox[-1 -1 99 99]/Length %d>> stream
%s
endstream endobj
trailer <</Root 1 0 R>>
%%%%EOF
`, len(content), content, walls.Len(), &walls)
}

func TestAVectorPageGivesItsWallsAtItsPrintedScale(t *testing.T) {
	if slowCompiler {
		t.Skip("compiling the renderer takes minutes under the race detector")
	}
	pieces := office(4, 1)
	in := read(t, write(t, "plan.pdf", printed(pieces)), drawing.Options{FindWalls: true})
	checkCrossings(t, draughting{offsetM: geom.Point{X: 2, Y: 2}}, pieces, in.Floors[0].Walls)
}

const scanMPerPixel = 0.04

// scanned draws solid walls with a margin to their left and below them.
func scanned(t *testing.T, pieces []piece, marginM geom.Point) string {
	page := image.NewGray(image.Rect(0, 0, 800, 500))
	draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src)
	pixels := func(m float64) int { return int(math.Round(m / scanMPerPixel)) }
	for _, p := range pieces {
		if box := (geom.Box{Min: p.A.Add(marginM), Max: p.B.Add(marginM)}).Pad(0.12); p.material != "door" {
			draw.Draw(page, image.Rect(pixels(box.Min.X), 500-pixels(box.Max.Y), pixels(box.Max.X), 500-pixels(box.Min.Y)), image.Black, image.Point{}, draw.Src)
		}
	}
	var file bytes.Buffer
	_ = png.Encode(&file, page)
	return write(t, "scan.png", file.Bytes())
}

func TestAPictureWithOtherMarginsIsLinedUpOrAskedAbout(t *testing.T) {
	options := drawing.Options{FindWalls: true, Scale: fmt.Sprint(scanMPerPixel)}
	dir, _ := create(t, scanned(t, office(5, 1), geom.Point{X: 1, Y: 1}), options)
	cornerOf := func(floor int) geom.Point { return geom.BoxOf(segments(load(t, dir).Floors[floor].Walls)).Min }

	// The floor above has the same shell, and half the partitions.
	upper := slices.DeleteFunc(office(5, 1), func(p piece) bool { return p.thicknessM == innerM && p.B.Y > depthM })
	if _, err := read(t, scanned(t, upper, geom.Point{X: 11, Y: 5}), options).AddTo(t.Context(), dir, "first"); err != nil {
		t.Fatal(err)
	}
	first := load(t, dir).Floors[1]
	if cornerOf(1).Distance(cornerOf(0)) > 0.1 || geom.Point(first.Background.Origin).Distance(geom.Point{X: -10, Y: -4}) > 0.1 {
		t.Errorf("its corner is at %v, and its picture's at %v", cornerOf(1), first.Background.Origin)
	}
	found, err := drawing.FindWalls(t.Context(), dir, first, nil)
	if err != nil || geom.BoxOf(segments(found.Walls)).Min.Distance(cornerOf(0)) > 0.1 {
		t.Errorf("its walls, found again, are %+v: %v", found, err)
	}

	// A shorter floor would fit at either end.
	short := scanned(t, office(3, 1), geom.Point{X: 7, Y: 3})
	_, err = read(t, short, options).AddTo(t.Context(), dir, "second")
	q, asked := errors.AsType[*drawing.Question](err)
	if !asked || q.Flag != "origin" || len(load(t, dir).Floors) != 2 {
		t.Fatalf("got %v", err)
	}
	options.Origin = q.Choices[0].Value
	if _, err := read(t, short, options).AddTo(t.Context(), dir, "second"); err != nil {
		t.Fatal(err)
	}
	if off := cornerOf(2).Sub(cornerOf(0)); math.Abs(off.Y) > 0.1 || math.Abs(math.Remainder(off.X, roomM)) > 0.1 {
		t.Errorf("--origin %s puts it %v from the corner", options.Origin, off)
	}
}

func TestMoveTakesAllOfAFloorAndNoOther(t *testing.T) {
	wall := []site.Wall{{B: site.Point{X: 4}, Material: "brick"}}
	s := &site.Site{Floors: []site.Floor{{Name: "a", Walls: slices.Clone(wall)}, {Name: "b", Walls: wall, Zones: []site.Zone{{Polygon: site.Polygon{{}}}}}},
		Transmitters: []site.Transmitter{{ID: "below"}, {ID: "on it", Place: site.Place{Floor: "b"}}}}
	shift := site.Point{X: 2, Y: -3}
	drawing.Move(s, 1, shift)
	if b := s.Floors[1]; b.Walls[0].A != shift || b.Zones[0].Polygon[0] != shift || s.Transmitters[1].Point() != shift || s.Transmitters[0].X != 0 || s.Floors[0].Walls[0].A.X != 0 {
		t.Errorf("got %+v", s)
	}
}
