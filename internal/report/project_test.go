package report

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/dev/bench"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/drawing/sitefile"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/internal/simulate/demo"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

var shadowing = simulate.Shadowing{SigmaDB: 3, CorrelationM: 4}

// walked saves a site with a simulated walk of it, through a receiver that has a gain.
func walked(t testing.TB, s *site.Site, points int) string {
	t.Helper()
	dir := t.TempDir()
	must(0, s.Prepare())(t)
	must(0, sitefile.Save(dir, s))(t)
	readings := simulate.NewWorld(s, 1, shadowing).Readings(simulate.Route(s, points, 2), -100, 3)
	for i := range readings {
		readings[i].AntennaGainDBi, readings[i].CableLossDB = 3, 1
		readings[i].LevelDBm += 2
	}
	must(must(surveys.Open(dir))(t).Append(readings...))(t)
	return dir
}

func fitProject(t testing.TB, dir, model string) *project.StoredFit {
	t.Helper()
	p := must(project.Open(dir))(t)
	fit := must(p.Fit(t.Context(), calibrate.Options{Model: model}))(t)
	must(0, p.SaveFit(fit))(t)
	return fit
}

func planProject(t *testing.T, dir string) *project.Project {
	t.Helper()
	p := must(project.Open(dir))(t)
	planning := must(p.Planning())(t)
	plan := must(planning.Plan(t.Context(), planner.Options{Seed: 1}))(t)
	must(0, planning.SaveDesign(must(planning.Evaluate(t.Context(), plan.Antennas[:1]))(t)))(t)
	return p
}

func planAndReport(t *testing.T, dir string) grid {
	t.Helper()
	written := must(Write(t.Context(), planProject(t, dir), ProjectOptions{Options: Options{HTML: true}}))(t)
	expectExcelRules(t, written.Files[0])
	return readGrid(t, written.Files[0])
}

// expectLiveFormulas recalculates a project's workbook as it is, and with one wall loss raised.
func expectLiveFormulas(t *testing.T, dir, material, want string) (stored grid) {
	t.Helper()
	const editDB = 20
	stored = planAndReport(t, dir)
	cells, line := stored.line(t, "Model", material)
	path, bare, edited := filepath.Join(dir, project.ReportFile), filepath.Join(dir, "bare.xlsx"), filepath.Join(dir, "edited.xlsx")
	withoutValues(t, path, bare)
	withoutValues(t, path, edited, edit{"Model", local(valueColumn, line), numberIn(t, cells[valueColumn]) + editDB})
	recalculated := recalculate(t, bare, edited)
	expectSame(t, stored, recalculated[0])

	after, walls, moved := recalculated[1], stored.column(t, "Walls: "+material), 0
	for title, perWallDB := range map[string]float64{"Error after (dB)": editDB, "Beyond multi-wall (dB)": 0, "Error before (dB)": 0, "Held-out error (dB)": 0} {
		now := after.column(t, title)
		for i, was := range stored.column(t, title) {
			if was == "" {
				continue
			}
			got, want := numberIn(t, now[i])-numberIn(t, was), perWallDB*numberIn(t, walls[i])
			if math.Abs(got-want) > 1e-6 {
				t.Fatalf("%s of reading %d moved by %g, want %g", title, i+1, got, want)
			} else if want > 0 {
				moved++
			}
		}
	}
	verdictWas, _ := stored.line(t, "Summary", "Model accuracy")
	verdictNow, _ := after.line(t, "Summary", "Model accuracy")
	// The held-out errors do not follow an edit, so they no longer vouch for the model.
	if moved == 0 || verdictWas[6] != want || verdictNow[6] != "UNPROVEN" {
		t.Errorf("%d errors moved, and the verdict went from %s to %s", moved, verdictWas[6], verdictNow[6])
	}
	if slices.EqualFunc(after["Chart data"], recalculated[0]["Chart data"], slices.Equal) {
		t.Error("the charts did not move")
	}
	return stored
}

// expectFitsFigures holds the workbook against the fit, which works its errors out by other code.
func expectFitsFigures(t *testing.T, g grid, fit *project.StoredFit) {
	t.Helper()
	for label, want := range map[string]float64{errorBefore.label: fit.StartRMSEDB, "After the refit, on fitted readings": fit.RMSEDB, errorHeldOut.label: fit.HeldOutRMSEDB} {
		if cells, _ := g.line(t, "Validation", label); math.Abs(numberIn(t, cells[rmseColumn])-want) > 0.01 {
			t.Errorf("%s: the workbook has an RMSE of %s, and the fit %g", label, cells[rmseColumn], want)
		}
	}
}

// expectOwnersLevels holds the formulas of a multi-wall model, with nothing beyond it, to pathloss's own levels.
func expectOwnersLevels(t *testing.T, g grid, dir string, fit *project.StoredFit) {
	t.Helper()
	p := must(project.Open(dir))(t)
	readings, _, _ := p.Readings()
	start, _ := pathloss.Starting(p.Site)
	for title, model := range map[string]pathloss.Model{"Simulated before (dBm)": start, "Simulated after (dBm)": fit.PathLoss} {
		predictor := model.On(p.Site)
		for i, cell := range g.column(t, title) {
			r := readings[i]
			source := pathloss.SourceOf(p.Site, must(p.Site.Transmitter(r.Tx))(t))
			if want := predictor.LevelDBm(source, r.Place) + r.ReceiverGainDB(); math.Abs(numberIn(t, cell)-want) > 1e-6 {
				t.Fatalf("%s of reading %d is %s, and pathloss gives %g", title, i+1, cell, want)
			}
		}
	}
}

func TestRealSurveyRecalculates(t *testing.T) {
	dir := testenv.CopyOfData(t, "surveys", "auckland")
	fit := fitProject(t, dir, "auto")
	g := expectLiveFormulas(t, dir, "plasterboard", "UNPROVEN") // its EIRPs are not known
	expectFitsFigures(t, g, fit)
	if strings.Contains(g.text("Summary"), "SIMULATED") {
		t.Error("real data is marked as simulated")
	}
}

func TestDemoRecalculates(t *testing.T) {
	dir := t.TempDir()
	must(demo.Build(t.Context(), dir, func(int, int) {}))(t)
	fit := fitProject(t, dir, calibrate.MultiWall) // the real survey has the refined one
	expectFitsFigures(t, expectLiveFormulas(t, dir, "plasterboard", "PASS"), fit)
}

// The site has all that adds a column or a term: two floors, heights, antenna types, frequencies, a gain and a noise floor.
func TestHostileNamesStayTextAndRecalculate(t *testing.T) {
	materials := map[string]string{"plasterboard": "=A1", "glass": "+3 dB pad", "door": "<b>", "brick": `"&'_x0041_`, "concrete": "#REF!"}
	ids := []string{">3", "*", "tx", "TX"}
	s := simulate.Office(1, 880, 30, 1, len(ids))
	s.Name, s.Floors[0].Name, s.Materials = "</title><script>alert(1)</script>&P", "@SUM(1)", map[string]site.Material{}
	for i := range s.Floors[0].Walls {
		wall := &s.Floors[0].Walls[i]
		wall.Material = materials[wall.Material]
		s.Materials[wall.Material] = site.Material{LossDB: new(3.0)}
	}
	s.Floors = append(s.Floors, s.Floors[0])
	s.Floors[0].WallsFile, s.Floors[1].WallsFile, s.Floors[1].Name = "a.csv", "b.csv", "../二楼"
	for i, id := range ids {
		s.Transmitters[i].ID, s.Transmitters[i].Floor, s.Transmitters[i].EIRPDBm = id, s.Floors[i%2].Name, new(-25.0)
	}
	s.AntennaTypes = map[string]site.AntennaType{"=panel": {GainDBi: new(7.0), BeamwidthDeg: 70}, "omni": {GainDBi: new(5.0)}}
	s.Transmitters[0].Aim, s.Transmitters[0].Z = site.Aim{Type: "=panel", AzimuthDeg: 203, TiltDeg: 12}, new(2.7)
	s.Transmitters[1].Aim, s.Transmitters[2].Z = site.Aim{Type: "omni"}, new(2.2)
	dir := walked(t, s, 60)
	fit := fitProject(t, dir, "multiwall")
	g := expectLiveFormulas(t, dir, "=A1", "PASS")
	expectFitsFigures(t, g, fit)

	expectOwnersLevels(t, g, dir, fit)
	for _, id := range ids {
		if cells, _ := g.line(t, "Validation", id); numberIn(t, cells[countColumn]) > 60 {
			t.Errorf("transmitter %s took in the readings of others: %s", id, cells[countColumn])
		}
	}
	for _, name := range s.WallMaterials() {
		g.line(t, "Model", name)
	}
	if !slices.Contains(g.column(t, "Flags"), "below floor") || slices.ContainsFunc(g.column(t, "Beyond multi-wall (dB)"), func(v string) bool { return v != "0" }) {
		t.Error("want readings below the floor, and nothing beyond multi-wall")
	}
	for sheet, rows := range g {
		if !strings.HasPrefix(rows[1][0], "SIMULATED DATA") {
			t.Errorf("%s is not marked as simulated", sheet)
		}
	}
	page := string(must(os.ReadFile(filepath.Join(dir, "report.html")))(t))
	for _, unwanted := range []string{"<script", "<b>", `src="http`, `href="http`, "NaN", "ZgotmplZ"} {
		if strings.Contains(withoutPictures.ReplaceAllString(page, ""), unwanted) {
			t.Errorf("the page has %s", unwanted)
		}
	}
	if charts, pictures := strings.Count(page, "<svg"), must(filepath.Glob(filepath.Join(dir, "coverage-*.png")))(t); charts != 7 || len(pictures) != 2 || !strings.Contains(page, "&lt;b&gt;") {
		t.Errorf("%d charts, and coverage maps %q", charts, pictures)
	}
}

func TestEveryModelAgreesWithItsFit(t *testing.T) {
	t.Parallel()
	s := simulate.Office(2, 880, 24, 1, 4)
	s.Transmitters[1].EIRPDBm = nil
	dir := walked(t, s, 30)
	for _, model := range []string{calibrate.OneSlope, calibrate.DualSlope, calibrate.MotleyKeenan, calibrate.Refined} {
		fit := fitProject(t, dir, model)
		g := readGrid(t, must(Write(t.Context(), must(project.Open(dir))(t), ProjectOptions{}))(t).Files[0])
		expectFitsFigures(t, g, fit)
		if material := fit.Materials[0]; !strings.Contains(g.text("Model"), fmt.Sprintf("%.6s", plain(material.HighDB))) {
			t.Errorf("%s: the interval of %s is missing", model, material.Name)
		}
	}
}

func TestManyReadingsThinTheChartsAlone(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "many.csv")
	var table strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&table, "%d,-70\n", -60-i%20)
	}
	written := must(Compare(t.Context(), writeFile(t, path, "measured,simulated\n"+table.String()), CompareOptions{Options: Options{Output: path + ".xlsx"}}))(t)
	chart := string(parts(t, written.Files[0])["xl/charts/chart1.xml"])
	if !strings.Contains(chart, "thinned to 1500 of 3000") || !strings.Contains(chart, `ptCount val="1500"`) || len(readGrid(t, written.Files[0]).column(t, "Line")) != 3000 {
		t.Error("want 3000 rows, and a chart of 1500 that says so")
	}
}

// BenchmarkReportGrowth writes the workbook of a fitted project with 10,000 and with 100,000 readings.
func BenchmarkReportGrowth(b *testing.B) {
	reportOn := func(readings int) func() {
		const transmitters = 4
		dir := walked(b, simulate.Office(1, 880, 60, 2, transmitters), readings/transmitters)
		fitProject(b, dir, "multiwall")
		return func() { must(Write(b.Context(), must(project.Open(dir))(b), ProjectOptions{}))(b) }
	}
	bench.Growth(b, reportOn(10_000), reportOn(100_000))
}
