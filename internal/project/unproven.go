package project

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// Unproven lists why a fit, which may be nil, was not tested on what the site asks of it. It is empty if it was.
func (p *Project) Unproven(fit *StoredFit) []proof.Reason {
	if fit == nil {
		return []proof.Reason{{Why: "the building has not been measured, so its losses are catalogue values", Next: "walk it and run `wallfit fit`"}}
	}
	var reasons []proof.Reason
	if len(fit.Stale) > 0 {
		reasons = append(reasons, proof.Reason{Why: words.List(fit.Stale) + " changed after the model was fitted", Next: "run `wallfit fit` again"})
	}
	if len(fit.Blunders) > 0 {
		reasons = append(reasons, proof.Reason{Why: "the readings show signs of a mistake in the field", Next: "put right what `wallfit fit` warns of first"})
	}
	bands := p.Site.AllBands()
	for _, band := range bands {
		for _, reason := range unprovenIn(band, fit.InBand(p.Site, band.FrequencyMHz), len(bands) > 1) {
			if !slices.Contains(reasons, reason) {
				reasons = append(reasons, reason)
			}
		}
	}
	return reasons
}

func unprovenIn(band site.Band, fit *calibrate.Result, several bool) (reasons []proof.Reason) {
	if fit.CarriedFromMHz != 0 {
		reasons = append(reasons, proof.Reason{
			Why:  fmt.Sprintf("%s was not measured, so its losses are estimated from those at %g MHz", band.Label(), fit.CarriedFromMHz),
			Next: fmt.Sprintf("walk with a transmitter near %g MHz", band.FrequencyMHz),
		})
	}
	where := ""
	if several {
		where = fmt.Sprintf("at %g MHz ", cmp.Or(fit.CarriedFromMHz, band.FrequencyMHz))
	}
	if fit.CarriedFromMHz == 0 && fit.NewTransmitterRMSEDB > uselessSigmaDB {
		reasons = append(reasons, proof.Reason{
			Why:  fmt.Sprintf("%sthe model misses the readings by %.0f dB, which is more than a building explains", where, fit.NewTransmitterRMSEDB),
			Next: "look for a dead or misplaced transmitter, and withdraw its readings",
		})
	}
	if fit.Evidence == nil {
		return reasons
	}
	if fit.Evidence.Thin != "" {
		reasons = append(reasons, proof.Reason{Why: where + fit.Evidence.Thin, Next: "walk more of the building; `wallfit suggest` says where"})
	}
	if !fit.Evidence.EIRPKnown {
		reasons = append(reasons, proof.Reason{
			Why:  where + "the test transmitter's power is not known on the receiver's scale, so the overall level is assumed",
			Next: "give its eirp_dbm in site.yaml, or take a reference reading in plain sight of it",
		})
	}
	return reasons
}

// A floor's loss is large and far from any catalogue's, so a little of the area is enough to decide whether a target
// is met. For a wall it takes as much as the usual target leaves unserved.
const throughFloorPercent, throughWallPercent = 1, 5

// uselessSigmaDB is half again the largest error that a real building has shown for a new transmitter.
const uselessSigmaDB = 12

// unprovenPlan adds to a model's reasons those that come of how the antennas use it.
func (p *Project) unprovenPlan(ofModel []proof.Reason, plan *planner.Plan) []proof.Reason {
	reasons := slices.Clone(ofModel)
	var leftOut []string
	for i := range p.Site.Floors {
		name := p.Site.Floors[i].Name
		if !slices.ContainsFunc(plan.Areas, func(a planner.Area) bool { return a.Floor == name }) {
			leftOut = append(leftOut, name)
		}
	}
	if len(leftOut) > 0 {
		reasons = append(reasons, proof.Reason{
			Why:  fmt.Sprintf("%s %s had no area to cover, and so no part in the result", words.Plural(len(leftOut), "floor"), words.First(3, leftOut)),
			Next: "draw its walls, or give it an outline",
		})
	}
	if plan.UnwalkedFloorsPercent >= throughFloorPercent {
		reasons = append(reasons, proof.Reason{
			Why:  fmt.Sprintf("%.0f%% of the area is served through more floors than any reading crossed", plan.UnwalkedFloorsPercent),
			Next: "take readings on the floors above and below a test transmitter",
		})
	}
	if plan.UnwalkedWallsPercent >= throughWallPercent {
		reasons = append(reasons, proof.Reason{
			Why:  fmt.Sprintf("%.0f%% of the area is served through a kind of wall that no reading crossed", plan.UnwalkedWallsPercent),
			Next: "take readings behind such a wall",
		})
	}
	return reasons
}

// Verdict says whether the plan meets its target, misses it, or meets it on a model that is unproven.
func (s *StoredPlan) Verdict() proof.Verdict { return proof.Judge(s.TargetMet, s.Reasons) }
