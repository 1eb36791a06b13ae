package project

import (
	"context"
	"os"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// An unmeasured model is taken to err by this much at a place, and as a whole.
const assumedSigmaDB, assumedWholeDB = 8, 4

// InstalledSystem returns the antennas that the project expects to be installed: the feed's, else those of the newer
// of the plan and the design, else the site's own. It returns nil if there are none.
func (p *Project) InstalledSystem(ctx context.Context) (*accept.System, error) {
	from, load := "the plan", p.LoadPlan
	if p.isNewer(DesignFile, PlanFile) {
		from, load = "the design", p.LoadDesign
	}
	stored, err := load()
	if err != nil || stored == nil && len(p.Site.Antennas.Installed) == 0 {
		return nil, err
	}
	planning, err := p.Planning()
	if err != nil {
		return nil, err
	}
	if stored == nil {
		from = "the installed antennas"
		stored, err = planning.Evaluate(ctx, nil)
	} else {
		stored, err = planning.Rescored(ctx, stored)
	}
	if err != nil {
		return nil, err
	}
	return planning.systemOf(stored, from), nil
}

func (p *Project) isNewer(name, other string) bool {
	a, errA := os.Stat(p.Path(name))
	b, errB := os.Stat(p.Path(other))
	return errA == nil && (errB != nil || a.ModTime().After(b.ModTime()))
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
	if system, err := p.InstalledSystem(ctx); err != nil {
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
