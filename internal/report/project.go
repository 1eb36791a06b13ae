package report

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/report/letterhead"
	"github.com/wallfit/wallfit/internal/table/importer"
)

const (
	noReadings = "There are no readings yet, so nothing is validated: add them with wallfit walk or wallfit import."
	noFit      = "There is no fitted model yet, so the simulated levels are the starting model's: run wallfit fit."
	noPlan     = "There is no plan yet: run wallfit plan."
)

// ProjectOptions are the choices of Write. The zero value writes the project's report.xlsx.
type ProjectOptions struct {
	Options
	Survey string // a separate walk to validate the present model on, in place of the project's readings
	Import importer.Options
}

// gatherer makes the study of a project.
type gatherer struct {
	*study
	project       *project.Project
	options       ProjectOptions
	stored        *project.StoredFit // nil before any fit
	levels        *calibrate.Levels
	modelOf       map[*calibrate.Result]*model // by the fit that levels has for its band
	planning      *project.Planning            // nil if there is no plan to draw
	elevationM    map[string]float64           // by floor
	coverAntennas int                          // on the first page's map
	usualGainDB   float64                      // of the receiver, so that a map's field can be held against its dots
}

// Write reports on a project as it stands: with whatever readings, model and plan it has.
func Write(ctx context.Context, p *project.Project, options ProjectOptions) (*Written, error) {
	options.Output = cmp.Or(options.Output, p.Path(project.ReportFile))
	g := &gatherer{project: p, options: options, study: &study{name: p.Site.Name, site: p.Site, written: time.Now()}}
	if folder, err := filepath.Abs(p.Dir); err == nil {
		g.name = cmp.Or(g.name, filepath.Base(folder))
	}
	g.warn(p.Site.Warnings...)
	var err error
	if g.letterhead, err = letterhead.Of(p.Site, p.Dir); err != nil {
		g.warn("the report has no logo: " + err.Error())
	}
	for _, step := range []func(context.Context) error{g.loadModel, g.loadPlans, g.loadReadings, g.simulate, g.weighModel, g.loadAnnexes, g.hashInputs, g.drawMaps} {
		if err := cmp.Or(ctx.Err(), step(ctx)); err != nil {
			return nil, err
		}
	}
	g.judgement = g.judge()
	return g.write(ctx, options.Options)
}

func (g *gatherer) hashInputs(context.Context) error {
	names := append([]string{"site.yaml"}, g.site.Files()...)
	if g.options.Survey == "" {
		// All of them, as one with no reading of its own may withdraw another's.
		entries, _ := os.ReadDir(g.project.Path("surveys")) // the readings were loaded from it
		for _, entry := range entries {
			if !entry.IsDir() && !strings.ContainsAny(entry.Name()[:1], ".~") {
				names = append(names, "surveys/"+entry.Name())
			}
		}
	} else if err := g.addInput(filepath.Base(g.options.Survey), g.options.Survey); err != nil {
		return err
	}
	for _, a := range g.annexes {
		names = append(names, a.inputs...)
	}
	seen := map[string]bool{"": true}
	for _, name := range append(names, project.ModelFile, project.PlanFile, project.DesignFile) {
		if seen[name] {
			continue
		}
		seen[name] = true
		if err := g.addInput(name, g.project.Path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
