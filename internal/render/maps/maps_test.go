package maps

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

func box(low site.Point, widthM, heightM float64) *site.Site {
	corners := site.Polygon{low, {X: low.X + widthM, Y: low.Y}, {X: low.X + widthM, Y: low.Y + heightM}, {X: low.X, Y: low.Y + heightM}}
	floor := site.Floor{Name: "ground", Outline: []site.Polygon{corners}}
	for i := range corners {
		floor.Walls = append(floor.Walls, site.Wall{A: corners[i], B: corners[(i+1)%4], Material: "brick"})
	}
	return &site.Site{Floors: []site.Floor{floor}}
}

// colourAt draws a map of a 40 by 20 m box, and returns the colour at places on it.
func colourAt(t *testing.T, m Map) func(x, y float64) color.RGBA {
	t.Helper()
	picture, err := m.Image()
	if err != nil {
		t.Fatal(err)
	}
	low, high := m.Site.Floors[0].Region().Bounds()
	v := newView(geom.Box{Min: geom.Point(low), Max: geom.Point(high)})
	return func(x, y float64) color.RGBA {
		px, py := v.toPixel(site.Point{X: x, Y: y})
		return picture.RGBAAt(int(px), int(py))
	}
}

func TestFieldLiesWhereItsValuesAre(t *testing.T) {
	s := box(site.Point{}, 40, 20)
	s.Floors[0].Holes = []site.Polygon{{{X: 18, Y: 8}, {X: 22, Y: 8}, {X: 22, Y: 12}, {X: 18, Y: 12}}}
	field, inside := Grid(s.Floors[0].Region(), 800)
	for _, cell := range inside {
		field.Values[cell] = -105
		if at := field.Centre(cell); at.X > 20 && at.Y > 10 {
			field.Values[cell] = -35
		}
	}
	at := colourAt(t, Map{Site: s, Field: field, Scale: LevelScale(), Points: []Point{{At: site.Point{X: 10, Y: 15}, Value: -70}}})
	for _, want := range []struct {
		x, y   float64
		colour string
	}{{30, 15, "#b4de2c"}, {30, 5, "#482878"}, {5, 15, "#482878"}, {10, 15, "#1f9e89"}, {0, 10, "#d55e00"}} {
		if got := at(want.x, want.y); got != rgb(want.colour) {
			t.Errorf("(%g, %g) is %v, want %s", want.x, want.y, got, want.colour)
		}
	}
	if hole := at(21, 11); hole.R != hole.B || hole.R < 200 {
		t.Errorf("the hole is %v, want pale grey", hole)
	}
}

func TestFarOriginDrawsTheSamePlan(t *testing.T) {
	near, far := colourAt(t, Map{Site: box(site.Point{}, 40, 20)}), colourAt(t, Map{Site: box(site.Point{X: 5e5, Y: 6e6}, 40, 20)})
	for x := -0.5; x < 1; x += 1.0 / 64 {
		if near(x, 10) != far(5e5+x, 6e6+10) {
			t.Fatalf("differs at x = %g", x)
		}
	}
}

func TestAwkwardFloorsStayAPage(t *testing.T) {
	stray := Point{At: site.Point{X: 1e7, Y: -1e7}}
	for name, s := range map[string]*site.Site{
		"tunnel": box(site.Point{}, 5000, 4), "shaft": box(site.Point{}, 2, 900), "cupboard": box(site.Point{}, 0.3, 0.2),
		"empty": {Floors: []site.Floor{{}}},
	} {
		field, _ := Grid(s.Floors[0].Region(), 10_000)
		picture, err := Map{Site: s, Title: strings.Repeat("long ", 1000), Field: field, Scale: ServerScale([]string{"A1"}), Points: []Point{stray}}.Image()
		if err != nil || picture.Rect.Dx() != widthPx || picture.Rect.Dy() > widthPx || len(field.Values) > 12_000 {
			t.Errorf("%s: %v, %d cells, %v", name, picture.Rect, len(field.Values), err)
		}
	}
}

func TestBackgroundIsPlacedByItsBottomLeftCorner(t *testing.T) {
	scan := image.NewGray(image.Rect(0, 0, 100, 100))
	draw.Draw(scan, image.Rect(0, 50, 100, 100), image.White, image.Point{}, draw.Src) // the top half stays black
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, scan); err != nil {
		t.Fatal(err)
	}
	m := Map{Site: box(site.Point{}, 40, 20), Dir: t.TempDir()}
	m.Site.Floors[0].Background = &site.Background{Image: "scan.png", MetresPerPixel: 0.1, Origin: site.Point{X: 20, Y: 5}}
	if _, err := m.PNG(); err == nil || !strings.Contains(err.Error(), "scan.png") {
		t.Errorf("a missing picture gave %v", err)
	}
	if err := os.WriteFile(filepath.Join(m.Dir, "scan.png"), encoded.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	if at := colourAt(t, m); at(25, 12).R > 240 || at(25, 8).R != 255 || at(15, 12).R != 255 || at(25, 16).R != 255 {
		t.Error("the dark half is not at x 20 to 30, y 10 to 15")
	}
}

func TestLetteringShowsOverDarkAndLightLevels(t *testing.T) {
	scan := image.NewGray(image.Rect(0, 0, 1600, 800))
	draw.Draw(scan, scan.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(scan, image.Rect(0, 398, 1600, 402), image.Black, image.Point{}, draw.Src) // a stroke along y = 10
	m := Map{Site: box(site.Point{}, 40, 20), Dir: t.TempDir(), Scale: LevelScale()}
	m.Site.Floors[0].Background = &site.Background{Image: "scan.png", MetresPerPixel: 0.025}
	var encoded bytes.Buffer
	if err := errors.Join(png.Encode(&encoded, scan), os.WriteFile(filepath.Join(m.Dir, "scan.png"), encoded.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
	field, inside := Grid(m.Site.Floors[0].Region(), 800)
	for _, cell := range inside {
		field.Values[cell] = -120 + 2.5*field.Centre(cell).X
	}
	m.Field = field
	at := colourAt(t, m)
	for x := 2.0; x < 40; x += 4 {
		if contrast := math.Abs(float64(brightness(at(x, 10))) - float64(brightness(at(x, 12)))); contrast < 70 {
			t.Errorf("at x = %g the stroke differs from its ground by only %g of 255", x, contrast)
		}
	}
}

func TestLabelsInACrowdDoNotOverlap(t *testing.T) {
	labels := labeller{frame: image.Rect(0, 0, 800, 600)}
	var placed []image.Rectangle
	for i := range 12 {
		label, found := labels.place(image.Pt(400+i, 300), image.Pt(110, 28))
		for _, other := range placed {
			if !found || label.Overlaps(other) {
				t.Fatalf("label %d: %v meets %v", i, label, other)
			}
		}
		placed = append(placed, label)
	}
}

func TestLevelColoursGetLighter(t *testing.T) {
	last := math.Inf(-1)
	for _, colour := range LevelScale().palette() {
		grey := float64(color.GrayModel.Convert(colour).(color.Gray).Y)
		if grey < last+8 {
			t.Errorf("%v is not clearly lighter than the band below", colour)
		}
		last = grey
	}
}

func TestMaterialKeepsItsColourAmongOthers(t *testing.T) {
	alone := MaterialColours([]string{"brick"})["brick"]
	colours := MaterialColours([]string{"adobe", "Brick wall 230", "concrete", "concrete 400", "glass"})
	if colours["Brick wall 230"] != alone {
		t.Errorf("brick is %s alone, and %v among others", alone, colours)
	}
	seen := map[string]bool{}
	for _, colour := range colours {
		seen[colour] = true
	}
	if len(seen) != len(colours) {
		t.Errorf("two materials share a colour: %v", colours)
	}
}
