package page

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

func antennaAt(xM float64) []object { return []object{{"id": "A1", "x": xM, "y": 7, "eirp_dbm": 3}} }

func (f *fixture) saveDesign(name string, was, antennas []object) string {
	f.Helper()
	return ask[map[string]string](f, "PUT", "/api/designs/"+name, object{"was": was, "antennas": antennas})["name"]
}

// expectDesigns takes the x of each design's first antenna, by its name.
func (f *fixture) expectDesigns(want map[string]float64) {
	f.Helper()
	designs := ask[planReply](f, "GET", "/api/plan", nil).Designs
	if len(designs) != len(want) || slices.ContainsFunc(designs, func(d project.NamedDesign) bool { return len(d.Antennas) == 0 || d.Antennas[0].X != want[d.Name] }) {
		f.Errorf("the designs are %+v, want %v", designs, want)
	}
}

func TestNoDesignIsOverwritten(t *testing.T) {
	f := serve(t, depot(t))
	ask[object](f, "PUT", "/api/design", object{"antennas": antennaAt(1)}) // as `wallfit evaluate` leaves it
	f.expectDesigns(map[string]float64{"Your design": 1})

	for range 2 {
		f.saveDesign("North", nil, antennaAt(2))
	}
	f.saveDesign("North", antennaAt(2), antennaAt(3))
	for range 2 {
		if name := f.saveDesign("North", antennaAt(2), antennaAt(4)); name != "North (2)" {
			t.Errorf("a second tab's edit of an outdated design was saved as %q", name)
		}
	}
	f.saveDesign("north", nil, antennaAt(5))
	f.expectDesigns(map[string]float64{"Your design": 1, "North": 3, "North (2)": 4, "north (3)": 5})

	f.refuses(422, "changed elsewhere", "DELETE", "/api/designs/North", object{"was": antennaAt(2)})
	f.refuses(422, "could not be renamed", "DELETE", "/api/designs/North", object{"was": antennaAt(3), "kept_as": "South"})
	ask[object](f, "DELETE", "/api/designs/north (3)", object{"was": antennaAt(5)})
	const own = "id,x,y,eirp_dbm,note\nA1,6,7,3,over the door\n"
	must(t, os.WriteFile(filepath.Join(f.dir, "designs", "North.csv"), []byte(own), 0o666))
	f.saveDesign("North", antennaAt(6), antennaAt(8))
	f.expectDesigns(map[string]float64{"Your design": 1, "North": 6, "North (2)": 4, "North (3)": 8})
	if f.file("designs/North.csv") != own {
		t.Errorf("a table with a column of the user's own became\n%s", f.file("designs/North.csv"))
	}

	p, err := project.Open(f.dir)
	must(t, err)
	antennas, _, err := p.ReadAntennas(p.Path("designs/North (3).csv"), table.Options{})
	if design, _ := p.LoadDesign(); err != nil || antennas[0].X != 8 || design.Antennas[0].X != 8 {
		t.Errorf("the commands read %+v, %v, and design.json is %+v", antennas, err, design)
	}
}

func TestBadDesignsAreRefused(t *testing.T) {
	f := serve(t, depot(t))
	for _, name := range []string{"..%2Fwalls", ".hidden", "a%2Fb", "=1+1", "end.", strings.Repeat("n", 71)} {
		f.refuses(422, "cannot name a design", "PUT", "/api/designs/"+name, object{"antennas": antennaAt(1)})
	}
	f.refuses(422, "its own id", "PUT", "/api/designs/a", object{"antennas": append(antennaAt(1), antennaAt(2)...)})
	f.refuses(400, "needs a list", "PUT", "/api/designs/a", object{})
	f.refuses(400, "attic", "POST", "/api/score", object{"antennas": []object{{"x": 1, "y": 1, "floor": "attic"}}})
	f.refuses(404, "no design named", "POST", "/api/workbook?design=a", nil)
	ask[object](f, "DELETE", "/api/designs/..%2Fwalls", object{})
	if f.expectDesigns(nil); f.file("walls.csv") != wallsCSV {
		t.Error("the wall table changed")
	}
}

func TestAMovedInstalledAntennaStaysAsGiven(t *testing.T) {
	f := serve(t, depot(t))
	yaml := siteYAML + "antennas: {installed: [{id: A1, x: 1, y: 1, eirp_dbm: -18}, {id: A2, x: 29, y: 1, eirp_dbm: -18}]}\n"
	must(t, os.WriteFile(filepath.Join(f.dir, "site.yaml"), []byte(yaml), 0o666))
	ask[object](f, "PUT", "/api/design", object{"antennas": antennaAt(15)})
	first := ask[planReply](f, "GET", "/api/plan", nil).Design
	if again := ask[shownPlan](f, "POST", "/api/score", object{"antennas": first.Antennas}); again.CoveragePercent != first.CoveragePercent || !slices.Equal(again.Antennas, first.Antennas) {
		t.Errorf("scored again, %+v became %+v", first, again)
	}
	f.expectDesigns(map[string]float64{"Your design": 15})
}

func TestPracticeLosesNoTargetAndNoDesign(t *testing.T) {
	f := serve(t, depot(t))
	ask[object](f, "PUT", "/api/analyser", object{"practice": true, "tx": []string{"T1"}})
	b := ask[revisedBuilding](f, "GET", "/api/site", nil)
	b.Site.Target.LevelDBm = -55
	ask[object](f, "PUT", "/api/site", b)
	f.saveDesign("Trial", nil, antennaAt(2))
	ask[object](f, "DELETE", "/api/analyser", nil)
	f.expectDesigns(map[string]float64{"Trial": 2})
	if text := f.file("site.yaml"); text != strings.Replace(siteYAML, "-70", "-55", 1) {
		t.Errorf("after practice, site.yaml is\n%s", text)
	}
	if _, err := os.Stat(filepath.Join(f.dir, project.DesignFile)); err == nil {
		t.Error("figures from practice are in the real project")
	}
}

func TestBandsAimAndLocksReachThePlanner(t *testing.T) {
	f := serve(t, depot(t))
	f.edit(func(b *revisedBuilding) {
		b.Site.Bands = []site.Band{{FrequencyMHz: 4800, EIRPOffsetDB: -2}}
		b.Site.AntennaTypes = map[string]site.AntennaType{"panel": {GainDBi: new(7.0), BeamwidthDeg: 70}}
		b.Site.Target.SigmaDB, b.Site.Antennas.HeightM = new(6.0), new(1.5)
	})
	levelAt := func(band int, azimuthDeg float64) float64 {
		antennas := []object{{"id": "A1", "x": 1, "y": 7, "eirp_dbm": -6, "type": "panel", "azimuth_deg": azimuthDeg}}
		served := ask[planner.Service](f, "POST", "/api/service", object{"antennas": antennas, "band": band, "place": object{"x": 9, "y": 7}})
		level := ask[grid](f, "POST", "/api/coverage", object{"antennas": antennas, "band": band}).at(9, 7)
		chance := ask[grid](f, "POST", "/api/coverage", object{"antennas": antennas, "band": band, "layer": "served"}).at(9, 7)
		want := 50 * math.Erfc((-70-served.LevelDBm)/6/math.Sqrt2)
		if math.Abs(level-served.LevelDBm) > 0.2 || math.Abs(served.ServedPercent-want) > 0.1 || math.Abs(chance-want) > 1.5 {
			t.Errorf("the maps give %g dBm and %g%%, and a tap %+v; want %.1f%%", level, chance, served, want)
		}
		return level
	}
	// Twice the frequency costs 6 dB in free space, and the band is sent 2 dB weaker.
	if ahead, behind, higher := levelAt(0, 90), levelAt(0, 270), levelAt(1, 90); ahead < behind+6 || math.Abs(ahead-higher-8.02) > 0.05 {
		t.Errorf("ahead %g dBm, behind %g, and in the second band %g", ahead, behind, higher)
	}
	f.refuses(400, "from 0 to 1", "POST", "/api/coverage", object{"antennas": antennaAt(1), "band": 2})
	f.refuses(400, "dish", "POST", "/api/service", object{"antennas": []object{{"type": "dish"}}})
	f.refuses(422, "attic", "POST", "/api/service", object{"antennas": antennaAt(1), "place": object{"floor": "attic"}})

	locked := []object{{"id": "A1", "x": 1, "y": 1, "eirp_dbm": 0, "type": "panel", "azimuth_deg": 45, "locked": true}}
	f.saveDesign("Mine", nil, locked)
	f.expectDesigns(map[string]float64{"Mine": 1})
	ask[object](f, "POST", "/api/planner", object{"locked": locked})
	f.await("the plan", func() bool { return f.state().Planning == nil })
	reply := ask[planReply](f, "GET", "/api/plan", nil)
	isMine := func(a planner.Antenna) bool { return a.ID == "A1" && a.Locked && a.X == 1 && a.AzimuthDeg == 45 }
	if plan := reply.Plan; !slices.ContainsFunc(plan.Antennas, isMine) || !isMine(reply.Designs[0].Antennas[0]) || len(plan.Antennas) < 2 || len(plan.Bands) != 2 {
		t.Errorf("the plan is %+v, and the designs %+v", plan, reply.Designs)
	}
	ask[object](f, "PUT", "/api/designs/Round mine", object{"antennas": reply.Plan.Antennas}) // it refuses an id that is used twice
}

func TestTheFeedFollowsTheDesign(t *testing.T) {
	f := serve(t, depot(t))
	f.refuses(422, "source", "POST", "/api/feed", object{"antennas": antennaAt(6)})
	f.edit(func(b *revisedBuilding) {
		b.Site.Feed = &site.Feed{Source: site.FeedSource{Place: site.Place{X: 2, Y: 7}, FeedOutput: site.FeedOutput{PowerDBm: 20}}}
	})
	f.refuses(404, "no plan", "POST", "/api/feed", object{"plan": true})
	cableM := func(xM float64) float64 {
		return ask[project.StoredFeed](f, "POST", "/api/feed", object{"antennas": antennaAt(xM)}).CableM
	}
	if nearM, farM := cableM(6), cableM(26); farM-nearM < 20 || farM-nearM > 25 { // with slack
		t.Errorf("20 m further on, %g m of cable became %g", nearM, farM)
	}
	f.refuses(409, "not one of", "PUT", "/api/site", f.edited(func(b *revisedBuilding) { b.Site.Feed.Catalogue = "walls.csv" }))
}

func misplacingTheSource(b *browser) {
	f := serve(b, depot(b))
	f.saveDesign("One", nil, antennaAt(15))
	b.tolerated = []string{"422"}
	b.open(f.url + "/#feed")
	b.tap(15, -4)
	b.await("text('card').includes('outside') && $('source-power') && !$('feed-verdict')")
	b.drag(b.pixelAt(15, -4), b.pixelAt(5, 7))
	b.await("$('feed-verdict') && !text('card').includes('outside')")
}
