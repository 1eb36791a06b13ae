package project

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/planner"
)

const fedCorridor = `format: 1
frequency_mhz: 1800
model: {exponent: 4}
floors: [{name: ground, outline: [[0, 0], [200, 0], [200, 10], [0, 10]]}]
target: {level_dbm: -85, coverage_percent: 95, sigma_db: 3}
antennas: {count: 4, max_eirp_dbm: 18}
feed: {source: {x: 1, y: 1, power_dbm: 40}}
`

func TestADeadBranchOfTheFeedIsNamed(t *testing.T) {
	dir := t.TempDir()
	succeed(t, os.WriteFile(filepath.Join(dir, "site.yaml"), []byte(fedCorridor), 0o666))
	p := mustOpen(t, dir)
	planning, err := p.Planning()
	succeed(t, err)
	plan, err := planning.Plan(t.Context(), planner.Options{Seed: 1})
	succeed(t, err)
	fed, err := planning.Feed(t.Context(), plan.Antennas)
	succeed(t, err)
	succeed(t, planning.SaveFeed(fed))
	system, err := p.InstalledSystem(t.Context(), false)
	succeed(t, err)
	layout, err := p.Lay(t.Context())
	succeed(t, err)
	tried := 0
	for _, branch := range system.Branches {
		if len(branch.Antennas) == len(system.IDs) {
			continue // that is the source
		}
		rows := "x,y,level_dbm\n"
		for _, c := range layout.Route() {
			totalMW := power.Milliwatts(-110)
			for a, source := range system.Bands[0].Sources {
				if !slices.Contains(branch.Antennas, a) {
					totalMW += power.Milliwatts(system.Bands[0].Predictor.LevelDBm(source, c.Place()))
				}
			}
			rows += fmt.Sprintf("%g,%g,%.1f\n", c.At.X, c.At.Y, power.DBm(totalMW))
		}
		succeed(t, os.WriteFile(p.Path("levels.csv"), []byte(rows), 0o666))
		accepted, err := p.Accept(t.Context(), AcceptOptions{Table: p.Path("levels.csv"), Layout: layout, NoRecord: true})
		succeed(t, err)
		if d := accepted.Diagnosis; d.From != "the feed" || len(d.Blamed) != 1 || d.Blamed[0].ID != branch.ID {
			t.Errorf("with %s dead: %q", branch.Name, d.Text)
		}
		t.Log(accepted.Diagnosis.Text)
		tried++
	}
	if tried == 0 {
		t.Errorf("the feed has only the branches %v", system.Branches)
	}
	succeed(t, os.WriteFile(p.Path("site.yaml"), []byte(fedCorridor+"bands: [{name: low, frequency_mhz: 900}]\n"), 0o666))
	accepted, err := mustOpen(t, dir).Accept(t.Context(), AcceptOptions{Table: p.Path("levels.csv"), NoRecord: true})
	succeed(t, err)
	if said := strings.Join(accepted.Warnings, "\n"); !strings.Contains(said, FeedFile) || !strings.Contains(said, "left out") {
		t.Errorf("with a stale feed, the warnings are %q", said)
	}
}
