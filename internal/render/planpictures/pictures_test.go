package planpictures

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

const hall = `format: 1
name: hall
frequency_mhz: 2400
floors:
  - name: ground
    outline: [[0, 0], [40, 0], [40, 10], [0, 10]]
    no_go: [[[0, 0], [4, 0], [4, 10], [0, 10]]]
target: {level_dbm: -41, coverage_percent: 90}
`

type planned struct {
	project *project.Project
	plan    *project.StoredPlan
	options planner.Options
}

func plan(t *testing.T, siteYAML, method string) planned {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "site.yaml"), []byte(siteYAML), 0o666))
	p, err := project.Open(dir)
	must(t, err)
	planning, err := p.Planning()
	must(t, err)
	swarm := planner.DefaultSwarm(method)
	swarm.Particles, swarm.Iterations, swarm.GridPerM2 = 6, 8, 1
	options := planner.Options{Method: method, Seed: 1, Trace: true, Swarm: &swarm}
	stored, err := planning.Plan(t.Context(), options)
	must(t, err)
	return planned{p, stored, options}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (p planned) save(ctx context.Context, list string, progress func(string)) (Saved, error) {
	var choice Choice
	if err := choice.Add(list); err != nil {
		return Saved{}, err
	}
	return Save(ctx, p.project, p.plan, p.options, choice, progress)
}

func quiet(string) {}

func decode(t *testing.T, path string) image.Image {
	t.Helper()
	file, err := os.Open(path)
	must(t, err)
	defer func() { _ = file.Close() }()
	picture, err := png.Decode(file)
	must(t, err)
	return picture
}

func pixelsOf(picture image.Image, within image.Rectangle, colour color.RGBA) (found []image.Point) {
	for y := within.Min.Y; y < within.Max.Y; y++ {
		for x := within.Min.X; x < within.Max.X; x++ {
			if color.RGBAModel.Convert(picture.At(x, y)) == colour {
				found = append(found, image.Pt(x, y))
			}
		}
	}
	return found
}

func isLabelledSimulated(t *testing.T, path string) bool {
	return len(pixelsOf(decode(t, path), image.Rect(1200, 0, widthPx, 70), color.RGBA{0xff, 0xf2, 0xcc, 255})) > 2000
}

func TestEveryPictureOfASimulatedModelSaysSo(t *testing.T) {
	t.Parallel()
	p := plan(t, hall, planner.Partition)
	p.plan.Simulated = true
	before, err := os.ReadFile(p.project.Path(project.PlanFile))
	must(t, err)
	saved, err := p.save(t.Context(), All, quiet)
	must(t, err)
	if len(saved.Files) != len(kinds) || len(saved.Warnings) > 0 {
		t.Fatalf("saved %+v", saved)
	}
	for _, path := range saved.Files {
		if !isLabelledSimulated(t, path) {
			t.Errorf("%s is not labelled", path)
		}
	}
	if after, _ := os.ReadFile(p.project.Path(project.PlanFile)); !slices.Equal(before, after) {
		t.Error("the other seeds changed plan.json")
	}

	p.plan.Simulated = false
	saved, err = p.save(t.Context(), "fitness,power", quiet)
	must(t, err)
	if isLabelledSimulated(t, saved.Files[0]) || isLabelledSimulated(t, saved.Files[1]) {
		t.Error("a real model is labelled as simulated")
	}
	if len(saved.Warnings) != 1 || !strings.Contains(saved.Warnings[0], "count.png") || strings.Contains(saved.Warnings[0], "power.png") {
		t.Errorf("the warnings should name just the older pictures: %q", saved.Warnings)
	}
}

func TestStoppingKeepsTheFinishedPictures(t *testing.T) {
	t.Parallel()
	p := plan(t, hall, planner.Joint)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	saved, err := p.save(ctx, "seeds,count", func(text string) {
		if strings.HasPrefix(text, "plan 3 of") {
			stop()
		}
	})
	entries, _ := os.ReadDir(p.project.Path(Folder))
	if !errors.Is(err, context.Canceled) || len(saved.Files) != 1 || len(entries) != 1 || entries[0].Name() != "count.png" {
		t.Errorf("got %v, %v and the files %v", saved, err, entries)
	}
}

func TestOddPlansAreDrawnOrExplained(t *testing.T) {
	for name, test := range map[string]struct{ yaml, warning string }{
		"nothing to add":   {hall + "antennas: {installed: [{id: old, x: 20, y: 5, eirp_dbm: 40}]}\n", "power.png is not drawn: the plan has no new antenna"},
		"nowhere to mount": {strings.Replace(hall, "[4, 0], [4, 10]", "[40, 0], [40, 10]", 1), "fitness.png is not drawn: there is nowhere"},
		"one mount":        {strings.Replace(hall, "    no_go", "    mounting_points: [[20, 5]]\n    no_go", 1), ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			saved, err := plan(t, test.yaml, planner.Joint).save(t.Context(), "fitness,swarm,convergence,power,count", quiet)
			must(t, err)
			if len(saved.Files)+len(saved.Warnings) != 5 || !strings.Contains(strings.Join(saved.Warnings, "\n"), test.warning) {
				t.Errorf("saved %+v", saved)
			}
		})
	}
}

func TestFitnessIsThatOfTheNearestPlaceTried(t *testing.T) {
	t.Parallel()
	p := plan(t, hall, planner.Joint)
	floor, tried := &p.project.Site.Floors[0], p.plan.Trace.Fitness
	field := fitnessField(floor.Region(), floor, tried)
	for cell := 0; cell < len(field.Values); cell += 397 {
		at, want, leastM := field.Centre(cell), math.NaN(), math.Inf(1)
		for _, place := range tried {
			if distanceM := math.Hypot(place.X-at.X, place.Y-at.Y); distanceM < leastM && at.X > 4 {
				want, leastM = place.CoveragePercent, distanceM
			}
		}
		if got := field.Values[cell]; got != want && (!math.IsNaN(got) || !math.IsNaN(want)) && at.X < 39.5 && math.Abs(at.X-4.25) > 0.3 && math.Abs(at.Y-5) < 4.5 {
			t.Fatalf("at %v the fitness is %g, want %g", at, got, want)
		}
	}
}

func TestACurveIsDrawnWhereItsValuesAre(t *testing.T) {
	t.Parallel()
	p := plan(t, hall, planner.Joint)
	p.plan.Trace.ByCount = []planner.Step{{Antennas: 1, CoveragePercent: 10}, {Antennas: 2, CoveragePercent: 70}, {Antennas: 3, CoveragePercent: 40}}
	saved, err := p.save(t.Context(), "count", quiet)
	must(t, err)
	curve := pixelsOf(decode(t, saved.Files[0]), image.Rect(0, 0, widthPx, 800), blue)
	across := func(a, b image.Point) int { return a.X - b.X }
	first, peak, last := slices.MinFunc(curve, across), curve[0], slices.MaxFunc(curve, across)
	if share := float64(first.Y-last.Y) / float64(first.Y-peak.Y); math.Abs(share-0.5) > 0.03 || math.Abs(float64(first.X+last.X-2*peak.X)) > 20 {
		t.Errorf("the curve runs through %v, %v and %v", first, peak, last)
	}
}

func TestAMetreIsAsLongOnBothAxes(t *testing.T) {
	for _, size := range []site.Point{{X: 200, Y: 3}, {X: 5, Y: 90}, {X: 30, Y: 30}} {
		const farM = 500_000
		floor := &site.Floor{Outline: []site.Polygon{{{X: farM}, {X: farM + size.X}, {X: farM + size.X, Y: size.Y}, {X: farM, Y: size.Y}}}}
		s := &sheet{columns: 1}
		panel := floorPlan{floor, floor.Region(), dots(nil, ink, 1, circle)}.addTo(s)
		tile := draw.New(vgimg.New(widthPx, s.panelHeightPx))
		floorTicks{}.keepShape(panel, tile)
		room := panel.DataCanvas(tile)
		x, y := panel.Transforms(&room)
		if ratio := (x(farM+1) - x(farM)) / (y(1) - y(0)); math.Abs(float64(ratio)-1) > 0.02 || x(farM) < room.Min.X || y(size.Y) > room.Max.Y {
			t.Errorf("%v: the scales differ by %.3f, or the floor is cut", size, ratio)
		}
	}
}

func TestTheFitnessScaleGrowsLighter(t *testing.T) {
	scale, last := fitnessScale(), color.Gray{}
	if len(scale.Colours) != len(scale.Edges)+1 {
		t.Fatalf("%d colours for %d edges", len(scale.Colours), len(scale.Edges))
	}
	for _, hex := range scale.Colours {
		var c color.RGBA
		_, err := fmt.Sscanf(hex, "#%2x%2x%2x", &c.R, &c.G, &c.B)
		must(t, err)
		grey := color.GrayModel.Convert(c).(color.Gray)
		if grey.Y <= last.Y {
			t.Errorf("%s is no lighter than the band under it", hex)
		}
		last = grey
	}
}
