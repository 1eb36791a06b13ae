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
		if plan == nil || !plan.drawable {
			continue
		}
		coverage, _, err := g.planning.PlanMaps(ctx, plan.StoredPlan, base.Floor)
		if err != nil {
			return err
		}
		floor, saveAs := g.site.Floors[base.Floor].Name, ""
		coverage.Title = floor + ": coverage of the engineer's own design"
		if plan == g.plan {
			coverage.Title, saveAs = floor+": planned coverage", g.project.PictureFile("coverage", base.Floor)
		}
		p := &picture{caption: "Coverage: the level of the strongest antenna, as the model predicts it. Hatching marks where it is under the target.", saveAs: saveAs}
		p.further = plan == g.design && g.plan != nil
		if g.cover == nil {
			g.cover = p
		}
		if err := g.addMap(*coverage, p); err != nil {
			return err
		}
	}
	return nil
}
