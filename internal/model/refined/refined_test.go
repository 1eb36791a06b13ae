package refined

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wallfit/wallfit/internal/base/geom"
)

var testShape = Shape{Soft: Curve{0.3, 8}, Bent: Curve{0.4, 5}, KneeDB: 4, DetourDBPerM: 2, Obliquity: 0.5, LimitDB: 15, TailSlope: 0.5}

func segment(x1, y1, x2, y2 float64) geom.Segment {
	return geom.Segment{A: geom.Point{X: x1, Y: y1}, B: geom.Point{X: x2, Y: y2}}
}

func box(x1, y1, x2, y2 float64) []geom.Segment {
	return []geom.Segment{segment(x1, y1, x2, y1), segment(x2, y1, x2, y2), segment(x2, y2, x1, y2), segment(x1, y2, x1, y1)}
}

// The sweep casts no rays and the tracer casts one to each node, so each checks the other.
func TestSweepAgreesWithRays(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 1))
		point := func() geom.Point { return geom.Point{X: 20 * random.Float64(), Y: 12 * random.Float64()} }
		walls, wallsDB := box(0, 0, 20, 12), []float64{9, 9, 9, 9}
		for range 15 {
			walls, wallsDB = append(walls, geom.Segment{A: point(), B: point()}), append(wallsDB, 1+6*random.Float64())
		}
		lattice, source := NewLattice(walls, wallsDB), point()
		shadows, tracer := lattice.ShadowsFrom(source, wallsDB, &testShape), lattice.TraceFrom(source)
		meanDB := func(routes []Route, curve func(float64) float64) (lossDB float64) {
			for _, route := range routes {
				sumDB := testShape.DetourDBPerM * route.DetourM
				for _, hit := range route.Hits {
					sumDB += wallsDB[hit.Wall()] * testShape.BandFactors()[hit.Band()]
				}
				lossDB += route.Share * curve(sumDB)
			}
			return lossDB
		}
		for range 50 {
			at := point()
			soft, bent := tracer.To(at)
			if got, want := sweptDB(shadows, at), meanDB(soft, testShape.SoftDB)+meanDB(bent, testShape.BentDB); math.Abs(got-want) > 1e-3 {
				t.Fatalf("seed %d, %v to %v: the sweep gives %.3f dB and rays %.3f", seed, source, at, got, want)
			}
		}
	}
}

func TestBentRoutes(t *testing.T) {
	//  +--------------------+
	//  |       +--+         |
	//  |  S    |  |    R    |
	//  |       +--+         |
	//  +--------------------+
	walls := append(box(0, 0, 20, 12), box(8, 4, 12, 8)...)
	tracer := NewLattice(walls, slices.Repeat([]float64{12}, len(walls))).TraceFrom(geom.Point{X: 3, Y: 6})
	for _, c := range []struct {
		name             string
		to               geom.Point
		soft, bent       int
		leastM, furthest float64
	}{
		{"in sight", geom.Point{X: 5, Y: 9}, 0, 0, 0, 0},
		{"behind the core", geom.Point{X: 17, Y: 6}, 2, 0, 0.78, 2}, // the taut string is 0.77 m longer
		{"inside the core", geom.Point{X: 10, Y: 6}, 1, 1, 0, 0},
	} {
		soft, bent := tracer.To(c.to)
		if slices.ContainsFunc(soft, func(r Route) bool { return len(r.Hits) != c.soft }) {
			t.Errorf("%s: soft routes %v, want all through %d walls", c.name, soft, c.soft)
		}
		for _, route := range bent {
			if len(route.Hits) != c.bent || route.DetourM < c.leastM || route.DetourM > c.furthest {
				t.Errorf("%s: bent route %+v", c.name, route)
			}
		}
	}
}

func TestShadowEdgeIsSoft(t *testing.T) {
	walls := append(box(0, 0, 20, 12), segment(10, 0, 10, 6))
	wallsDB := slices.Repeat([]float64{10}, len(walls))
	shadows := NewLattice(walls, wallsDB).ShadowsFrom(geom.Point{X: 3, Y: 6}, wallsDB, &Shape{Soft: Curve{Slope: 1}, KneeDB: 1, LimitDB: 99})
	for y, wantDB := range map[float64]float64{3: 10, 6: 5, 9: 0} {
		if got := sweptDB(shadows, geom.Point{X: 15, Y: y}); math.Abs(got-wantDB) > 0.01 {
			t.Errorf("at y = %g: %.2f dB, want %g", y, got, wantDB)
		}
	}
}

func TestLatticeStaysSmall(t *testing.T) {
	for _, walls := range [][]geom.Segment{box(0, 0, 5000, 5000), {segment(0, 0, 1e5, 0)}} {
		if nodes := NewLattice(walls, make([]float64, len(walls))).Nodes(); nodes > 2*maxNodes {
			t.Errorf("%v: %d nodes", walls[0], nodes)
		}
	}
	if NewLattice(nil, nil).Covers(geom.Point{}) {
		t.Error("a floor without walls has nothing to cover")
	}
}

func TestWallKeyIgnoresDirection(t *testing.T) {
	frame := FrameOf(box(0, 0, 20, 12))
	key := frame.WallKey(segment(1, 2, 1, 7))
	if key != frame.WallKey(segment(1, 7, 1, 2)) || key == frame.WallKey(segment(1.05, 2, 1.05, 7)) {
		t.Error("a key must name a wall's place and nothing else")
	}
}

func FuzzRows(f *testing.F) {
	seed, _ := Rows[[4]float32]{{1, -2.5, 3, 0.25}}.MarshalText()
	f.Add(seed)
	f.Add(seed[:8])
	f.Fuzz(func(t *testing.T, text []byte) {
		var rows, again Rows[[4]float32]
		if rows.UnmarshalText(text) != nil {
			return
		}
		written, _ := rows.MarshalText()
		if err := again.UnmarshalText(written); err != nil || !slices.Equal(rows, again) {
			t.Errorf("%v came back as %v, %v", rows, again, err)
		}
	})
}

func TestObliqueWallsCostMore(t *testing.T) {
	walls := append(box(0, 0, 60, 20), segment(0, 10, 60, 10))
	wallsDB := slices.Repeat([]float64{10}, len(walls))
	shape := Shape{Soft: Curve{Slope: 1}, KneeDB: 1, Obliquity: 1, LimitDB: 99}
	shadows := NewLattice(walls, wallsDB).ShadowsFrom(geom.Point{X: 5, Y: 5}, wallsDB, &shape)
	for _, x := range []float64{0, 8, 15, 25, 45} {
		wantDB := math.Hypot(x, 10)
		if got := sweptDB(shadows, geom.Point{X: 5 + x, Y: 15}); math.Abs(got/wantDB-1) > 0.1 {
			t.Errorf("%g m along: %.1f dB, want %.1f", x, got, wantDB)
		}
	}
}

func TestSourceBesideAWallStaysOnItsSide(t *testing.T) {
	walls := append(box(0, 0, 20, 12), segment(10, 0, 10, 12))
	wallsDB := slices.Repeat([]float64{10}, len(walls))
	shadows := NewLattice(walls, wallsDB).ShadowsFrom(geom.Point{X: 9.95, Y: 6}, wallsDB, &Shape{Soft: Curve{Slope: 1}, KneeDB: 1, LimitDB: 99})
	if own, other := sweptDB(shadows, geom.Point{X: 5, Y: 6}), sweptDB(shadows, geom.Point{X: 15, Y: 6}); own > 1e-4 || other < 9.999 {
		t.Errorf("%.2f dB in its own room and %.2f in the next, want 0 and 10", own, other)
	}
}

func sweptDB(s *Shadows, at geom.Point) float64 {
	lossDB, _ := s.LossDB(at)
	return lossDB
}
