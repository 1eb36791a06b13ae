package page

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// depotLevelDBm is free space at 2400 MHz, with 12 dB for the brick wall and 3 dB for the glass one.
func depotLevelDBm(from site.Point, x, y float64) float64 {
	levelDBm := -40.05 - 20*math.Log10(max(1, math.Hypot(x-from.X, y-from.Y)))
	for wallX, lossDB := range map[float64]float64{10: 12, 20: 3} {
		if (x > wallX) != (from.X > wallX) {
			levelDBm -= lossDB
		}
	}
	return levelDBm
}

// surveyDepot adds a row of readings, as a walk in the terminal would.
func surveyDepot(t testing.TB, dir string, y float64) {
	store, err := surveys.Open(dir)
	must(t, err)
	var row []surveys.Reading
	for x := 0.7; x < 30; x += 2 {
		row = append(row, surveys.Reading{Tx: "T1", Place: site.Place{X: x, Y: y}, LevelDBm: depotLevelDBm(site.Point{X: 3, Y: 7}, x, y) + math.Sin(7*x*y)})
	}
	_, err = store.Append(row...)
	must(t, err)
}

func (f *fixture) fit() fitReply {
	ask[fitReply](f, "POST", "/api/fit", nil)
	f.await("the fit", func() bool { return !f.state().Fitting })
	return ask[fitReply](f, "GET", "/api/fit", nil)
}

func (g grid) at(x, y float64) float64 {
	return g.Values[int((y-g.Low.Y)/g.CellM)*g.Columns+int((x-g.Low.X)/g.CellM)]
}

func TestTheFitFollowsTheReadingsAndKeepsItsOptions(t *testing.T) {
	f := serve(t, depot(t))
	if fit := f.fit(); fit.Model != "" || !strings.Contains(fit.Problem, "too few") {
		t.Errorf("with no readings: %+v", fit)
	}
	surveyDepot(t, f.dir, 2)
	first := f.fit().Materials[0]

	p, err := project.Open(f.dir)
	must(t, err)
	model, err := p.Fit(t.Context(), calibrate.Options{Model: "multiwall", NoiseFloorDBm: new(-120.0)})
	must(t, err)
	must(t, p.SaveFit(model))
	for _, y := range []float64{5, 8, 11} {
		surveyDepot(t, f.dir, y)
	}
	f.levelDBm.Store(-35) // as if beside the transmitter
	f.connect()
	blunder := f.take("slip", 27, 3).Saved[0]

	fit := f.fit()
	brick := fit.Materials[0]
	if fit.Readings != 61 || math.Abs(brick.LossDB-12) > 1.5 || brick.HighDB-brick.LowDB >= first.HighDB-first.LowDB || fit.History[0].Readings != 15 {
		t.Errorf("brick went from %+v to %+v, on %d readings", first, brick, fit.Readings)
	}
	if len(fit.Next) == 0 || fit.Advice == "" {
		t.Errorf("the next points are %v, and the advice is %q", fit.Next, fit.Advice)
	}
	if !slices.Equal(fit.Suspects, []string{blunder}) || fit.ErrorsDB[blunder] < 30 {
		t.Errorf("the suspects are %q, and the blunder's error is %g dB", fit.Suspects, fit.ErrorsDB[blunder])
	}
	p, err = project.Open(f.dir)
	must(t, err)
	if model, err = p.LoadFit(); err != nil || len(model.Stale) > 0 || model.NoiseFloorDBm == nil || model.Model != "multiwall" {
		t.Errorf("model.json is %+v, %v", model, err)
	}
	if got, want := ask[grid](f, "GET", "/api/layer?name=predicted&tx=T1", nil).at(15, 12), depotLevelDBm(site.Point{X: 3, Y: 7}, 15, 12); math.Abs(got-want) > 1.5 {
		t.Errorf("predicted %g dBm, want %g", got, want)
	}
}

func TestAReadingWaitsForNeitherFitNorPlan(t *testing.T) {
	f := serve(t, depot(t))
	f.connect()
	f.server.real.fits.turn <- struct{}{} // a fit that never ends
	ask[object](f, "POST", "/api/planner", nil)
	f.take("a", 5, 5)
	if now := f.state(); !now.Fitting || now.Planning == nil || len(stored(t, f.dir)) != 1 {
		t.Errorf("the state is %+v", now)
	}
	ask[object](f, "DELETE", "/api/planner", nil)
	if now := f.state(); now.Planning != nil || !strings.Contains(now.PlanProblem, "stopped") {
		t.Errorf("after cancelling, the state is %+v", now)
	}
}

func TestCoverageIsTheStrongestAntennaAndNeverASum(t *testing.T) {
	f := serve(t, depot(t))
	for _, secondX := range []float64{7, 8, 7} {
		antennas := []object{{"x": 3, "y": 7, "eirp_dbm": 0}, {"x": secondX, "y": 7, "eirp_dbm": 0}}
		coverage := ask[grid](f, "POST", "/api/coverage", object{"antennas": antennas})
		for _, x := range []float64{1, 5, 9} {
			want := max(depotLevelDBm(site.Point{X: 3, Y: 7}, x, 11), depotLevelDBm(site.Point{X: secondX, Y: 7}, x, 11))
			if got := coverage.at(x, 11); math.Abs(got-want) > 0.3 {
				t.Errorf("with the second antenna at x = %g: %g dBm at x = %g, want %g", secondX, got, x, want)
			}
		}
	}
}

func TestOnlyASoundWalkEarnsAPass(t *testing.T) {
	rewrite := func(dir string, pairs ...string) {
		must(t, os.WriteFile(filepath.Join(dir, "site.yaml"), []byte(strings.NewReplacer(pairs...).Replace(siteYAML)), 0o666))
	}
	sound := func(dir string) {
		for _, y := range []float64{2, 5, 11} {
			surveyDepot(t, dir, y)
		}
	}
	for name, c := range map[string]struct {
		prepare func(dir string)
		want    proof.Verdict
	}{
		"a sound walk":  {sound, proof.Pass},
		"no walk":       {func(string) {}, proof.Unproven},
		"a thin walk":   {func(dir string) { surveyDepot(t, dir, 2) }, proof.Unproven},
		"no known EIRP": {func(dir string) { sound(dir); rewrite(dir, ", eirp_dbm: 0", "") }, proof.Unproven},
		"another band":  {func(dir string) { sound(dir); rewrite(dir, "2400 #", "880 #", "y: 7,", "y: 7, frequency_mhz: 2400,") }, proof.Unproven},
		"out of reach":  {func(dir string) { rewrite(dir, "-70", "-10") }, proof.Fail},
	} {
		f := serve(t, depot(t))
		c.prepare(f.dir)
		fit := f.fit()
		score := ask[shownPlan](f, "POST", "/api/score", object{"antennas": []object{{"x": 15, "y": 7, "eirp_dbm": 21}}})
		if score.Verdict != c.want || score.Areas[0].Verdict != c.want || (len(score.Unproven) == 0) != (c.want == proof.Pass) {
			t.Errorf("%s: %+v", name, score)
		}
		if fit.Model != "" && (len(fit.Unproven) == 0) != (c.want == proof.Pass) {
			t.Errorf("%s: the fit is unproven for %q", name, fit.Unproven)
		}
	}
}
