package report

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

func TestTheFeedsBudgetIsLive(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "site.yaml"), `format: 1
frequency_mhz: 800
bands: [{name: LTE, frequency_mhz: 2700, level_dbm: -100}]
floors: [{name: ground, outline: [[0, 0], [90, 0], [90, 20], [0, 20]]}]
antenna_types: {omni: {gain_dbi: 2}}
feed: {source: {x: 1, y: 1, power_dbm: 40, carriers: 8, bands: {LTE: {power_dbm: 43, resource_blocks: 100}}}}
`)
	p := must(project.Open(dir))(t)
	planning, antennas := must(p.Planning())(t), []planner.Antenna{}
	for i, id := range []string{"=west", "middle", "east"} {
		antennas = append(antennas, planner.Antenna{ID: id, Place: site.Place{X: 15 + 30*float64(i), Y: 10}, Aim: site.Aim{Type: "omni"}, EIRPDBm: 9})
	}
	f := must(planning.Feed(t.Context(), antennas))(t)
	must(0, planning.SaveFeed(f))(t)
	path := must(Write(t.Context(), p, ProjectOptions{}))(t).Files[0]
	expectExcelRules(t, path)
	stored := readGrid(t, path)
	if text := stored.text("Summary"); !strings.Contains(text, "3 antennas") || !strings.Contains(text, "placeholders") {
		t.Errorf("the first page says: %s", text)
	}
	eirpDBm := func(g grid, id string) float64 { cells, _ := g.line(t, "Feed", id); return numberIn(t, cells[6]) }
	cost := func(g grid) float64 { cells, _ := g.line(t, "Feed", "Total"); return numberIn(t, cells[5]) }

	// 100 m more of trunk takes 6.46 dB off every antenna, and costs 600.
	bare, edited := filepath.Join(dir, "bare.xlsx"), filepath.Join(dir, "edited.xlsx")
	_, line := stored.line(t, "Feed budget", f.Network[1].ID)
	withoutValues(t, path, bare)
	withoutValues(t, path, edited, edit{"Feed budget", local(budgetLengthColumn, line), f.Network[1].LengthM + 100})
	recalculated := recalculate(t, bare, edited)
	expectSame(t, stored, recalculated[0])
	for _, a := range f.Antennas {
		if was, now := eirpDBm(stored, a.ID), eirpDBm(recalculated[1], a.ID); math.Abs(was-a.EIRPDBm) > 0.005 || math.Abs(was-now-6.46) > 0.01 {
			t.Errorf("%s has %g dBm in feed.json, %g in the workbook, and %g after the edit", a.ID, a.EIRPDBm, was, now)
		}
	}
	if was, now := cost(stored), cost(recalculated[1]); math.Abs(was-f.Cost) > 0.01 || math.Abs(now-was-600) > 0.01 {
		t.Errorf("the cost is %g in feed.json, %g in the workbook, and %g after the edit", f.Cost, was, now)
	}
}
