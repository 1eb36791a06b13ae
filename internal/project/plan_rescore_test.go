package project

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// openHall writes site.yaml for an empty hall with more keys, and opens it.
func openHall(t *testing.T, dir, more string) (*Project, *Planning) {
	t.Helper()
	text := "format: 1\nfrequency_mhz: 880\nfloors: [{name: ground, outline: [[0, 0], [20, 0], [20, 10], [0, 10]]}]\n" + more
	succeed(t, os.WriteFile(filepath.Join(dir, "site.yaml"), []byte(text), 0o666))
	p, err := Open(dir)
	succeed(t, err)
	planning, err := p.Planning()
	succeed(t, err)
	return p, planning
}

func TestADesignStaysAsGivenWhenScoredAgain(t *testing.T) {
	const (
		installed  = "antennas: {installed: [{id: old-1, x: 1, y: 1, eirp_dbm: -18}, {id: old-2, x: 19, y: 9, eirp_dbm: -18}]}\n"
		otherMoved = "antennas: {installed: [{id: old-1, x: 1, y: 1, eirp_dbm: -18}, {id: old-2, x: 17, y: 9, eirp_dbm: -18}]}\n"
	)
	for name, c := range map[string]struct {
		later    string
		unmarked bool
		otherX   float64
	}{
		"a new target":              {installed + "target: {level_dbm: -50}\n", false, 19},
		"the first release's file":  {installed + "target: {level_dbm: -50}\n", true, 19},
		"the site moves the second": {otherMoved, false, 17},
	} {
		dir := t.TempDir()
		_, planning := openHall(t, dir, installed)
		design, err := planning.Evaluate(t.Context(), []planner.Antenna{{ID: "old-1", Place: site.Place{X: 10, Y: 5}, EIRPDBm: 3}})
		succeed(t, err)
		design.Antennas[1].Given = !c.unmarked
		succeed(t, planning.SaveDesign(design))

		p, planning := openHall(t, dir, c.later)
		stored, err := p.LoadDesign()
		succeed(t, err)
		now, err := planning.Rescored(t.Context(), stored)
		succeed(t, err)
		if len(now.Stale) == 0 || len(now.Antennas) != 2 {
			t.Fatalf("%s: stale %v, antennas %+v", name, now.Stale, now.Antennas)
		}
		if other, given := now.Antennas[0], now.Antennas[1]; other.X != c.otherX || given.X != 10 || given.Y != 5 || given.EIRPDBm != 3 {
			t.Errorf("%s: the design became %+v", name, now.Antennas)
		}
	}
}

func TestCheckAntennas(t *testing.T) {
	p, _ := openHall(t, t.TempDir(), "")
	succeed(t, p.CheckAntennas([]planner.Antenna{{}, {}}, 2))
	for want, antennas := range map[string][]planner.Antenna{
		"has 0 antennas":      nil,
		"from 1 to 2":         {{}, {}, {}},
		`"a" is number 1 too`: {{ID: "a"}, {ID: "a"}},
		"NaN dBm":             {{EIRPDBm: math.NaN()}},
		`floor "roof"`:        {{Place: site.Place{Floor: "roof"}}},
		"not on any plan":     {{Place: site.Place{X: 1e12}}},
	} {
		if err := p.CheckAntennas(antennas, 2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
