package drawing_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/internal/drawing/dxftest"
	"github.com/wallfit/wallfit/surveys/site"
)

func create(tb testing.TB, path string, options drawing.Options) (dir string, saved *drawing.Saved) {
	tb.Helper()
	dir = filepath.Join(tb.TempDir(), "office")
	saved, err := read(tb, path, options).Create(tb.Context(), dir, "", 880)
	if err != nil {
		tb.Fatal(err)
	}
	return dir, saved
}

func load(t *testing.T, dir string) *site.Site {
	t.Helper()
	s, err := site.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func blankPNG(width, height int) []byte {
	var file bytes.Buffer
	_ = png.Encode(&file, image.NewGray(image.Rect(0, 0, width, height)))
	return file.Bytes()
}

func TestFurtherFloorsLineUpWithTheFirst(t *testing.T) {
	sheet := draughting{unitM: 0.001, offsetM: geom.Point{X: 7000.5, Y: -3000.5}}
	dir, saved := create(t, write(t, "ground.dxf", sheet.draw(office(5, 1)).Text()), drawing.Options{})
	if got := saved.Floors[0]; math.Abs(got.AreaM2-240) > 3 || got.WidthM != 20.3 || got.DepthM != 12.3 {
		t.Errorf("got %+v, want 20.3 x 12.3 m round 240 m²", got)
	}
	for i, c := range []struct {
		shiftM, wantM float64
		origin        string
		warns         bool
	}{
		{shiftM: 90, warns: true}, // beside it on the sheet, and it would fit in three places
		{shiftM: 4, wantM: 4},     // set back, in the same coordinates
		{shiftM: 200, wantM: 4},   // beside it, with the walls of the floor below
		{shiftM: 90, wantM: 8, origin: "7082000,-3001000"},
	} {
		upper := sheet
		upper.offsetM.X += c.shiftM
		in := read(t, write(t, "upper.dxf", upper.draw(office(3, 1)).Text()), drawing.Options{Origin: c.origin})
		if _, err := in.AddTo(t.Context(), dir, ""); err != nil || (len(in.Warnings) > 0) != c.warns {
			t.Fatalf("%+v: %v, warnings %q", c, err, in.Warnings)
		}
		checkCrossings(t, draughting{offsetM: geom.Point{X: 0.5 + c.wantM, Y: 0.5}}, office(3, 1), load(t, dir).Floors[i+1].Walls)
	}
}

func TestAnImportOnlyFillsWhatAFloorLacks(t *testing.T) {
	picture, plan := write(t, "scan.png", blankPNG(200, 100)), write(t, "plan.dxf", draughting{unitM: 1}.draw(office(3, 1)).Text())
	dir, _ := create(t, picture, drawing.Options{})
	for i, step := range []struct {
		path    string
		options drawing.Options
		refused bool
	}{{picture, drawing.Options{WidthM: 50}, false}, {plan, drawing.Options{}, false}, {plan, drawing.Options{}, true}, {picture, drawing.Options{}, true}} {
		if _, err := read(t, step.path, step.options).AddTo(t.Context(), dir, "ground"); (err != nil) != step.refused {
			t.Fatalf("step %d: %v", i, err)
		}
	}
	if s := load(t, dir); len(s.Floors) != 1 || len(s.Floors[0].Walls) == 0 || s.Floors[0].Background.MetresPerPixel != 0.25 {
		t.Errorf("got %+v", s.Floors)
	}
}

func TestADrawingIsKeptUnderItsWallsUntilAPictureReplacesIt(t *testing.T) {
	file := dxftest.File{Entities: slices.Concat(dxftest.Polygon("wall", 500, 300, 520, 300, 520, 310, 500, 310), dxftest.Line("furniture", 502, 302, 506, 302),
		dxftest.Entity("MTEXT", "names", 10, 515.0, 20, 307.0, 40, 0.5, 71, 5, 1, `{\fArial;OFFICE}`))}
	dir, _ := create(t, write(t, "plan.dxf", file.Text()), drawing.Options{Units: "m"})
	background := load(t, dir).Floors[0].Background
	data, _ := os.ReadFile(filepath.Join(dir, background.Image))
	pixels, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	// The corner of the building, far from the drawing's origin, has become (0, 0).
	for at, want := range map[site.Point]bool{{X: 4, Y: 2}: true, {X: 15, Y: 7}: true, {X: 20, Y: 5}: true, {X: 4, Y: 8}: false, {X: 15, Y: 3}: false, {X: 18, Y: 7}: false} {
		x, y := int((at.X-background.Origin.X)/background.MetresPerPixel), pixels.Bounds().Dy()-int((at.Y-background.Origin.Y)/background.MetresPerPixel)
		inked := false
		for i := range 400 {
			grey, _, _, _ := pixels.At(x-10+i%20, y-10+i/20).RGBA()
			inked = inked || grey < 0x8000
		}
		if inked != want {
			t.Errorf("ink at %v: %v", at, inked)
		}
	}
	if _, err := read(t, write(t, "scan.png", blankPNG(200, 100)), drawing.Options{WidthM: 50}).AddTo(t.Context(), dir, "ground"); err != nil {
		t.Errorf("a picture was refused: %v", err)
	}
}

func TestAStoppedImportLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	root := t.TempDir()
	_, err := read(t, write(t, "scan.png", blankPNG(20, 10)), drawing.Options{}).Create(ctx, filepath.Join(root, "a", "b"), "", 880)
	if left, _ := os.ReadDir(root); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and %v is left", err, left)
	}
}

func TestTheContentDecidesTheKind(t *testing.T) {
	file := draughting{unitM: 1}.draw(office(3, 1))
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(file.Text())
	want := read(t, write(t, "plan.dxf", file.Text()), drawing.Options{}).Floors[0].Walls
	for _, data := range [][]byte{file.Text(), file.Binary(false), file.Binary(true), utf16} {
		if got := read(t, write(t, "upload", data), drawing.Options{}).Floors[0].Walls; !slices.Equal(got, want) {
			t.Errorf("a file that starts with %q gives other walls", data[:24])
		}
	}
	_, err := drawing.Read(t.Context(), write(t, "upload", []byte("AC1032\x00\x00")), drawing.Options{Name: "plan.dxf"})
	if err == nil || !strings.HasPrefix(err.Error(), "plan.dxf: is a DWG") {
		t.Errorf("got %v", err)
	}
}

// The sizes are those that the reference data's README states, where it states one.
func TestReferenceDrawings(t *testing.T) {
	for _, c := range []struct {
		file, crop, says string
		widthM, depthM   float64
		parts            int
	}{
		{file: "house-inches.dxf", widthM: 20.2, depthM: 14.3, parts: 1, says: "Unit: in"},
		{file: "villa.dxf", parts: 1, says: "Unit: m "},
		{file: "workshop.dxf", widthM: 24, depthM: 7, parts: 1, says: "picked by shape"},
		{file: "curved-classrooms.dxf", widthM: 25.5, depthM: 11.3, parts: 1, says: "Unit: m "},
		{file: "university-floor.dxf", widthM: 167, depthM: 93, parts: 1, says: "Doors were put in 1"},
		{file: "teaching-centre.dxf", says: "line 141432: the file is cut short"},
		{file: "pavilion-sheet.dxf", crop: "-1.0,-1.0,51.4,22.5", parts: 2, says: "Unit: m "},
		{file: "office-with-hall.dxf", widthM: 46, depthM: 48, parts: 1, says: "lie outside the outline"},
		{file: "two-rooms.dxf", parts: 1},
		{file: "thick-walled-house.dxf", crop: "117.6,156.7,126.6,168.3", widthM: 6.9, depthM: 9.5, parts: 1},
		{file: "ward.esx", widthM: 80, depthM: 55, parts: 1, says: "65 access points"},
		{file: "no-walls.esx"},
		{file: "mall-walls.csv", parts: 2},
		{file: "two-wings-walls.csv", parts: 2},
	} {
		t.Run(c.file, func(t *testing.T) {
			t.Parallel()
			in, dir := read(t, testenv.Data(t, "drawings", c.file), drawing.Options{Crop: c.crop, FrequencyMHz: 5500}), t.TempDir()
			saved, err := in.Create(t.Context(), dir, "", 5500)
			if err != nil {
				t.Fatal(err)
			}
			got := saved.Floors[0]
			if got.Parts != c.parts || c.widthM > 0 && (math.Abs(got.WidthM/c.widthM-1) > 0.01 || math.Abs(got.DepthM/c.depthM-1) > 0.01) {
				t.Errorf("got %+v", got)
			}
			if said := strings.Join(append(in.Notes, in.Warnings...), "\n"); !strings.Contains(said, c.says) {
				t.Errorf("it says %q", said)
			}
			if floor := load(t, dir).Floors[0]; c.parts == 0 && (len(floor.Walls) > 0 || floor.Background.MetresPerPixel == 0) {
				t.Errorf("want a scaled picture and no walls, got %+v", floor)
			}
		})
	}
}

func FuzzOptions(f *testing.F) {
	f.Add("cm", "1:100", "0,0,5,5", "1,2", "A*=brick")
	f.Add("", "0.5", "all", "", "=")
	path := write(f, "plan.dxf", draughting{unitM: 1}.draw(office(1, 1)).Text())
	f.Fuzz(func(t *testing.T, units, scale, crop, origin, layer string) {
		in, err := drawing.Read(t.Context(), path, drawing.Options{Units: units, Scale: scale, Crop: crop, Origin: origin, Layers: []string{layer}})
		if err == nil && len(in.Floors[0].Walls) == 0 {
			t.Error("neither walls nor an error")
		}
	})
}

func TestAGuessedCodePageIsReported(t *testing.T) {
	in := read(t, write(t, "walls.csv", []byte("x1,y1,x2,y2,material\n0,0,9,0,B\xe9ton\n")), drawing.Options{})
	if in.Floors[0].Walls[0].Material != "Béton" || !strings.Contains(strings.Join(in.Warnings, ""), "Windows-1252") {
		t.Errorf("got %+v", in)
	}
}
