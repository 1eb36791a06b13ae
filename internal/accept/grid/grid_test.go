package grid

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/dev/bench"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/surveys/site"
)

func polygon(coordinates ...float64) (p site.Polygon) {
	for i := 0; i < len(coordinates); i += 2 {
		p = append(p, site.Point{X: coordinates[i], Y: coordinates[i+1]})
	}
	return p
}

func box(x1, y1, x2, y2 float64) site.Polygon { return polygon(x1, y1, x2, y1, x2, y2, x1, y2) }

func turned(p site.Polygon, degrees float64, origin site.Point) (moved site.Polygon) {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	for _, c := range p {
		moved = append(moved, site.Point{X: origin.X + c.X*cos - c.Y*sin, Y: origin.Y + c.X*sin + c.Y*cos})
	}
	return moved
}

func round(corners int, radiusM float64) (p site.Polygon) {
	for i := range corners {
		p = append(p, turned(polygon(radiusM, 0), 360*float64(i)/float64(corners), site.Point{})...)
	}
	return p
}

// checkCells measures cells by throwing points at the floor, which shares no code with the cutting.
// It returns the greatest departure from the mean area, as a share, and the least clearance.
func checkCells(t *testing.T, floor *site.Floor, region site.Region, cells []Cell) (uneven, clearM float64) {
	t.Helper()
	const throwsPerCell = 1500
	low, high := region.Bounds()
	hits, inside, thrown := make([]float64, len(cells)), 0.0, 0.0
	for ; inside < float64(throwsPerCell*len(cells)); thrown++ {
		// The additive sequence of the plastic number fills a square evenly.
		_, u := math.Modf(0.5 + thrown*0.7548776662466927)
		_, v := math.Modf(0.5 + thrown*0.5698402909980532)
		p := site.Point{X: low.X + u*(high.X-low.X), Y: low.Y + v*(high.Y-low.Y)}
		if !region.Contains(p) {
			continue
		}
		inside++
		for i := range cells {
			if cells[i].Polygon.Contains(p) {
				hits[i]++
			}
		}
	}
	clearM, total := math.Inf(1), 0.0
	for i, c := range cells {
		areaM2 := hits[i] / thrown * (high.X - low.X) * (high.Y - low.Y)
		uneven, total = max(uneven, math.Abs(hits[i]/throwsPerCell-1)), total+hits[i]
		if math.Abs(c.AreaM2/areaM2-1) > 0.04 {
			t.Errorf("cell %d claims %.1f m², and has %.1f", i+1, c.AreaM2, areaM2)
		}
		if !region.Contains(c.At) || !c.Polygon.Contains(c.At) || c.OutsideM(c.At) != 0 {
			t.Errorf("the point %v is outside cell %d", c.At, i+1)
		}
		for _, wall := range floor.Walls {
			clearM = min(clearM, geom.Segment{A: geom.Point(wall.A), B: geom.Point(wall.B)}.Distance(geom.Point(c.At)))
		}
	}
	if uneven > 0.15 || clearM < TightM || math.Abs(total-inside) > 2 {
		t.Errorf("areas differ from their mean by %.0f%%, a point is %.2f m from a wall, and %g of %g throws hit a cell", 100*uneven, clearM, total, inside)
	}
	return uneven, clearM
}

func TestARectangleGetsPlainRowsAndColumns(t *testing.T) {
	for _, degrees := range []float64{0, 27, -44} {
		origin := site.Point{X: 512_000, Y: 4_300_000}
		cells := On(&site.Floor{Outline: []site.Polygon{turned(box(0, 0, 50, 32), degrees, origin)}}).Whole().Cut(20, 0)
		for column := range 5 {
			for row := range 4 {
				want, nearestM := turned(polygon(5+10*float64(column), 4+8*float64(row)), degrees, origin)[0], math.Inf(1)
				for _, c := range cells {
					nearestM = min(nearestM, geom.Point(c.At).Distance(geom.Point(want)))
				}
				if nearestM > 0.01 {
					t.Errorf("turned by %g°, no point is within %.2f m of %v", degrees, nearestM, want)
				}
			}
		}
		walkedM := 0.0
		for i := 1; i < len(cells); i++ {
			walkedM += geom.Point(cells[i].At).Distance(geom.Point(cells[i-1].At))
		}
		if shortestM := 15*8 + 4*10.0; walkedM > 1.1*shortestM {
			t.Errorf("turned by %g°, the route is %.0f m long, and %.0f would do", degrees, walkedM, shortestM)
		}
	}
}

func TestAwkwardFloors(t *testing.T) {
	for name, floor := range map[string]site.Floor{
		"courtyard":         {Outline: []site.Polygon{box(0, 0, 60, 50)}, Holes: []site.Polygon{box(12, 12, 48, 38)}},
		"hole past an edge": {Outline: []site.Polygon{box(0, 0, 60, 30)}, Holes: []site.Polygon{box(20, 10, 40, 45), box(30, 5, 50, 15)}},
		"overlapping parts": {Outline: []site.Polygon{box(0, 0, 40, 20), turned(box(0, 0, 50, 12), 35, site.Point{X: 30, Y: 3})}},
		"unequal parts":     {Outline: []site.Polygon{box(0, 0, 40, 20), box(60, 0, 70, 7), box(0, 40, 13, 50)}},
		"comb":              {Outline: []site.Polygon{polygon(0, 0, 70, 0, 70, 50, 60, 50, 60, 8, 40, 8, 40, 50, 30, 50, 30, 8, 10, 8, 10, 50, 0, 50)}},
		"corridor":          {Outline: []site.Polygon{box(0, 0, 400, 2)}},
		"triangle":          {Outline: []site.Polygon{polygon(0, 0, 90, 0, 20, 25)}},
		"ring":              {Outline: []site.Polygon{round(48, 40)}, Holes: []site.Polygon{round(48, 28)}},
		"wall on the middles": {Outline: []site.Polygon{box(0, 0, 50, 32)}, Walls: []site.Wall{
			{A: site.Point{Y: 4}, B: site.Point{X: 50, Y: 4}}, {A: site.Point{X: 5}, B: site.Point{X: 5, Y: 32}}}},
	} {
		t.Run(name, func(t *testing.T) {
			f := On(&floor)
			cells := f.Whole().Cut(20, 0)
			if len(cells) != 20 {
				t.Fatalf("%d cells", len(cells))
			}
			checkCells(t, &floor, f.Region, cells)
			if !reflect.DeepEqual(cells, On(&floor).Whole().Cut(20, 0)) {
				t.Error("the same floor gave another grid")
			}
		})
	}
}

func TestRandomFloors(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 25 {
		var floor site.Floor
		for range 1 + random.IntN(4) {
			part := box(0, 0, 8+40*random.Float64(), 6+15*random.Float64())
			floor.Outline = append(floor.Outline, turned(part, float64(random.IntN(3))*60, site.Point{X: 50 * random.Float64(), Y: 50 * random.Float64()}))
		}
		count := 1 + random.IntN(20)
		t.Run(fmt.Sprint(i), func(t *testing.T) { checkCells(t, &floor, floor.Region(), On(&floor).Whole().Cut(count, 0)) })
	}
}

func TestTheLargestCellIsHonoured(t *testing.T) {
	for _, c := range []struct {
		outline     site.Polygon
		sideM       float64
		least, most int
	}{
		{box(0, 0, 50, 40), 10, 20, 20},
		{box(0, 0, 50, 40), 9.99, 21, 32},
		{box(0, 0, 200, 120), 24.4, 41, 50},
		{box(0, 0, 600, 2), 12, 50, 54},
		{polygon(0, 0, 120, 0, 120, 30, 30, 30, 30, 100, 0, 100), 15, 26, 36},
	} {
		cells := On(&site.Floor{Outline: []site.Polygon{c.outline}}).Whole().Cut(20, c.sideM)
		if len(cells) < c.least || len(cells) > c.most {
			t.Errorf("%v within %g m has %d cells, want %d to %d", c.outline, c.sideM, len(cells), c.least, c.most)
		}
		for _, cell := range cells {
			if size := cell.box.Size(); max(size.X, size.Y) > c.sideM+1e-6 {
				t.Errorf("%v within %g m has a cell of %v", c.outline, c.sideM, size)
			}
		}
	}
}

func TestCellsMeetOnlyWhereTheFloorDoes(t *testing.T) {
	count := func(floor site.Floor, cells int) map[Contact]int {
		cut, contacts := On(&floor).Whole().Cut(cells, 0), map[Contact]int{}
		for i := range cut {
			for j := range i {
				contacts[cut[i].Meets(&cut[j])]++
			}
		}
		return contacts
	}
	if got := count(site.Floor{Outline: []site.Polygon{turned(box(0, 0, 50, 32), 27, site.Point{})}}, 20); got[AlongSide] != 4*4+5*3 || got[AtCorner] != 2*4*3 {
		t.Errorf("five columns of four have the contacts %v", got)
	}
	if got := count(site.Floor{Outline: []site.Polygon{box(0, 0, 10, 20), box(11, 0, 21, 20)}}, 4); got[AlongSide] != 2 || got[AtCorner] != 0 {
		t.Errorf("two blocks of two have the contacts %v", got)
	}
}

func TestAPointKeepsOutOfAShaft(t *testing.T) {
	floor, shaft := site.Floor{Outline: []site.Polygon{box(0, 0, 12, 12)}}, box(4.8, 4.8, 7.2, 7.2)
	for _, edge := range edgesOf(shaft) {
		floor.Walls = append(floor.Walls, site.Wall{A: site.Point(edge.A), B: site.Point(edge.B)})
	}
	if at := On(&floor).Whole().Cut(1, 0)[0].At; shaft.Contains(at) || geom.Point(at).Distance(geom.Point{X: 6, Y: 6}) > 2.2 {
		t.Errorf("the point is at %v", at)
	}
}

func checkFloor(t *testing.T, floor *site.Floor, counts ...int) {
	f := On(floor)
	for _, count := range counts {
		uneven, clearM := checkCells(t, floor, f.Region, f.Whole().Cut(count, 0))
		t.Logf("%d cells: areas within %.1f%% of their mean, points %.2f m or more from a wall", count, 100*uneven, clearM)
	}
}

func TestReferenceBuildings(t *testing.T) {
	for _, name := range []string{"box", "box-wall", "campus", "school", "office", "ward", "hospital", "tower"} {
		t.Run(name, func(t *testing.T) {
			s, err := site.Load(testenv.Data(t, "buildings", name))
			if err != nil {
				t.Fatal(err)
			}
			checkFloor(t, &s.Floors[0], 20, 40)
		})
	}
}

func TestLongReferenceDrawings(t *testing.T) {
	testenv.Long(t)
	paths, _ := filepath.Glob(filepath.Join(testenv.Data(t, "drawings"), "*.*"))
	options := map[string]drawing.Options{
		"five-offices.dxf":        {Crop: "302.3,198.0,317.3,210.5"},
		"kindergarten.dxf":        {Crop: "71758,149082,218977,233465"},
		"pavilion-sheet.dxf":      {Crop: "-1.0,-1.0,51.4,22.5"},
		"thick-walled-house.dxf":  {Crop: "117.6,156.7,126.6,168.3"},
		"university-coloured.pdf": {FindWalls: true, WidthM: 105},
		"workshop.pdf":            {FindWalls: true},
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			read, err := drawing.Read(t.Context(), path, options[filepath.Base(path)])
			if err != nil || len(read.Floors[0].Region().Outline) == 0 {
				t.Skip("it gives no floor:", err)
			}
			checkFloor(t, &read.Floors[0].Floor, 20, 40)
		})
	}
}

func BenchmarkTenTimesTheCells(b *testing.B) {
	whole := On(&site.Floor{Outline: []site.Polygon{round(200, 150)}, Holes: []site.Polygon{box(-20, -20, 40, 30)}}).Whole()
	bench.Growth(b, func() { whole.Cut(100, 0) }, func() { whole.Cut(1000, 0) })
}
