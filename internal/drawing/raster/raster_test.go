package raster

import (
	"context"
	"errors"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/draw"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/drawing/walls"
)

func TestEachStyleOfDrawing(t *testing.T) {
	for _, d := range draughts {
		t.Run(d.name, func(t *testing.T) {
			if _, s := d.drawn(1).find(t); s.f1() < 0.93 || s.crossing > 0.4 {
				t.Errorf("F1 %.3f and crossing error %.3f", s.f1(), s.crossing)
			}
		})
	}
}

// plain is a small building of solid walls, 0.3 m outside and 0.1 m inside, with door swings and nothing else.
var plain = draught{"plain", 0.04, 12, 3.4, 20, 0.3, 0.1, black, black, 0.001, 0.03, 0.3, doorSwings}

// materialsOn returns the materials that were found at the middle of each piece of one kind.
func materialsOn(d draught, floor *Floor, e example, kind pieceKind) map[string]int {
	found := map[string]int{}
	for i, p := range newBuilding(1, d.lengthM, d.roomM, d.bend).pieces {
		if middle := e.truth[i].At(0.5); p.kind == kind && p.Length() > 0.65 {
			at := slices.IndexFunc(floor.Walls, func(w walls.Wall) bool { return w.Distance(middle) < 0.15 })
			if at < 0 {
				found["nothing"]++
			} else {
				found[floor.Walls[at].Material]++
			}
		}
	}
	return found
}

// mostly returns the name that nine in ten have, if there is one.
func mostly(counts map[string]int) string {
	all := 0
	for _, count := range counts {
		all += count
	}
	for name, count := range counts {
		if 10*count >= 9*all {
			return name
		}
	}
	return "mixed"
}

func TestWallsDrawnAlikeShareAMaterial(t *testing.T) {
	byColour, byFill := plain, plain
	byColour.innerM, byColour.outerM, byColour.outerFill, byColour.innerFill = 0.2, 0.2, red, blue
	byFill.innerM, byFill.outerM, byFill.innerFill, byFill.wallPenM = 0.22, 0.22, white, 0.04
	for name, d := range map[string]draught{"thickness": plain, "colour": byColour, "fill": byFill} {
		e := d.drawn(1)
		floor, _ := e.find(t)
		outer, inner, doors := materialsOn(d, floor, e, outerWall), materialsOn(d, floor, e, innerWall), materialsOn(d, floor, e, doorway)
		if a, b := mostly(outer), mostly(inner); min(a, b) != "wall" || max(a, b) != "wall 2" {
			t.Errorf("by %s: the outer walls are %v and the inner %v", name, outer, inner)
		}
		if len(doors) != 1 || doors["door"] == 0 {
			t.Errorf("by %s: the doorways hold %v", name, doors)
		}
	}
}

func TestWallsAreSingleAndJoined(t *testing.T) {
	e := plain.drawn(1)
	floor, s := e.find(t)
	var found []geom.Segment
	for _, w := range floor.Walls {
		found = append(found, w.Segment)
	}
	index := geom.NewIndex(found)
	for _, w := range found {
		for _, end := range []geom.Point{w.A, w.B} {
			if len(index.Near(nil, end, 0.02)) < 2 {
				t.Errorf("a wall ends loose at %.2f", end)
			}
		}
	}
	if got, want := len(geom.Spaces(found)), len(geom.Spaces(e.truth)); got != want || s.crossing > 0.12 || len(floor.Warnings) > 0 {
		t.Errorf("%d rooms, not %d; crossing error %.2f; warnings %q", got, want, s.crossing, floor.Warnings)
	}
}

func TestTheFrameIsThePicturesOwn(t *testing.T) {
	// One room of 8 by 5 m on a transparent ground, in a picture whose bounds do not start at 0.
	picture := image.NewNRGBA(image.Rect(100, 50, 400, 250))
	draw.Draw(picture, image.Rect(148, 68, 312, 172), image.Black, image.Point{}, draw.Src)
	draw.Draw(picture, image.Rect(152, 72, 308, 168), image.Transparent, image.Point{}, draw.Src)
	floor := must(Find(t.Context(), picture, 0.05, nil))
	box := geom.EmptyBox()
	for _, w := range floor.Walls {
		box = box.Extend(w.A).Extend(w.B)
	}
	if len(floor.Walls) != 4 || box.Min.Distance(geom.Point{X: 2.5, Y: 4}) > 0.02 || box.Max.Distance(geom.Point{X: 10.5, Y: 9}) > 0.02 {
		t.Errorf("%d walls in %.3f", len(floor.Walls), box)
	}
}

func TestRoomsThatAreOnlyColoured(t *testing.T) {
	picture := image.NewRGBA(image.Rect(0, 0, 260, 160))
	draw.Draw(picture, picture.Rect, image.White, image.Point{}, draw.Src)
	e := example{picture: picture, pixelM: 0.2}
	line := func(x1, y1, x2, y2 float64) {
		e.truth = append(e.truth, geom.Segment{A: geom.Point{X: x1, Y: y1}, B: geom.Point{X: x2, Y: y2}})
	}
	for i, fill := range []color.Color{blue, pale, red, yellow} {
		draw.Draw(picture, image.Rect(30+50*i, 30, 80+50*i, 130), image.NewUniform(fill), image.Point{}, draw.Src)
		line(6+10*float64(i), 6, 6+10*float64(i), 26)
	}
	line(46, 6, 46, 26)
	line(6, 6, 46, 6)
	line(6, 26, 46, 26)
	if _, s := e.find(t); s.f1() < 0.97 {
		t.Errorf("F1 %.3f", s.f1())
	}
}

func TestDoubtsAreSaid(t *testing.T) {
	lines, wrongScale := plain, plain.drawn(1)
	lines.outerM, lines.innerM, lines.wallPenM = 0, 0, lines.penM
	wrongScale.pixelM /= 4
	for _, c := range []struct {
		example
		want string
	}{{lines.drawn(1), "could not be told from other lines"}, {plain.drawn(1).redrawn(0.4, 0), "a pixel is 0.10 m"}, {wrongScale, "scale"}} {
		floor, err := Find(t.Context(), c.picture, c.pixelM, nil)
		if err != nil {
			floor = &Floor{Warnings: []string{err.Error()}}
		}
		if !strings.Contains(strings.Join(floor.Warnings, "\n"), c.want) {
			t.Errorf("no %q in %q", c.want, floor.Warnings)
		}
	}
}

func TestRefusals(t *testing.T) {
	blank := image.NewGray(image.Rect(0, 0, 200, 200))
	for _, c := range []struct {
		picture image.Image
		pixelM  float64
		want    string
	}{
		{image.Rect(0, 0, 9000, 8000), 0.02, "the limit for finding walls is 64 million"},
		{blank, 0, "needs the picture's scale"},
		{blank, math.NaN(), "needs the picture's scale"},
		{blank, 2, "cannot be found beyond 1 m"},
		{blank, 0.001, "too small to hold a room"},
		{image.Rect(0, 0, 5000, 3), 0.9, "too small to hold a room"},
		{blank, 0.05, "no walls were found"},
	} {
		if _, err := Find(t.Context(), c.picture, c.pixelM, nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	e := plain.drawn(1)
	for _, stage := range []string{"lines", "rooms"} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Find(ctx, e.picture, e.pixelM, func(text string) {
			if strings.Contains(text, stage) {
				cancel()
			}
		})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled at the %s: %v", stage, err)
		}
	}
}

// FuzzFind scribbles boxes of any size and shade. Whatever is found must be real lines on the picture.
func FuzzFind(f *testing.F) {
	for seed := range uint64(12) {
		f.Add(seed, uint8(20*seed+5), uint8(21*seed))
	}
	f.Fuzz(func(t *testing.T, seed uint64, boxes, coarseness uint8) {
		random, pixelM := rand.New(rand.NewPCG(seed, 1)), 0.015*math.Pow(60, float64(coarseness)/255)
		picture := image.NewGray(image.Rect(0, 0, 140+random.IntN(40), 140))
		draw.Draw(picture, picture.Rect, image.White, image.Point{}, draw.Src)
		for range boxes {
			x, y, size := random.IntN(180)-20, random.IntN(160)-20, [2]int{1 + random.IntN(8), random.IntN(120)}
			turn := random.IntN(2)
			draw.Draw(picture, image.Rect(x, y, x+size[turn], y+size[1-turn]), image.NewUniform(color.Gray{uint8(random.IntN(256))}), image.Point{}, draw.Src)
		}
		floor, err := Find(t.Context(), picture, pixelM, nil)
		if err != nil {
			return
		}
		sheet := geom.Box{Max: geom.Point{X: 180, Y: 140}.Scale(pixelM)}.Pad(1 + 5*pixelM)
		for _, w := range floor.Walls {
			if !(w.Length() > 0) || !sheet.Contains(w.A) || !sheet.Contains(w.B) || w.Material == "" {
				t.Fatalf("found %+v", w)
			}
		}
	})
}

// meanScore logs the score of each example, and returns the means of F1 and of the crossing error.
func meanScore(t *testing.T, label string, names []string, get func(i int) example) (f1, crossing float64) {
	for i, name := range names {
		floor, s := get(i).find(t)
		t.Logf("%-10s %-16s F1 %.3f  crossing %.3f  warnings %d", label, name, s.f1(), s.crossing, len(floor.Warnings))
		f1, crossing = f1+s.f1()/float64(len(names)), crossing+s.crossing/float64(len(names))
	}
	t.Logf("%-10s %-16s F1 %.3f  crossing %.3f", label, "mean", f1, crossing)
	return f1, crossing
}

func TestRealPictures(t *testing.T) {
	if f1, crossing := meanScore(t, "original", realPictures, func(i int) example { return realExample(t, realPictures[i]) }); f1 < 0.91 || crossing > 0.4 {
		t.Errorf("mean F1 %.3f and crossing error %.3f", f1, crossing)
	}
}

func TestLongCopiesOfRealPictures(t *testing.T) {
	testenv.Long(t)
	for _, c := range copies[1:] {
		if f1, crossing := meanScore(t, c.name, realPictures, func(i int) example { return c.of(realExample(t, realPictures[i])) }); f1 < 0.87 || crossing > 0.47 {
			t.Errorf("%s: mean F1 %.3f and crossing error %.3f", c.name, f1, crossing)
		}
	}
}

func TestLongUnseenStyles(t *testing.T) {
	testenv.Long(t)
	var names []string
	var drawn []example
	for i, d := range unseenDraughts {
		names, drawn = append(names, d.name), append(drawn, d.drawn(uint64(100+i)))
	}
	for _, c := range copies {
		if f1, _ := meanScore(t, c.name, names, func(i int) example { return c.of(drawn[i]) }); f1 < 0.85 {
			t.Errorf("%s: mean F1 %.3f", c.name, f1)
		}
	}
}

func TestLongPicturesOfNothingButLines(t *testing.T) {
	testenv.Long(t)
	random := rand.New(rand.NewPCG(1, 1))
	for name, isBlack := range map[string]func(x, y int) bool{
		"noise":   func(int, int) bool { return random.IntN(2) == 0 },
		"mesh":    func(x, y int) bool { return x%9 < 2 || y%9 < 2 },
		"stripes": func(x, y int) bool { return (x+y)%7 < 3 },
		"rings":   func(x, y int) bool { return int(math.Hypot(float64(x), float64(y)))%8 < 3 },
	} {
		picture := image.NewGray(image.Rect(0, 0, 2500, 2500))
		for i := range picture.Pix {
			if !isBlack(i%picture.Stride, i/picture.Stride) {
				picture.Pix[i] = 255
			}
		}
		t.Run(name, func(t *testing.T) {
			floor, err := Find(t.Context(), picture, 0.02, nil)
			if t.Log(err); err == nil && len(floor.Warnings) == 0 {
				t.Errorf("%d walls, and no warning", len(floor.Walls))
			}
		})
	}
}
