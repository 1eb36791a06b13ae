package page

import (
	"math"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/surveys/site"
)

func TestFoundWallsAreLinedUpOrWarnedOf(t *testing.T) {
	ground := site.Floor{Name: "ground"}
	for _, w := range [][4]float64{{0, 0, 30, 0}, {0, 14, 30, 14}, {0, 0, 0, 14}, {30, 0, 30, 14}, {9, 0, 9, 14}, {9, 5, 30, 5}} {
		ground.Walls = append(ground.Walls, site.Wall{A: site.Point{X: w[0], Y: w[1]}, B: site.Point{X: w[2], Y: w[3]}})
	}
	shifted := func(xM float64) (walls []site.Wall) {
		for _, w := range ground.Walls {
			w.A.X, w.B.X = w.A.X+xM, w.B.X+xM
			walls = append(walls, w)
		}
		return walls
	}
	unlike := []site.Wall{{B: site.Point{X: 20, Y: 17}}, {A: site.Point{Y: 17}, B: site.Point{X: 20}}}
	for _, c := range []struct {
		name            string
		found           []site.Wall
		originM, shiftM float64
		walked          bool
		warning         string
	}{
		{name: "other margins", found: shifted(4), shiftM: -4},
		{name: "walked", found: shifted(4), walked: true, warning: "floor 2 has readings"},
		{name: "placed by hand", found: shifted(4), originM: 1, warning: "floor 2 was left where it is"},
		{name: "walked, and in line", found: shifted(0), walked: true},
		{name: "unlike", found: unlike, warning: "floor 2 may not be lined up with floor ground"},
	} {
		upper := site.Floor{Name: "floor 2", Background: &site.Background{Origin: site.Point{X: c.originM}}}
		reply := foundWalls{Walls: c.found}
		reply.lineUp([]site.Floor{ground, upper}, 1, c.walked)
		said := strings.Join(reply.Warnings, "\n")
		if math.Abs(reply.ShiftM.X-c.shiftM) > 0.05 || !strings.HasPrefix(said, c.warning) || c.warning == "" && said != "" {
			t.Errorf("%s: a shift of %v with the warnings %q; want %g m with %q", c.name, reply.ShiftM, said, c.shiftM, c.warning)
		}
	}
}
