package report

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/project"
)

const testedHall = `format: 1
name: Hall
frequency_mhz: 880
target: {level_dbm: -85, coverage_percent: 95}
acceptance: {uplink_dbm: -90}
antennas: {installed: [{id: A1, x: 25, y: 20, eirp_dbm: 0}]}
floors:
  - name: =ground
    outline: [[0, 0], [50, 0], [50, 40], [0, 40]]
    zones: [{name: stair, critical: true, coverage_percent: 50, polygon: [[10, 0], [30, 0], [30, 4], [10, 4]]}]
`

// acceptHall records a test that fails two cells, one of them by its voice, and then passes its retest.
func acceptHall(t *testing.T) (*project.Project, *project.Accepted) {
	dir := t.TempDir()
	must(0, os.WriteFile(filepath.Join(dir, "site.yaml"), []byte(testedHall), 0o666))(t)
	p := must(project.Open(dir))(t)
	layout, rows := must(p.Lay(t.Context()))(t), "point,x,y,level_dbm,uplink_dbm,voice_quality,cable_loss_db\n"
	special := map[string]string{
		"C1": "-60,,2,", "C2": "-85,-90,3,", "C9": "<-110,,,", "K1": "-60,-91,,", "retest C1": "-86.5,,,1", "retest C2": "-80,,,", "retest C30": "-99,,,",
	}
	for _, c := range append(layout.Route(), layout.Floors[0].RetestRoute()...) {
		levels, isSpecial := special[c.Name]
		if !isSpecial {
			levels = "-60,,,"
		}
		rows += fmt.Sprintf("%s,%g,%g,%s\n", c.Name, c.At.X, c.At.Y, levels)
	}
	table := accept.PathOf(dir, "handover")
	must(0, os.Mkdir(filepath.Dir(table), 0o777))(t)
	must(0, os.WriteFile(table, []byte(rows+",44,36,<-105,,,\n"), 0o666))(t)
	return p, must(p.Accept(t.Context(), project.AcceptOptions{Table: "handover", Previous: "handover"}))(t)
}

func TestTheAcceptanceRecordsFormulasGiveItsVerdicts(t *testing.T) {
	p, accepted := acceptHall(t)
	path := accepted.Files[0]
	expectExcelRules(t, path)
	stored := readGrid(t, path)
	if verdict, _ := stored.line(t, "Record", "Verdict"); verdict[1] != "PASS" || accepted.Floors[0].Failed != 2 || accepted.Floors[0].Cells != 40 {
		t.Fatalf("the verdict is %q: %q", verdict, accepted.Reasons)
	}
	_, level := stored.line(t, "Record", "Level in 880 MHz (dBm)")
	_, voice := stored.line(t, "Record", "Voice quality (DAQ)")
	_, stair := stored.line(t, "Record", "Floor =ground, critical area stair")
	edits := []struct {
		edit
		want string
	}{
		{edit{"Record", local(1, level), -84.9}, "FAIL"}, // a third failure in the first grid
		{edit{"Record", local(1, voice), 2}, "PASS"},     // the first grid passes on its own
		{edit{"Record", local(3, stair), 0}, "FAIL"},
	}
	paths := []string{p.Path("bare.xlsx")}
	withoutValues(t, path, paths[0])
	for i, e := range edits {
		paths = append(paths, p.Path(fmt.Sprintf("edit%d.xlsx", i)))
		withoutValues(t, path, paths[i+1], e.edit)
	}
	recalculated := recalculate(t, paths...)
	expectSame(t, stored, recalculated[0])
	for i, e := range edits {
		if verdict, _ := recalculated[i+1].line(t, "Record", "Verdict"); verdict[1] != e.want {
			t.Errorf("after %v the verdict is %s, want %s", e.edit, verdict[1], e.want)
		}
	}
}

func TestTheReportJudgesTheLastTestAfresh(t *testing.T) {
	p, _ := acceptHall(t)
	must(0, os.WriteFile(p.Path("site.yaml"), []byte(strings.Replace(testedHall, "-85", "-70", 1)), 0o666))(t)
	p = must(project.Open(p.Dir))(t)
	must(Write(t.Context(), p, ProjectOptions{}))(t)
	if verdict, _ := readGrid(t, p.Path(project.ReportFile)).line(t, "Acceptance", "Verdict"); verdict[1] != "FAIL" {
		t.Errorf("with a higher target the report says %q", verdict)
	}
	must(0, os.Remove(accept.PathOf(p.Dir, "handover")))(t)
	if written := must(Write(t.Context(), p, ProjectOptions{}))(t); !strings.Contains(strings.Join(written.Warnings, "\n"), "coverage test is left out") {
		t.Errorf("with its table gone the warnings are %q", written.Warnings)
	}
}
