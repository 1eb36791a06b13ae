package maps

import (
	"testing"

	"github.com/wallfit/wallfit/surveys/site"
)

func TestOverlaysLieWhereTheyAreGiven(t *testing.T) {
	s := box(site.Point{}, 40, 20)
	s.Floors[0].Holes = []site.Polygon{{{X: 6, Y: 6}, {X: 9, Y: 6}, {X: 9, Y: 9}, {X: 6, Y: 9}}}
	at := colourAt(t, Map{Site: s,
		Shapes:   []Shape{{Polygons: []site.Polygon{{{}, {X: 10}, {X: 10, Y: 10}, {Y: 10}}}, Fill: "#ff0000ff", Clipped: true, Key: "failed"}},
		Lines:    []Line{{Points: []site.Point{{X: 15, Y: 2}, {X: 15, Y: 15}, {X: 25, Y: 15}}, Colour: "#0000ff", Key: "cable"}},
		Symbols:  []Symbol{{Marker: Marker{At: site.Point{X: 25, Y: 15}}, Sides: 4, Colour: "#00ff00"}},
		Antennas: []Marker{{At: site.Point{X: 30, Y: 5}, AzimuthDeg: new(90.0)}, {At: site.Point{X: 35, Y: 10}, AzimuthDeg: new(0.0)}},
	})
	for _, want := range []struct {
		x, y   float64
		colour string
	}{
		{3, 3, "#ff0000"}, {12, 3, white}, {15, 8, "#0000ff"}, {20, 15, "#0000ff"}, {20, 8, white}, {25, 15, "#00ff00"},
		{30.8, 5, ink}, {29.2, 5, white}, {35, 10.8, ink}, {35, 9.2, white},
	} {
		if got := at(want.x, want.y); got != rgb(want.colour) {
			t.Errorf("(%g, %g) is %v, want %s", want.x, want.y, got, want.colour)
		}
	}
	if hole := at(7, 7); hole.R != hole.B {
		t.Errorf("the shape shows in the hole: %v", hole)
	}
}
