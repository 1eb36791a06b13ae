package project

import (
	"context"
	"slices"

	"github.com/wallfit/wallfit/planner"
)

// CurrentPlan is LoadPlan and then Rescored. It returns nil if there is no plan.
func (g *Planning) CurrentPlan(ctx context.Context) (*StoredPlan, error) {
	stored, err := g.project.LoadPlan()
	if stored == nil {
		return nil, err
	}
	return g.Rescored(ctx, stored)
}

// Rescored returns a stale plan or design with the figures that its antennas give as things stand, and any other
// as it is. The result keeps Stale, and is not saved. An error means that the antennas no longer fit the site.
func (g *Planning) Rescored(ctx context.Context, stored *StoredPlan) (*StoredPlan, error) {
	if len(stored.Stale) == 0 && len(stored.Bands) > 0 { // a file of the first release lacks some of the figures
		return g.withChance(ctx, stored)
	}
	current, err := g.Evaluate(ctx, AsGiven(stored.Antennas))
	if err == nil && len(stored.Spare) > 0 {
		isSpare := func(a planner.Antenna) bool { return slices.Contains(stored.Spare, a.ID) }
		current, err = g.Score(ctx, slices.DeleteFunc(current.Antennas, isSpare), nil)
		if err == nil {
			current, err = g.withChance(ctx, current)
		}
	}
	if err != nil {
		return nil, err
	}
	current.Method, current.Seed, current.Swarm, current.Stopped = stored.Method, stored.Seed, stored.Swarm, stored.Stopped
	current.Spare, current.Stale = stored.Spare, stored.Stale
	return current, nil
}

// AsGiven returns the antennas of a scored plan or design without those that the site added, ready to be scored again.
func AsGiven(antennas []planner.Antenna) []planner.Antenna {
	return slices.DeleteFunc(slices.Clone(antennas), func(a planner.Antenna) bool { return a.Installed && !a.Given })
}

// markGiven is for a design.json that does not say which installed antennas it changed. While the site's own list
// is the one that it was scored with, they are those that differ from that list.
func (p *Project) markGiven(stored *StoredPlan) {
	if slices.Contains(stored.Stale, antennaRulesInput) {
		return
	}
	for _, tx := range p.Site.Antennas.Installed {
		at := slices.IndexFunc(stored.Antennas, func(a planner.Antenna) bool { return a.Installed && a.ID == tx.ID })
		if at < 0 {
			continue
		}
		a := &stored.Antennas[at]
		floor, _ := p.Site.FloorIndex(tx.Floor)
		moved := a.Point() != tx.Point() || a.Floor != p.Site.Floors[floor].Name
		a.Given = a.Given || moved || tx.EIRPDBm != nil && a.EIRPDBm != *tx.EIRPDBm
	}
}
