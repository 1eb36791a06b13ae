package drawing_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/internal/drawing/dxftest"
	"github.com/wallfit/wallfit/surveys/site"
)

func write(tb testing.TB, name string, data []byte) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, data, 0o666); err != nil {
		tb.Fatal(err)
	}
	return path
}

func read(tb testing.TB, path string, options drawing.Options) *drawing.Import {
	tb.Helper()
	in, err := drawing.Read(tb.Context(), path, options)
	if err != nil {
		tb.Fatal(err)
	}
	return in
}

func segments(walls []site.Wall) (all []geom.Segment) {
	for _, wall := range walls {
		all = append(all, geom.Segment{A: geom.Point(wall.A), B: geom.Point(wall.B)})
	}
	return all
}

// checkCrossings compares what the model will see: the materials along paths in and round the building.
func checkCrossings(t *testing.T, d draughting, pieces []piece, found []site.Wall) {
	t.Helper()
	var truth []geom.Segment
	var materials []string
	box := geom.EmptyBox()
	for _, p := range pieces {
		box = box.Extend(p.A).Extend(p.B)
		if opening := p.material == "door" || p.material == "glass"; opening && d.noOpenings {
			continue
		} else if !opening && d.walls == "single" {
			p.material = "wall"
		}
		truth, materials = append(truth, geom.Segment{A: d.place(p.A), B: d.place(p.B)}), append(materials, p.material)
	}
	random, got := rand.New(rand.NewPCG(1, 2)), segments(found)
	box = box.Pad(1)
	somewhere := func() geom.Point {
		return d.place(box.Min.Add(geom.Point{X: random.Float64() * box.Size().X, Y: random.Float64() * box.Size().Y}))
	}
	const paths = 500
	wrong, example := 0, ""
	for range paths {
		path := geom.Segment{A: somewhere(), B: somewhere()}
		var want, have []string
		for _, i := range geom.Crossed(nil, path, truth) {
			want = append(want, materials[i])
		}
		for _, i := range geom.Crossed(nil, path, got) {
			have = append(have, found[i].Material)
		}
		slices.Sort(want)
		if slices.Sort(have); !slices.Equal(have, want) {
			wrong, example = wrong+1, fmt.Sprintf("%.2f crosses %v, want %v", path, have, want)
		}
	}
	if wrong > paths/100 {
		t.Errorf("%d of %d paths are wrong: %s", wrong, paths, example)
	}
}

func TestEachWallCountsOnceHoweverItIsDrawn(t *testing.T) {
	pieces := office(5, 1)
	for _, style := range []string{"", "boxes", "hatched", "solid", "wide", "multiline", "single", "twice"} {
		for name, d := range map[string]draughting{
			"plain":           {unitM: 0.001, declared: 4},
			"turned, far off": {unitM: 0.01, degrees: 27, mirrored: true, offsetM: geom.Point{X: 512_000, Y: 6_100_000}, furnished: true},
			"open doorways":   {unitM: 1, declared: 6, degrees: 45, noOpenings: true},
		} {
			t.Run(style+" "+name, func(t *testing.T) {
				d.walls = style
				in := read(t, write(t, "plan.dxf", d.draw(pieces).Text()), drawing.Options{})
				checkCrossings(t, d, pieces, in.Floors[0].Walls)
			})
		}
	}
}

func TestTheUnitIsInferredWhateverIsDeclared(t *testing.T) {
	pieces := office(4, 1)
	for _, unitM := range []float64{0.001, 0.01, 0.0254, 0.3048, 1} {
		for _, declared := range []int{0, 1, 2, 4, 5, 6} {
			for _, d := range []draughting{{}, {walls: "single"}, {walls: "wide"}} {
				d.unitM, d.declared = unitM, declared
				in, err := drawing.Read(t.Context(), write(t, "plan.dxf", d.draw(pieces).Binary(false)), drawing.Options{})
				if err != nil {
					t.Errorf("%+v: %v", d, err)
				} else if size := in.Floors[0].Box().Size(); math.Abs(size.X-16.15) > 0.2 {
					t.Errorf("%+v: %.2f m wide, want 16: %v", d, size.X, in.Notes)
				}
			}
		}
	}
}

// With no door to measure, a wrong unit may stand only if the file declares it.
func TestAUnitWithLittleEvidenceIsRightOrAskedFor(t *testing.T) {
	for unitM, code := range map[float64]int{0.001: 4, 0.01: 5, 0.0254: 1, 0.3048: 2, 1: 6} {
		for _, declared := range []int{0, 4, code} {
			for _, style := range []string{"", "single", "wide"} {
				d := draughting{walls: style, unitM: unitM, declared: declared, noOpenings: true}
				in, err := drawing.Read(t.Context(), write(t, "plan.dxf", d.draw(office(5, 1)).Text()), drawing.Options{})
				if q, asked := errors.AsType[*drawing.Question](err); asked && q.Flag == "units" && declared != code {
					continue
				}
				if err != nil {
					t.Errorf("%+v: %v", d, err)
				} else if size := in.Floors[0].Box().Size(); math.Abs(size.X-20.15) > 0.2 {
					t.Errorf("%+v: %.2f m wide, want 20: %v", d, size.X, in.Notes)
				}
			}
		}
	}
}

func TestLayersAreKnownInManyLanguagesOrByShape(t *testing.T) {
	pieces := office(4, 1)
	for _, layers := range [][3]string{
		{"Außenwände", "Türen", "Fenster"}, {"MURS", "PORTES", "FENÊTRES"}, {"Muros", "Puertas", "Ventanas"}, {"Ściany", "Drzwi", "Okna"},
		{"Стены", "Двери", "Окна"}, {"墙体", "门", "窗"}, {"壁", "ドア", "窓"}, {`\U+BCBD`, `\U+BB38`, `\U+CC3D`}, {"Väggar", "Dörrar", "Fönster"},
		{"plan$0$A-WALL-FULL", "plan|A-DOOR", "A-GLAZ"}, {"L1", "L2", "Windows"},
	} {
		t.Run(layers[0], func(t *testing.T) {
			d := draughting{unitM: 0.001, layers: layers, furnished: true}
			checkCrossings(t, d, pieces, read(t, write(t, "plan.dxf", d.draw(pieces).Text()), drawing.Options{}).Floors[0].Walls)
		})
	}
}

func TestLayerRulesSetMaterialsAndLeaveLayersOut(t *testing.T) {
	path := write(t, "plan.dxf", draughting{unitM: 1}.draw(office(3, 1)).Text())
	in := read(t, path, drawing.Options{Layers: []string{"a-wall=stone", "*GLAZ=ignore"}})
	s := site.Site{Floors: []site.Floor{in.Floors[0].Floor}}
	if got := s.WallMaterials(); !slices.Equal(got, []string{"door", "stone"}) {
		t.Errorf("materials are %v", got)
	}
	if _, err := drawing.Read(t.Context(), path, drawing.Options{Layers: []string{"A-WAL"}}); err == nil || !strings.Contains(err.Error(), `"A-WALL"`) {
		t.Errorf("a misspelt layer gave %v", err)
	}
}

func TestASheetOfTwoPlansAsksForACropThatWorks(t *testing.T) {
	d, pieces := draughting{unitM: 0.001}, office(4, 1)
	sheet := d.draw(pieces)
	sheet.Entities = append(sheet.Entities, dxftest.Insert("0", "B1", 40_000, 0, 41, 1000.0, 42, 1000.0)...)
	path := write(t, "sheet.dxf", sheet.Text())
	_, err := drawing.Read(t.Context(), path, drawing.Options{})
	q, asked := errors.AsType[*drawing.Question](err)
	if !asked || q.Flag != "crop" || len(q.Choices) != 3 {
		t.Fatalf("got %v", err)
	}
	for _, choice := range q.Choices[:2] {
		floor := read(t, path, drawing.Options{Crop: choice.Value}).Floors[0]
		d.offsetM.X = 40 * math.Round(floor.Box().Min.X/40)
		checkCrossings(t, d, pieces, floor.Walls)
	}
}

func TestARoundWallIsOneRing(t *testing.T) {
	file := dxftest.File{Header: dxftest.Tags{9, "$INSUNITS", 70, 6}, Entities: slices.Concat(
		dxftest.Entity("CIRCLE", "Walls", 10, 0.0, 20, 0.0, 40, 10.1),
		dxftest.Entity("LWPOLYLINE", "Walls", 70, 1, 10, -9.9, 20, 0.0, 42, 1.0, 10, 9.9, 20, 0.0, 42, 1.0))}
	ring := segments(read(t, write(t, "round.dxf", file.Text()), drawing.Options{}).Floors[0].Walls)
	for angle := 0.01; angle < 2*math.Pi; angle += 0.02 {
		out := geom.Point{X: math.Cos(angle), Y: math.Sin(angle)}
		if n := len(geom.Crossed(nil, geom.Segment{A: out.Scale(9.95), B: out.Scale(10.05)}, ring)); n != 1 {
			t.Fatalf("%d walls on the centre line at %.2f rad", n, angle)
		}
	}
}

func TestLayersNamedOnlyForMaterialsAreWalls(t *testing.T) {
	file := dxftest.File{Entities: slices.Concat(dxftest.Polygon("Brick", 0, 0, 20, 0, 20, 10, 0, 10), dxftest.Line("Drywall", 8, 0, 8, 10))}
	counts := map[string]int{}
	for _, wall := range read(t, write(t, "plan.dxf", file.Text()), drawing.Options{}).Floors[0].Walls {
		counts[wall.Material]++
	}
	if len(counts) != 2 || counts["brick"] != 4 || counts["plasterboard"] != 1 {
		t.Errorf("got %v", counts)
	}
}
