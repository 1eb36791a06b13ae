package project

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// DesignFile holds the engineer's own design, as it was last evaluated.
const DesignFile = "design.json"

// StoredPlan is plan.json or design.json.
type StoredPlan struct {
	Stamp
	planner.Plan
	Model     string `json:"model"` // the fitted model's name, or "starting"
	Simulated bool   `json:"simulated"`

	// Reasons say why the result is unproven, if it is. Unproven gives them in full, for JSON.
	Reasons  []proof.Reason `json:"-"`
	Unproven []string       `json:"unproven"`

	// Acceptance is the chance of passing the site's test, if it sets one. Search, Evaluate and Rescored give it.
	Acceptance *accept.Chance `json:"acceptance,omitempty"`

	// Stale names the inputs that have changed since it was written.
	Stale []string `json:"-"`
	// Site is the site as it stands.
	Site *site.Site `json:"-"`
}

// Planning is the project's site with the model to plan with. It is safe for concurrent use, and worth keeping.
type Planning struct {
	*planner.Planner
	project *Project
	basis   planBasis
	layout  func() (*accept.Layout, error)
}

// planBasis is model.json if there is one, and else the starting model.
type planBasis struct {
	name      string
	bands     []planner.BandModel
	simulated bool
	warnings  []string
	unproven  []proof.Reason
}

func (p *Project) planBasis() (planBasis, error) {
	fit, err := p.LoadFit()
	if err != nil {
		return planBasis{}, err
	}
	basis := planBasis{name: "starting", unproven: p.Unproven(fit)}
	for _, band := range p.Site.AllBands() {
		model, warnings := pathloss.Starting(p.Site.InBand(band))
		sigmaDB := 0.0
		if fit != nil {
			model, sigmaDB, warnings = fit.InBand(p.Site, band.FrequencyMHz).ForPlanning()
		}
		basis.bands = append(basis.bands, planner.BandModel{Model: &model, SigmaDB: sigmaDB})
		basis.warnings = append(basis.warnings, slices.DeleteFunc(warnings, func(w string) bool { return slices.Contains(basis.warnings, w) })...)
	}
	if fit != nil {
		basis.name, basis.simulated = fit.Model, fit.Simulated
		if stale := fit.StaleWarning(); stale != "" {
			basis.warnings = append(basis.warnings, stale)
		}
	} else if target := p.Site.Target; target.SigmaDB == nil && target.MarginDB == nil {
		basis.warnings = append(basis.warnings, "there is no fitted model, so the plan has no margin and the site will get less; walk and fit first, or set sigma_db or margin_db under target: in site.yaml")
	}
	return basis, nil
}

// Planning reads the model and prepares the building.
func (p *Project) Planning() (*Planning, error) {
	basis, err := p.planBasis()
	if err != nil {
		return nil, err
	}
	prepared, err := planner.NewForBands(p.Site, basis.bands)
	if err != nil {
		return nil, p.inFolder(err)
	}
	layout := sync.OnceValues(func() (*accept.Layout, error) { return p.Lay(context.Background()) })
	return &Planning{prepared, p, basis, layout}, nil
}

// inFolder completes the file name in a fault of the planner, which knows no folders.
func (p *Project) inFolder(err error) error {
	if f, ok := errors.AsType[*fault.Error](err); ok && f.File != "" {
		f.File = p.Path(f.File)
	}
	return err
}

// Plan searches and writes plan.json. If the context ends, it writes the best plan so far, if there is one.
func (g *Planning) Plan(ctx context.Context, options planner.Options) (*StoredPlan, error) {
	stored, err := g.Search(ctx, options)
	if err != nil {
		return nil, err
	}
	return stored, g.SavePlan(stored)
}

// Search is Plan, but writes nothing.
func (g *Planning) Search(ctx context.Context, options planner.Options) (*StoredPlan, error) {
	plan, err := g.Planner.Plan(ctx, options)
	if err != nil {
		return nil, g.project.inFolder(err)
	}
	stored := g.stamped(plan)
	if g.project.Site.Acceptance == nil || ctx.Err() != nil {
		return stored, nil
	}
	layout, err := g.layout()
	if err != nil {
		return nil, err
	}
	best, chance, err := g.SearchToPass(ctx, layout, options, stored)
	if err != nil {
		return nil, err
	}
	best.Acceptance = chance
	return best, nil
}

// withChance returns a copy of a plan with its chance of passing, if the site sets a test.
func (g *Planning) withChance(ctx context.Context, plan *StoredPlan) (*StoredPlan, error) {
	if g.project.Site.Acceptance == nil {
		return plan, nil
	}
	layout, err := g.layout()
	if err != nil {
		return nil, err
	}
	judged := *plan
	judged.Acceptance, err = g.ChanceOfPassing(ctx, layout, plan)
	return &judged, err
}

// SavePlan keeps what Search returned.
func (g *Planning) SavePlan(plan *StoredPlan) error {
	return atomicfile.WriteJSON(g.project.Path(PlanFile), plan)
}

// Score is planner.Planner.Score with the project's warnings and reasons. It writes nothing.
func (g *Planning) Score(ctx context.Context, antennas []planner.Antenna, eirpsDBm [][]float64) (*StoredPlan, error) {
	plan, err := g.Planner.Score(ctx, antennas, eirpsDBm)
	if err != nil {
		return nil, err
	}
	return g.stamped(plan), nil
}

// Evaluate scores a design, and writes nothing.
func (g *Planning) Evaluate(ctx context.Context, antennas []planner.Antenna) (*StoredPlan, error) {
	plan, err := g.Planner.Evaluate(ctx, antennas)
	if err != nil {
		return nil, err
	}
	return g.withChance(ctx, g.stamped(plan))
}

// SaveDesign keeps what Evaluate returned, for the workbook.
func (g *Planning) SaveDesign(design *StoredPlan) error {
	return atomicfile.WriteJSON(g.project.Path(DesignFile), design)
}

func (g *Planning) stamped(plan *planner.Plan) *StoredPlan {
	plan.Warnings = append(append([]string{}, g.basis.warnings...), plan.Warnings...)
	stored := &StoredPlan{Stamp: g.project.planStamp(g.basis), Plan: *plan, Model: g.basis.name, Simulated: g.basis.simulated}
	g.project.judge(stored, g.basis)
	return stored
}

func (p *Project) judge(s *StoredPlan, basis planBasis) {
	s.Reasons = p.unprovenPlan(basis.unproven, &s.Plan)
	s.Unproven, s.Site = proof.Texts(s.Reasons), p.Site
}

const antennaRulesInput = "the antenna rules"

func (p *Project) planStamp(basis planBasis) Stamp {
	var walls, sorted [][]site.Wall
	floors := slices.Clone(p.Site.Floors)
	for i := range floors {
		walls, sorted = append(walls, floors[i].Walls), append(sorted, sortedWalls(floors[i].Walls))
		floors[i].WallsFile, floors[i].Background, floors[i].DrawingOrigin = "", nil, nil
	}
	var models []any
	for i, band := range p.Site.AllBands() {
		model := *basis.bands[i].Model
		model.ReceiverHeightM = 0 // it is the same in every model that has one
		models = append(models, model, basis.bands[i].SigmaDB, band.FrequencyMHz)
	}
	return newStamp(map[string]any{
		"the bands":         bandsInput(p.Site, func(band site.Band) site.Band { return band }),
		"the antenna types": typesInput(p.Site, slices.Collect(maps.Keys(p.Site.AntennaTypes))),
		"the walls":         unordered{sorted, walls},
		"the floors":        floors,
		"the target":        p.Site.Target,
		antennaRulesInput:   p.Site.Antennas,
		"the model":         models,
	})
}

// LoadPlan reads plan.json. It returns nil if there is none.
func (p *Project) LoadPlan() (*StoredPlan, error) { return p.loadPlan(PlanFile, "plan") }

// LoadDesign reads design.json. It returns nil if there is none.
func (p *Project) LoadDesign() (*StoredPlan, error) { return p.loadPlan(DesignFile, "evaluate") }

func (p *Project) loadPlan(name, command string) (*StoredPlan, error) {
	var stored StoredPlan
	if found, err := p.readStored(name, command, &stored); !found {
		return nil, err
	}
	basis, err := p.planBasis()
	if err != nil {
		return nil, err
	}
	stored.Acceptance = nil // the stamp does not cover the rules of the test
	stored.Stale = stored.changed(p.planStamp(basis))
	p.judge(&stored, basis)
	p.markGiven(&stored)
	return &stored, nil
}

// StaleWarning says what has changed since the file with that name was written, or is empty if nothing has.
func (s *StoredPlan) StaleWarning(name string) string { return staleWarning(name, s.Stale) }
