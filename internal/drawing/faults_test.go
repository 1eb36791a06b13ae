package drawing_test

import (
	"errors"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/internal/drawing/dxftest"
	"github.com/wallfit/wallfit/surveys/site"
)

type counts = map[string]int

// materialsOf counts the walls of each material.
func materialsOf(walls []site.Wall) counts {
	found := counts{}
	for _, wall := range walls {
		found[wall.Material]++
	}
	return found
}

// The files in testdata are invented, each for one way in which a floor can come out wrong.
func TestAwkwardDrawingsGiveTheirFloors(t *testing.T) {
	for file, want := range map[string]struct {
		floors         int
		widthM, depthM float64
		materials      counts
	}{
		"thick-walls.dxf":              {1, 20, 10, counts{"concrete": 4, "plasterboard": 2}},
		"two-storeys-by-elevation.dxf": {2, 20, 10, counts{"brick": 4, "plasterboard": 1}},
		"two-storeys-by-layer.dxf":     {2, 20, 10, counts{"brick": 4, "plasterboard": 1}},
		"seats-on-layer-0.dxf":         {1, 30, 10, counts{"brick": 4, "plasterboard": 9, "door": 4}},
		"small-room-cm.dxf":            {1, 4, 3, counts{"plasterboard": 4}},
		"existing-structure.dxf":       {1, 20, 10, counts{"brick": 4, "plasterboard": 2}},
	} {
		in := read(t, filepath.Join("testdata", file), drawing.Options{})
		for _, floor := range in.Floors {
			size, got := floor.Box().Size(), materialsOf(floor.Walls)
			if len(in.Floors) != want.floors || math.Hypot(size.X-want.widthM, size.Y-want.depthM) > 0.01 || !maps.Equal(got, want.materials) {
				t.Errorf("%s: %d floors, one of %.2f m with %v", file, len(in.Floors), size, got)
			}
		}
	}
}

func TestARoomWithAWideOpeningIsIndoors(t *testing.T) {
	if _, saved := create(t, "testdata/room-with-wide-opening.dxf", drawing.Options{}); saved.Floors[0].AreaM2 != 194 {
		t.Errorf("got %+v", saved.Floors[0])
	}
}

func TestPlansCloseTogetherAskForACrop(t *testing.T) {
	const file = "testdata/two-plans-2m-apart.dxf"
	_, err := drawing.Read(t.Context(), file, drawing.Options{})
	q, asked := errors.AsType[*drawing.Question](err)
	if !asked || len(q.Choices) != 3 {
		t.Fatalf("got %v", err)
	}
	for _, choice := range q.Choices[:2] {
		if floor := read(t, file, drawing.Options{Crop: choice.Value}).Floors[0]; len(floor.Walls) != 6 || math.Abs(floor.Box().Size().Y-10) > 0.01 {
			t.Errorf("--crop %s gives %d walls in %v", choice.Value, len(floor.Walls), floor.Box())
		}
	}
}

func TestTheTopsOfWallsAreNoSecondStorey(t *testing.T) {
	var file dxftest.File
	for _, elevationM := range []float64{0, 2.7} {
		file.Entities = slices.Concat(file.Entities, append(dxftest.Polygon("wall", 0, 0, 20, 0, 20, 10, 0, 10), 38, elevationM),
			append(dxftest.Line("wall", 8, 0, 8, 10), 30, elevationM))
	}
	if floors := read(t, write(t, "model.dxf", file.Text()), drawing.Options{Units: "m"}).Floors; len(floors) != 1 || len(floors[0].Walls) != 5 {
		t.Errorf("got %+v", floors)
	}
}

func TestEkahauFloorsCoincideByTheirAlignmentPoints(t *testing.T) {
	dir, _ := create(t, "testdata/aligned-floors.esx", drawing.Options{FrequencyMHz: 2440})
	s := load(t, dir)
	if !slices.Equal(s.Floors[0].Walls, s.Floors[1].Walls) || s.Floors[1].Background.Origin != (site.Point{X: -10, Y: 10}) {
		t.Errorf("the floors are %+v", s.Floors)
	}
	if tx := s.Transmitters[0]; *tx.EIRPDBm != 13 || *tx.Z != 2.4 || s.AntennaTypes[tx.Type].PeakGainDBi() != 3 {
		t.Errorf("got %+v", tx)
	}
}

func TestOpenIntentIsNamed(t *testing.T) {
	if _, err := drawing.Read(t.Context(), "testdata/openintent.json", drawing.Options{}); err == nil || !strings.Contains(err.Error(), "is an OpenIntent design") {
		t.Errorf("got %v", err)
	}
}

// Each case adds something to a floor that passes in silence.
func TestAWrongFloorIsWarnedOf(t *testing.T) {
	shell := dxftest.Polygon("wall", 0, 0, 20, 0, 20, 10, 0, 10)
	partition := dxftest.Line("wall", 8, 0, 8, 10)
	var cells, doors dxftest.Tags
	for x := 1.0; x < 6; x++ {
		cells = append(cells, dxftest.Polygon("wall", x, 2, x+0.5, 2, x+0.5, 2.5, x, 2.5)...)
		doors = append(doors, dxftest.Arc("door", 23, 1.5*x, 0.9, 0, 90)...)
	}
	title := func(text string, x float64) dxftest.Tags {
		return dxftest.Entity("TEXT", "0", 10, x, 20, -1.0, 40, 0.3, 1, text)
	}
	for want, entities := range map[string][]dxftest.Tags{
		"":                        {shell, partition},
		"lie outside the outline": {shell, partition, dxftest.Line("wall", 20, 5, 35, 5)},
		"doors are drawn outside": {shell, partition, doors},
		"follow no wall":          {partition, dxftest.Line("wall", 0, 10, 20, 10), dxftest.Line("wall", 0, 0, 0, 10), dxftest.Line("wall", 20, 0, 20, 10), dxftest.Line("wall", 0, 0, 2, 0), dxftest.Line("wall", 6, 0, 10, 0), dxftest.Line("wall", 18, 0, 20, 0)},
		"2 separate parts":        {shell, partition, dxftest.Polygon("wall", 30, 0, 40, 0, 40, 10, 30, 10)},
		"run within":              {shell, partition, dxftest.Line("wall", 8.6, 0, 8.6, 10)},
		"too small to stand in":   {shell, partition, cells},
		"hardly any inner wall":   {shell},
		"picked by shape":         {dxftest.Polygon("0", 0, 0, 20, 0, 20, 10, 0, 10), dxftest.Line("0", 8, 0, 8, 10)},
		"it has the titles":       {shell, partition, title("GROUND FLOOR", 0), title("FIRST FLOOR PLAN", 10)},
		"two versions of a floor": {shell, partition, dxftest.Polygon("new wall", 0, 0, 20, 0, 20, 10, 0, 10), dxftest.Line("new wall", 14, 0, 14, 10)},
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			options := drawing.Options{Units: "m"}
			if want == "2 separate parts" || want == "doors are drawn outside" {
				options.Crop = "all"
			}
			in := read(t, write(t, "plan.dxf", dxftest.File{Entities: slices.Concat(entities...)}.Text()), options)
			if _, err := in.Create(t.Context(), t.TempDir(), "", 880); err != nil {
				t.Fatal(err)
			}
			if said := strings.Join(in.Warnings, "\n"); !strings.Contains(said, want) || want == "" && said != "" {
				t.Errorf("it says %q", said)
			}
		})
	}
}

// Nearly all its walls are on layer 0, among the furniture, and six lines are on a layer that is named for walls.
func TestASheetWithFewNamedWallsStillOffersItsPlans(t *testing.T) {
	_, err := drawing.Read(t.Context(), testenv.Data(t, "drawings", "kindergarten.dxf"), drawing.Options{})
	if q, asked := errors.AsType[*drawing.Question](err); !asked || q.Choices[0].Value != "71758,149082,218977,233465" {
		t.Errorf("got %v", err)
	}
}

func TestLongReferenceSheets(t *testing.T) {
	testenv.Long(t)
	for file, want := range map[string]struct {
		options                drawing.Options
		widthM, depthM, areaM2 float64
	}{
		"workshop.pdf":            {drawing.Options{FindWalls: true}, 35, 32, 690},
		"university-coloured.pdf": {drawing.Options{FindWalls: true, WidthM: 105}, 70, 52, 3220},
		"kindergarten.dxf":        {drawing.Options{Crop: "71758,149082,218977,233465"}, 145, 82, 0},
	} {
		dir, saved := create(t, testenv.Data(t, "drawings", file), want.options)
		off := func(got, want float64) bool { return want > 0 && math.Abs(got/want-1) > 0.04 }
		if got := saved.Floors[0]; off(got.WidthM, want.widthM) || off(got.DepthM, want.depthM) || off(got.AreaM2, want.areaM2) {
			t.Errorf("%s: got %+v", file, got)
		}
		// The kindergarten's dining hall is full of tables and chairs.
		if file == "kindergarten.dxf" && slices.ContainsFunc(load(t, dir).Floors[0].Walls, func(w site.Wall) bool { return math.Hypot(w.A.X-94, w.A.Y-29) < 5 }) {
			t.Error("furniture was taken for walls")
		}
	}
}
