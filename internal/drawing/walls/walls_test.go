package walls

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/dxf"
	"github.com/wallfit/wallfit/internal/drawing/dxftest"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

func drawingOf(t *testing.T, entities ...dxftest.Tags) *strokes.Sheet {
	t.Helper()
	d, err := dxf.Read(t.Context(), bytes.NewReader(dxftest.File{Entities: slices.Concat(entities...)}.Text()))
	if err != nil {
		t.Fatal(err)
	}
	return &d.Sheet
}

func box(layer string, x1, y1, x2, y2 float64) dxftest.Tags {
	return dxftest.Polygon(layer, x1, y1, x2, y1, x2, y2, x1, y2)
}

// Each case is a 10 x 8 m room, with something at its bottom wall. The path runs up through that wall at x = 5.
func TestWhatLiesAtAWall(t *testing.T) {
	single := box("wall", 0, 0, 10, 8)
	double := slices.Concat(box("wall", -0.1, -0.1, 10.1, 8.1), box("wall", 0.1, 0.1, 9.9, 7.9))
	gapped := slices.Concat(box("wall", -0.1, 0.1, 0.1, 7.9), box("wall", 9.9, 0.1, 10.1, 7.9), box("wall", -0.1, 7.9, 10.1, 8.1),
		box("wall", -0.1, -0.1, 4, 0.1), box("wall", 6, -0.1, 10.1, 0.1))
	var treads dxftest.Tags
	for y := 1.0; y < 3; y += 0.28 {
		treads = append(treads, dxftest.Line("wall", 4.4, y, 5.6, y)...)
	}
	for name, c := range map[string]struct {
		entities []dxftest.Tags
		want     string
	}{
		"plaster and a cavity": {[]dxftest.Tags{double, box("wall", -0.08, -0.08, 10.08, 8.08), box("wall", 0.02, 0.02, 9.98, 7.98)}, "brick"},
		"a window drawn over":  {[]dxftest.Tags{double, box("window", 4, -0.03, 6, 0.03)}, "glass"},
		"a window with a sill": {[]dxftest.Tags{gapped, box("window", 4, -0.03, 6, 0.03), dxftest.Line("wall", 4, -0.3, 6, -0.3)}, "glass"},
		"a sliding door":       {[]dxftest.Tags{gapped, box("door", 4, -0.02, 6, 0.02)}, "door"},
		"an empty doorway":     {[]dxftest.Tags{gapped}, ""},
		"stair treads":         {[]dxftest.Tags{double, treads}, "brick"},
		"a leaf drawn ajar":    {[]dxftest.Tags{single, dxftest.Line("wall", 4.5, 0, 5.4, 0.25)}, "wall"},
		"a passage":            {[]dxftest.Tags{single, dxftest.Line("wall", 0, 0.6, 10, 0.6), box("wall", 0, 4, 10, 6)}, "wall wall"},
	} {
		t.Run(name, func(t *testing.T) {
			plan, err := Find(t.Context(), drawingOf(t, c.entities...), Options{UnitM: 1})
			if err != nil {
				t.Fatal(err)
			}
			var all []geom.Segment
			for _, w := range plan.Floors[0].Walls {
				all = append(all, w.Segment)
			}
			var crossed []string
			for _, i := range geom.Crossed(nil, geom.Segment{A: geom.Point{X: 5.1, Y: -1}, B: geom.Point{X: 5.1, Y: 3.5}}, all) {
				crossed = append(crossed, plan.Floors[0].Walls[i].Material)
			}
			if got := strings.Join(crossed, " "); got != c.want {
				t.Errorf("crosses %q, want %q", got, c.want)
			}
		})
	}
}

func TestTwoUnnamedLayersOfSingleLinesAskWhichIsMeant(t *testing.T) {
	d := drawingOf(t, box("L1", 0, 0, 10, 8), box("L2", 2, 2, 9, 6))
	_, err := Find(t.Context(), d, Options{UnitM: 1})
	if q, ok := errors.AsType[*Question](err); !ok || q.Flag != "layer" || len(q.Choices) != 2 {
		t.Fatalf("got %v", err)
	}
	if plan, err := Find(t.Context(), d, Options{UnitM: 1, Layers: []string{"L1"}}); err != nil || len(plan.Floors[0].Walls) != 4 {
		t.Errorf("got %+v, %v", plan, err)
	}
}

func TestWorkIsBoundedAndCanBeStopped(t *testing.T) {
	d := drawingOf(t, box("wall", 0, 0, 10, 8))
	if _, err := find(&effort{t.Context(), 100}, d, Options{UnitM: 1}); err == nil || !strings.Contains(err.Error(), "too dense") {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Find(ctx, d, Options{UnitM: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// FuzzFind reads six bytes to a stroke, on a coarse grid, so that strokes meet, overlap and run parallel.
func FuzzFind(f *testing.F) {
	f.Add([]byte{0, 0, 200, 0, 0, 0, 0, 4, 200, 4, 0, 0, 0, 0, 0, 200, 0, 0, 4, 4, 4, 200, 0, 0, 20, 0, 0, 20, 1, 13, 0, 0, 20, 0, 1, 0}, true)
	f.Add([]byte{0, 0, 200, 0, 4, 0, 200, 0, 200, 200, 4, 0, 200, 200, 0, 0, 4, 30}, false)
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 100 {
		data := make([]byte, 6*(1+random.IntN(40)))
		for at := 0; at < len(data); at += 6 {
			// Mostly upright and straight, and in every other drawing all on the layer with no name.
			x, y, length := byte(3*random.IntN(60)), byte(3*random.IntN(60)), byte(random.IntN(75))
			stroke := [][]byte{{x, y, x + length, y, 4, 0}, {x, y, x, y + length, 4, 0}, {x, y, x + 13, y + 13, 4, 13}}[random.IntN(11)/5]
			if copy(data[at:], stroke); i%2 == 0 {
				data[at+4] = byte(random.IntN(5))
			}
		}
		f.Add(data, i%3 > 0)
	}
	f.Fuzz(func(t *testing.T, data []byte, unitGiven bool) {
		d := &strokes.Sheet{Blocks: []string{""}, Layers: []strokes.Layer{{Name: "wall"}, {Name: "door"}, {Name: "window"}, {Name: "column"}, {Name: "L1"}}}
		for b := range slices.Chunk(data[:len(data)/6*6], 6) {
			s := strokes.Stroke{Layer: int32(b[4] % 5), Bulge: float64(int8(b[5])) / 32}
			s.A, s.B = geom.Point{X: float64(b[0]), Y: float64(b[1])}.Scale(0.05), geom.Point{X: float64(b[2]), Y: float64(b[3])}.Scale(0.05)
			if s.A != s.B {
				d.Strokes = append(d.Strokes, s)
			}
		}
		var options Options
		if unitGiven {
			options.UnitM, options.Pens = 1, len(data)%12 == 0
		}
		plan, err := find(&effort{t.Context(), 5_000_000}, d, options)
		if err != nil {
			return
		}
		for _, w := range plan.Floors[0].Walls {
			if lengthM := w.Length(); !(lengthM > 0.005) || math.IsInf(lengthM, 0) || w.Material == "" {
				t.Errorf("unusable wall %+v", w)
			}
		}
	})
}

func TestASketchOfAHallIsNeverGivenAWrongUnit(t *testing.T) {
	for _, widthM := range []float64{8, 20, 60, 150} {
		for unitM, code := range map[float64]int{0.001: 4, 1: 6} {
			for _, declared := range []int{0, 4, 6} {
				w, far := widthM/unitM, 5e5/unitM
				d := drawingOf(t, box("wall", 0, 0, w, w/2), dxftest.Line("wall", w/2, 0, w/2, w/2), dxftest.Line("wall", far, far, far+w/10, far))
				d.DeclaredUnitM = map[int]float64{4: 0.001, 6: 1}[declared]
				plan, err := Find(t.Context(), d, Options{})
				if q, asked := errors.AsType[*Question](err); asked && q.Flag == "units" && declared != code {
					continue
				}
				if err != nil || plan.UnitM != unitM || len(plan.Floors[0].Walls) != 5 {
					t.Errorf("%g m in units of %g m, declared as %d: %+v, %v", widthM, unitM, declared, plan, err)
				}
			}
		}
	}
}
