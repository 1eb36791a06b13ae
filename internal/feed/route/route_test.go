package route

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

func polygon(xy ...float64) (corners site.Polygon) {
	for pair := range slices.Chunk(xy, 2) {
		corners = append(corners, site.Point{X: pair[0], Y: pair[1]})
	}
	return corners
}

func box(x0, y0, x1, y1 float64) site.Polygon { return polygon(x0, y0, x1, y0, x1, y1, x0, y1) }

func building(source site.Place, risers []site.Point, floors ...site.Floor) Building {
	b := Building{Site: &site.Site{Floors: floors, Feed: &site.Feed{Source: site.FeedSource{Place: source}, Risers: risers}}}
	for i := range floors {
		floors[i].Name = fmt.Sprint("L", i)
		b.Regions = append(b.Regions, site.Region{Outline: floors[i].Outline, Holes: floors[i].Holes})
	}
	return b
}

// lay returns the legs of a tree's every cable, and the length of them all.
func lay(t *testing.T, b Building, directness float64, places ...site.Place) (legs []Leg, totalM float64) {
	t.Helper()
	aim, antennas := Aim{Directness: directness, PowerWeight: directness, CableDBPerM: 0.2}, []Terminal{}
	for i, place := range places {
		antennas, aim.NeedsMW = append(antennas, Terminal{fmt.Sprint("A", i), place}), append(aim.NeedsMW, 1)
	}
	r, err := New(b, antennas)
	if err != nil {
		t.Fatal(err)
	}
	var follow func(n *Node) int
	follow = func(n *Node) (reached int) {
		for _, child := range n.Children {
			legs, totalM = append(legs, r.Legs(n, child)...), totalM+child.RouteM
			reached += follow(child)
		}
		if n.Antenna >= 0 && geom.Point(n.Point()).Distance(geom.Point(places[n.Antenna].Point())) < 0.005 {
			reached++
		}
		return reached
	}
	if reached := follow(r.Tree(t.Context(), aim)); reached != len(places) {
		t.Fatalf("the tree reaches %d of %d antennas", reached, len(places))
	}
	return legs, totalM
}

// expectLawful walks each leg in steps of a centimetre, and returns their length.
func expectLawful(t *testing.T, region site.Region, turn float64, legs []Leg) (totalM float64) {
	t.Helper()
	sin, cos := math.Sincos(turn)
	for _, leg := range legs {
		for i := 1; i < len(leg.Points); i++ {
			s := geom.Segment{A: geom.Point(leg.Points[i-1]), B: geom.Point(leg.Points[i])}
			step, axis := s.B.Sub(s.A), geom.Point{X: cos, Y: sin}
			if min(math.Abs(step.Dot(axis)), math.Abs(step.Cross(axis))) > 0.01 {
				t.Fatalf("%v is along neither axis", s)
			}
			for alongM := 0.0; alongM < s.Length(); alongM += 0.01 {
				if !region.Contains(site.Point(s.At(alongM / s.Length()))) {
					t.Fatalf("%v leaves the floor", s)
				}
			}
			totalM += s.Length()
		}
	}
	return totalM
}

func TestFourArmsOfACrossMeetInTheMiddle(t *testing.T) {
	b := building(site.Place{X: 10, Y: 20}, nil, site.Floor{Outline: []site.Polygon{box(0, 0, 40, 40)}})
	if _, totalM := lay(t, b, 0, site.Place{X: 30, Y: 20}, site.Place{X: 20, Y: 10}, site.Place{X: 20, Y: 30}); math.Abs(totalM-40) > 0.01 {
		t.Errorf("got %g m, want 40; the spanning tree has 60", totalM)
	}
}

func TestCableGoesRoundACourtyard(t *testing.T) {
	b := building(site.Place{X: 5, Y: 15}, nil, site.Floor{Outline: []site.Polygon{box(0, 0, 40, 40)}, Holes: []site.Polygon{box(10, 10, 30, 30)}})
	legs, totalM := lay(t, b, 0, site.Place{X: 35, Y: 15})
	if expectLawful(t, b.Regions[0], 0, legs); math.Abs(totalM-(30+2*(5+clearanceM))) > 0.01 || len(legs[0].Points) > 5 {
		t.Errorf("got %g m by %v", totalM, legs)
	}
}

func TestCableKeepsOutOfACourtyardsWall(t *testing.T) {
	b := building(site.Place{X: 30, Y: 35}, nil, site.Floor{Outline: []site.Polygon{box(0, 0, 40, 40)}, Holes: []site.Polygon{box(10, 10, 30, 30)}})
	if legs, totalM := lay(t, b, 0, site.Place{X: 30, Y: 5}); math.Abs(totalM-(30+2*clearanceM)) > 0.01 {
		t.Errorf("got %g m by %v", totalM, legs)
	}
}

func TestRoutesAreLawfulInATurnedBuilding(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 8 {
		turn := random.Float64() * math.Pi
		sin, cos := math.Sincos(turn)
		turned := func(corners site.Polygon) site.Polygon {
			for i, p := range corners {
				corners[i] = site.Point{X: 5000 + p.X*cos - p.Y*sin, Y: p.X*sin + p.Y*cos}
			}
			return corners
		}
		floor := site.Floor{Outline: []site.Polygon{turned(polygon(0, 0, 90, 0, 90, 60, 60, 60, 60, 20, 30, 20, 30, 60, 0, 60))}, Holes: []site.Polygon{turned(box(5, 10, 25, 40))}}
		region, places := site.Region{Outline: floor.Outline, Holes: floor.Holes}, []site.Place{}
		for len(places) < 4+9*trial { // the last have more antennas than the grid has lines
			if at := turned(polygon(0.1+89.8*random.Float64(), 0.1+59.8*random.Float64()))[0]; region.Contains(at) {
				places = append(places, site.Place{X: at.X, Y: at.Y})
			}
		}
		legs, totalM := lay(t, building(places[0], nil, floor), float64(trial%2), places[1:]...)
		if drawnM := expectLawful(t, region, turn, legs); math.Abs(drawnM-totalM) > 0.001*totalM {
			t.Errorf("the routes are %g m long, and are counted as %g", drawnM, totalM)
		}
	}
}

func TestCableFindsANarrowSlantingBridge(t *testing.T) {
	floor := site.Floor{Outline: []site.Polygon{box(0, 0, 60, 40), box(100, 70, 160, 110), polygon(58, 36, 104, 73, 102, 74, 56, 37)}}
	b := building(site.Place{X: 5, Y: 5}, nil, floor)
	legs, totalM := lay(t, b, 0, site.Place{X: 150, Y: 100})
	if expectLawful(t, b.Regions[0], 0, legs); math.Abs(totalM-240) > 0.5 {
		t.Errorf("got %g m, want 240", totalM)
	}
}

func TestFloorsAreChangedOnlyAtTheBestRiser(t *testing.T) {
	floor := site.Floor{Outline: []site.Polygon{box(0, 0, 100, 20)}, HeightM: 4}
	b := building(site.Place{X: 60, Y: 10}, []site.Point{{X: 10, Y: 10}, {X: 90, Y: 10}}, floor, floor, floor)
	legs, totalM := lay(t, b, 0, site.Place{X: 60, Y: 10, Floor: "L2"})
	if len(legs) != 3 || !slices.Equal(legs[1].Points, []site.Point{{X: 90, Y: 10}}) || math.Abs(totalM-68) > 0.01 {
		t.Errorf("got %g m by %v, want 68", totalM, legs)
	}
}

func TestWhatCannotBeRoutedIsNamed(t *testing.T) {
	wide := site.Floor{Outline: []site.Polygon{box(0, 0, 100, 20)}, Holes: []site.Polygon{box(40, 5, 60, 15)}}
	narrow, apart := site.Floor{Outline: []site.Polygon{box(0, 0, 30, 20)}}, site.Floor{Outline: []site.Polygon{box(0, 0, 8, 20), box(15, 0, 30, 20)}}
	inside := site.Place{X: 5, Y: 5}
	for want, b := range map[string]Building{
		`[feed source] the source at (5, 25) is 5.0 m outside`:      building(site.Place{X: 5, Y: 25}, nil, wide, wide),
		`[feed source] the source at (50, 10) is 5.0 m outside`:     building(site.Place{X: 50, Y: 10}, nil, wide, wide),
		`[feed risers] no riser leads from the source to floor "L1`: building(inside, []site.Point{{X: 90, Y: 10}}, wide, narrow),
		`[feed risers 1] the riser at (0, 90) is outside every`:     building(inside, []site.Point{{X: 1, Y: 1}, {Y: 90}}, wide, narrow),
		`[floors 1 outline] no cable can reach antenna A1`:          building(inside, []site.Point{{X: 1, Y: 1}}, wide, apart),
	} {
		_, err := New(b, []Terminal{{"A1", site.Place{X: 20, Y: 10, Floor: "L1"}}})
		if problem, ok := errors.AsType[*Problem](err); !ok || !strings.HasPrefix(fmt.Sprintf("%v %s", problem.Keys, problem.Cause), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
