package geom

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func line(x1, y1, x2, y2 float64) Segment { return Segment{Point{x1, y1}, Point{x2, y2}} }

func chain(coordinates ...float64) []Segment {
	var segments []Segment
	for i := 0; i+3 < len(coordinates); i += 2 {
		segments = append(segments, line(coordinates[i], coordinates[i+1], coordinates[i+2], coordinates[i+3]))
	}
	return segments
}

func moved(segments []Segment, radians float64, shift Point) []Segment {
	sin, cos := math.Sincos(radians)
	move := func(p Point) Point { return Point{p.X*cos - p.Y*sin, p.X*sin + p.Y*cos}.Add(shift) }
	out := make([]Segment, len(segments))
	for i, s := range segments {
		out[i] = Segment{move(s.A), move(s.B)}
	}
	return out
}

// Each path runs from (0, 0) to (10, 0).
func TestCrossingRuleHoldsHoweverTheBuildingIsTurned(t *testing.T) {
	for name, c := range map[string]struct {
		walls []Segment
		want  int
	}{
		"through":           {chain(5, -1, 5, 1), 1},
		"through a joint":   {chain(5, -1, 5, 0, 5, 1), 1},
		"through a corner":  {chain(4, -1, 5, 0, 4, 1), 1},
		"through a cross":   {append(chain(4, -1, 5, 0, 6, 1), chain(6, -1, 5, 0, 4, 1)...), 2},
		"past a corner":     {chain(4, 1, 5, 0, 6, 1), 0},
		"past a free end":   {chain(5, 0, 5, 1), 0},
		"along":             {chain(2, 0, 8, 0), 0},
		"along a room":      {chain(2, 3, 2, 0, 8, 0, 8, 3), 0},
		"along a step":      {chain(2, -3, 2, 0, 8, 0, 8, 3), 1},
		"ending on a wall":  {chain(10, -1, 10, 1), 0},
		"short of the wall": {chain(11, -1, 11, 1), 0},
		"drawn twice":       {chain(5, -1, 5, 1, 5, -1), 1},
		"drawn overlapping": {append(chain(5, -3, 5, 1), chain(5, -1, 5, 4)...), 1},
		"door over a wall":  {append(chain(5, -3, 5, 3), chain(5, 0, 5, 1)...), 1},
		"cavity wall":       {append(chain(5, -1, 5, 1), chain(5.05, -1, 5.05, 1)...), 2},
	} {
		for degrees := 0.0; degrees < 360; degrees += 9 {
			all := moved(append(chain(0, 0, 10, 0), c.walls...), degrees*math.Pi/180, Point{degrees * 1000, 0})
			var walls []Segment
			for _, piece := range CutOverlaps(all[1:], func(int, int) {}) {
				walls = append(walls, piece.Segment)
			}
			if got := Crossed(nil, all[0], walls); len(got) != c.want {
				t.Errorf("%s, turned %g°: crosses %v, want %d", name, degrees, got, c.want)
			}
		}
	}
}

func TestIndexEqualsTestingEveryWall(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 200 {
		// Whole metres make joints and grazing rays common.
		segments := make([]Segment, 100+random.IntN(100))
		for i := range segments {
			segments[i] = line(float64(random.IntN(12)), float64(random.IntN(12)), float64(random.IntN(16)-2), float64(random.IntN(16)-2))
		}
		segments = moved(segments, float64(round%3)*0.47, Point{})
		paths, walls := segments[:80], segments[80:]
		index := NewIndex(walls)
		for _, path := range paths {
			want := Crossed(nil, path, walls)
			if got := index.Crossed(nil, Segment{path.B, path.A}); !slices.Equal(got, want) {
				t.Fatalf("path %v: index gives %v, want %v", path, got, want)
			}
			want = nil
			for i, wall := range walls {
				if wall.Distance(path.B) <= 1.3 {
					want = append(want, i)
				}
			}
			if got := index.Near(nil, path.B, 1.3); !slices.Equal(got, want) {
				t.Fatalf("near %v: index gives %v, want %v", path.B, got, want)
			}
		}
	}
}

func TestTracedOutlineHasTheBuildingsArea(t *testing.T) {
	for name, c := range map[string]struct {
		walls  []Segment
		wantM2 []float64
	}{
		"closed":                         {chain(0, 0, 20, 0, 20, 10, 0, 10, 0, 0), []float64{200}},
		"with a door gap":                {chain(6, 0, 20, 0, 20, 10, 0, 10, 0, 0, 5, 0), []float64{200}},
		"with a shop front":              {chain(9, 0, 20, 0, 20, 12, 0, 12, 0, 0, 5, 0), []float64{240}},
		"an L":                           {chain(0, 0, 20, 0, 20, 5, 5, 5, 5, 20, 0, 20, 0, 0), []float64{175}},
		"a U round a yard":               {chain(0, 0, 40, 0, 40, 30, 26, 30, 26, 14, 14, 14, 14, 30, 0, 30, 0, 0), []float64{1008}},
		"a garden wall":                  {chain(-15, 0, 20, 0, 20, 10, 0, 10, 0, 0), []float64{200}},
		"two blocks":                     {append(chain(0, 0, 20, 0, 20, 10, 0, 10, 0, 0), chain(26, 0, 36, 0, 36, 10, 26, 10, 26, 0)...), []float64{100, 200}},
		"a wide doorway in a small room": {append(chain(3.25, 0, 20, 0, 20, 10, 0, 10, 0, 0, 0.75, 0), chain(4, 0, 4, 5, 0, 5)...), []float64{200}},
		"a hall open along one side":     {chain(25, 0, 30, 0, 30, 20, 0, 20, 0, 0, 5, 0), []float64{600}},
		"one wall":                       {chain(0, 0, 20, 0), nil},
	} {
		for _, radians := range []float64{0, 0.47} {
			var gotM2 []float64
			for _, part := range TraceOutline(moved(c.walls, radians, Point{5e5, 6e6})) {
				twice := 0.0
				for i := range part {
					twice += part[i].Sub(part[0]).Cross(part[(i+1)%len(part)].Sub(part[0]))
				}
				gotM2 = append(gotM2, twice/2)
			}
			slices.Sort(gotM2)
			if !slices.EqualFunc(gotM2, c.wantM2, func(got, want float64) bool { return math.Abs(got/want-1) < 0.015 }) {
				t.Errorf("%s, turned %g rad: areas %.1f m², want %v", name, radians, gotM2, c.wantM2)
			}
		}
	}
}

func TestSpacesAreTheRoomsAsDrawn(t *testing.T) {
	// A room of 6 x 4 m, a duct of 0.5 x 4 m, and a yard that is open on one side.
	spaces := Spaces(slices.Concat(chain(0, 0, 6.5, 0, 6.5, 4, 0, 4, 0, 0), chain(6, 0, 6, 4), chain(6.5, 0, 9, 0, 9, 4)))
	if len(spaces) != 2 || math.Abs(spaces[0].RadiusM-2) > 0.15 || math.Abs(spaces[0].AreaM2-24) > 1.5 || spaces[1].RadiusM > 0.31 || math.Abs(spaces[1].Middle.X-6.25) > 0.15 {
		t.Errorf("got %+v", spaces)
	}
}
