package report

import (
	"context"

	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/render/maps"
)

func (g *gatherer) loadPlans(ctx context.Context) error {
	plan, err := g.project.LoadPlan()
	if err != nil {
		return err
	}
	design, err := g.project.LoadDesign()
	if err != nil {
		return err
	}
	if plan == nil {
		g.missing = append(g.missing, noPlan)
	} else if g.plan, err = g.current(ctx, plan, project.PlanFile, "plan"); err != nil {
		return err
	}
	if design != nil {
		g.design, err = g.current(ctx, design, project.DesignFile, "evaluate")
	}
	return err
}

// current scores the antennas of a stale plan again, so that its figures and its map are of the same model.
func (g *gatherer) current(ctx context.Context, stored *project.StoredPlan, file, command string) (*currentPlan, error) {
	var err error
	if g.planning == nil {
		g.planning, err = g.project.Planning()
	}
	stale, now := stored.StaleWarning(file), stored
	if err == nil {
		now, err = g.planning.Rescored(ctx, stored)
	}
	plan := &currentPlan{StoredPlan: now, drawable: err == nil}
	switch {
	case err != nil && (stale == "" || ctx.Err() != nil):
		return nil, err
	case err != nil:
		g.stale = append(g.stale, stale+". It no longer fits the site, so its figures are the old ones and it has no map; run wallfit "+command+".")
		plan.StoredPlan = stored
		plan.Reasons = []proof.Reason{{Why: "the building has changed since these figures were worked out", Next: "run `wallfit " + command + "` again"}}
	case stale != "":
		g.stale = append(g.stale, stale+". Its antennas are scored here as things now stand; run wallfit "+command+".")
	}
	g.simulated = g.simulated || plan.Simulated
	if file == project.PlanFile {
		g.warn(plan.Shortfalls...)
		g.warn(plan.Warnings...)
	}
	return plan, nil
}

func (g *gatherer) addCoverageMaps(ctx context.Context, base maps.Map) error {
	if len(base.Area.Outline) == 0 {
		return nil
	}
	for _, plan := range []*currentPlan{g.plan, g.design} {
		for band := 0; plan != nil && plan.drawable && band < len(g.site.AllBands()); band++ {
			if err := g.addPlanMaps(ctx, plan, band, base.Floor); err != nil {
				return err
			}
		}
	}
	return nil
}

// addPlanMaps adds a floor's levels in one band, and its chance of service if the plan allows for a σ.
func (g *gatherer) addPlanMaps(ctx context.Context, plan *currentPlan, band, floor int) error {
	name, inBand := g.site.Floors[floor].Name, g.inBand(g.models[band])
	further, whose := plan == g.design && g.plan != nil, g.whose(plan)+inBand
	coverage, _, err := g.planning.BandMaps(ctx, plan.StoredPlan, band, floor)
	if err != nil {
		return err
	}
	coverage.Title = name + ": coverage with " + whose
	p := &picture{caption: "The level of the strongest antenna, as the model predicts it. Hatching marks where it is under the target.", further: further, leads: plan.SigmaDB > 0}
	if plan == g.plan && band == 0 {
		p.saveAs = g.project.PictureFile("coverage", floor)
	}
	// The first page shows the floor with the most antennas.
	if !further && band == 0 && (g.cover == nil || len(coverage.Antennas) > g.coverAntennas) {
		g.cover, g.coverAntennas = p, len(coverage.Antennas)
	}
	if err := g.addMap(*coverage, p); err != nil || plan.SigmaDB == 0 {
		return err
	}
	chance, err := g.planning.ChanceMap(ctx, plan.StoredPlan, band, floor)
	if err != nil {
		return err
	}
	chance.Title = name + ": chance of service with " + whose
	return g.addMap(*chance, &picture{caption: "The chance that each place reaches its target, allowing for the model's error. Its mean is the coverage.", further: further})
}
