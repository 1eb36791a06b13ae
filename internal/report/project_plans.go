package report

import (
	"context"
	"slices"

	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/planner"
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
func (g *gatherer) current(ctx context.Context, stored *project.StoredPlan, file, command string) (*planner.Plan, error) {
	var err error
	if g.planning == nil {
		g.planning, err = g.project.Planning()
	}
	stale, now := stored.StaleWarning(file), stored
	if err == nil && stale != "" {
		now, err = g.planning.Evaluate(ctx, slices.DeleteFunc(slices.Clone(stored.Antennas), func(a planner.Antenna) bool { return a.Installed }))
	}
	switch {
	case err != nil && (stale == "" || ctx.Err() != nil):
		return nil, err
	case err != nil:
		g.stale = append(g.stale, stale+". It no longer fits the site, so its figures are the old ones and it has no map; run wallfit "+command+".")
		now = stored
	case stale != "":
		g.stale = append(g.stale, stale+". Its antennas are scored here as things now stand; run wallfit "+command+".")
		now.Method, now.Seed, now.Swarm = stored.Method, stored.Seed, stored.Swarm
		fallthrough
	default:
		g.drawable = append(g.drawable, now)
	}
	g.simulated = g.simulated || now.Simulated
	if file == project.PlanFile {
		g.warn(now.Shortfalls...)
		g.warn(now.Warnings...)
	}
	return &now.Plan, nil
}

func (g *gatherer) addCoverageMaps(ctx context.Context, base maps.Map) error {
	if len(base.Area.Outline) == 0 {
		return nil
	}
	for _, plan := range g.drawable {
		coverage, _, err := g.planning.PlanMaps(ctx, plan, base.Floor)
		if err != nil {
			return err
		}
		floor, saveAs := g.site.Floors[base.Floor].Name, ""
		coverage.Title = floor + ": coverage of the engineer's own design"
		if &plan.Plan == g.plan {
			coverage.Title, saveAs = floor+": planned coverage", g.project.PictureFile("coverage", base.Floor)
		}
		if err := g.addMap(*coverage, "Coverage: the level of the strongest antenna, as the model predicts it. Hatching marks where it is under the target.", saveAs); err != nil {
			return err
		}
	}
	return nil
}
