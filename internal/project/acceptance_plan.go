package project

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// An unmeasured model is taken to err by this much at a place, and as a whole.
const assumedSigmaDB, assumedWholeDB = 8, 4

// InstalledSystem returns the antennas that the project expects to be installed: the feed's, else the plan's, else
// the design's, else the site's own. With design set it is the design's. It returns nil if there are none.
func (p *Project) InstalledSystem(ctx context.Context, design bool) (*accept.System, error) {
	fed, feedErr := p.LoadFeed()
	plan, planErr := p.LoadPlan()
	from := "the plan"
	if design || plan == nil && planErr == nil {
		from = "the design"
		plan, planErr = p.LoadDesign()
	}
	if design || fed != nil && p.outgrown(fed) {
		fed, feedErr = nil, nil
	}
	switch err := cmp.Or(feedErr, planErr); {
	case err != nil:
		return nil, err
	case design && plan == nil:
		return nil, errors.New("there is no design; run `wallfit evaluate` on its antennas first")
	case fed == nil && plan == nil && len(p.Site.Antennas.Installed) == 0:
		return nil, nil
	}
	planning, err := p.Planning()
	switch {
	case err != nil:
	case fed != nil:
		return planning.fedSystem(ctx, fed)
	case plan != nil:
		plan, err = planning.Rescored(ctx, plan)
	default:
		from = "the installed antennas"
		plan, err = planning.Evaluate(ctx, nil)
	}
	if err != nil {
		return nil, err
	}
	return planning.systemOf(plan, from), nil
}

// outgrown reports whether a feed is for another plan, or for other bands.
func (p *Project) outgrown(fed *StoredFeed) bool {
	return slices.Contains(fed.Stale, planInput) || len(fed.Bands) != len(p.Site.AllBands())
}

// staleFeedWarnings says what InstalledSystem makes of a stale feed. One that cannot be read is its error.
func (p *Project) staleFeedWarnings() []string {
	fed, _ := p.LoadFeed()
	switch {
	case fed == nil:
	case p.outgrown(fed):
		return []string{cmp.Or(fed.StaleWarning(), FeedFile+" is for other bands") + "; its powers and branches are left out of the comparison, so run `wallfit feed` again"}
	case len(fed.Stale) > 0:
		return []string{fed.StaleWarning() + "; the test is still set beside its powers, so run `wallfit feed` again if they have changed"}
	}
	return nil
}

// fedSystem has the powers that the feed delivers, and its branches.
func (g *Planning) fedSystem(ctx context.Context, fed *StoredFeed) (*accept.System, error) {
	var antennas []planner.Antenna
	for _, a := range fed.Antennas {
		antennas = append(antennas, planner.Antenna{ID: a.ID, Place: a.Place, Aim: a.Aim, EIRPDBm: a.EIRPDBm})
	}
	scored, err := g.Score(ctx, antennas, nil) // which checks that they still fit the site
	if err != nil {
		return nil, err
	}
	system := g.systemOf(scored, "the feed")
	for a, delivered := range fed.Antennas {
		for b := range min(len(system.Bands), len(delivered.EIRPsDBm)) {
			system.Bands[b].Sources[a].EIRPDBm = delivered.EIRPsDBm[b]
		}
	}
	for _, node := range fed.Network {
		if node.Kind != feed.Splitter && node.Kind != feed.Coupler {
			continue
		}
		branch := accept.Branch{ID: node.ID, Name: fmt.Sprintf("%s %s", node.Kind, node.ID)}
		if node.Run != "" {
			branch.Name += " or its cable " + node.Run
		}
		under := fed.Network.AntennasUnder(node.ID)
		for a, id := range system.IDs {
			if slices.Contains(under, id) {
				branch.Antennas = append(branch.Antennas, a)
			}
		}
		system.Branches = append(system.Branches, branch)
	}
	return system, nil
}

func (g *Planning) systemOf(plan *StoredPlan, from string) *accept.System {
	s := g.project.Site
	system := &accept.System{From: from, Unproven: len(plan.Reasons) > 0}
	for _, antenna := range plan.Antennas {
		system.IDs = append(system.IDs, antenna.ID)
	}
	for i, band := range s.AllBands() {
		model := g.basis.bands[i]
		inBand := accept.SystemBand{Predictor: model.Model.On(s.InBand(band)), SigmaDB: model.SigmaDB, Errors: pathloss.UsualErrors()}
		switch {
		case s.Target.SigmaDB != nil:
			inBand.SigmaDB, inBand.Errors.SharedVariance = *s.Target.SigmaDB, 1
		case model.SigmaDB == 0:
			inBand.SigmaDB, inBand.Errors.WholeDB = assumedSigmaDB, assumedWholeDB
		case model.Model.Errors == nil:
			inBand.Errors.SharedVariance = 1
		default:
			inBand.Errors = *model.Model.Errors
		}
		for _, antenna := range plan.Antennas {
			inBand.Sources = append(inBand.Sources, pathloss.Source{Place: antenna.Place, Aim: antenna.Aim, EIRPDBm: antenna.EIRPDBm + band.EIRPOffsetDB})
		}
		system.Bands = append(system.Bands, inBand)
	}
	return system
}

// Practised returns the antennas for a simulated acceptance walk: the InstalledSystem's, or else one at full power
// in the middle of each floor.
func (p *Project) Practised(ctx context.Context) ([]pathloss.Source, error) {
	if system, err := p.InstalledSystem(ctx, false); err != nil {
		return nil, err
	} else if system != nil && len(system.IDs) > 0 {
		return system.Bands[0].Sources, nil
	}
	var sources []pathloss.Source
	steps := p.Site.Antennas.EIRPStepsDBm()
	for _, floor := range p.Site.Floors {
		if low, high, known := floor.Bounds(); known {
			middle := geom.Point(low).Add(geom.Point(high)).Scale(0.5)
			sources = append(sources, pathloss.Source{Place: site.Place{X: middle.X, Y: middle.Y, Floor: floor.Name}, EIRPDBm: steps[len(steps)-1]})
		}
	}
	return sources, nil
}
