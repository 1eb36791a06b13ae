package project

import (
	"context"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// ChanceOfPassing returns a plan's chance in the acceptance test that site.yaml sets.
func (g *Planning) ChanceOfPassing(ctx context.Context, layout *accept.Layout, plan *StoredPlan) (*accept.Chance, error) {
	s := g.project.Site
	chance, err := layout.ChanceOfPassing(ctx, g.systemOf(plan, "the plan"))
	if err != nil {
		return nil, err
	}
	chance.SigmaAssumed = s.Target.SigmaDB == nil && g.basis.bands[0].SigmaDB == 0
	if s.Acceptance != nil && s.Acceptance.PassPercent != nil {
		chance.WantedPercent = *s.Acceptance.PassPercent
	}
	return chance, nil
}

// SearchToPass searches again, for ever higher levels, until a plan has the chance of passing that site.yaml wants.
// first is the plan for the target alone. It returns the likeliest plan found, judged by the site's own target, and
// its chance.
func (g *Planning) SearchToPass(ctx context.Context, layout *accept.Layout, options planner.Options, first *StoredPlan) (best *StoredPlan, chance *accept.Chance, err error) {
	const mostSearches = 4
	best = first
	if chance, err = g.ChanceOfPassing(ctx, layout, best); err != nil {
		return nil, nil, err
	}
	say, raiseDB, reachable := options.Progress, 0.0, first.TargetMet
	for latest, searches := first, 0; chance.Short() && reachable && searches < mostSearches; searches++ {
		shortDB, err := layout.ShortOfChanceDB(ctx, g.systemOf(latest, ""), chance.WantedPercent)
		if err != nil {
			break
		}
		raiseDB = max(raiseDB, latest.InHandDB) + shortDB
		if say != nil {
			options.Progress = func(text string, share float64) {
				say(fmt.Sprintf("%.1f dB higher, to pass the test: %s", raiseDB, text), share)
			}
		}
		var next *accept.Chance
		if latest, reachable, err = g.searchHigher(ctx, options, raiseDB); err == nil {
			next, err = g.ChanceOfPassing(ctx, layout, latest)
		}
		if err != nil && ctx.Err() == nil {
			return nil, nil, err
		} else if err == nil && latest.TargetMet && next.Percent > chance.Percent {
			best, chance = latest, next
		}
		reachable = reachable && err == nil
	}
	if ctx.Err() != nil {
		best.Stopped = "interrupted"
	}
	return best, chance, nil
}

// searchHigher plans for levels that are all higher by raiseDB, and reports whether it reached them.
func (g *Planning) searchHigher(ctx context.Context, options planner.Options, raiseDB float64) (stored *StoredPlan, reached bool, err error) {
	higher, err := planner.NewForBands(raised(g.project.Site, raiseDB), g.basis.bands)
	if err != nil {
		return nil, false, err
	}
	plan, err := higher.Plan(ctx, options)
	if err != nil {
		return nil, false, g.project.inFolder(err)
	}
	if stored, err = g.Score(ctx, plan.Antennas, nil); err != nil {
		return nil, false, err
	}
	stored.Method, stored.Seed, stored.Swarm, stored.Stopped = plan.Method, plan.Seed, plan.Swarm, plan.Stopped
	stored.Spare, stored.Trace = plan.Spare, plan.Trace
	return stored, plan.TargetMet, nil
}

// raised returns a copy of a site that asks for higher levels everywhere.
func raised(s *site.Site, byDB float64) *site.Site {
	raise := func(levelDBm **float64) {
		if *levelDBm != nil {
			*levelDBm = new(**levelDBm + byDB)
		}
	}
	view := *s
	view.Target.LevelDBm += byDB
	view.Bands, view.Floors = slices.Clone(s.Bands), slices.Clone(s.Floors)
	for i := range view.Bands {
		raise(&view.Bands[i].LevelDBm)
	}
	for i := range view.Floors {
		floor := &view.Floors[i]
		floor.Zones = slices.Clone(floor.Zones)
		for z := range floor.Zones {
			raise(&floor.Zones[z].LevelDBm)
		}
	}
	return &view
}
