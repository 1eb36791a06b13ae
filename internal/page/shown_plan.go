package page

import (
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/planner"
)

// shownPlan is a scored plan or design, with a verdict on the whole and on each part.
type shownPlan struct {
	planner.Plan
	Verdict      proof.Verdict `json:"verdict"`
	Unproven     []string      `json:"unproven"`
	Areas        []shownArea   `json:"areas"`
	Bands        []shownBand   `json:"bands"`
	TotalPowerMW float64       `json:"total_power_mw"`
	PassChance   string        `json:"pass_chance"` // in words, if the site sets an acceptance test
	Stale        string        `json:"stale"`       // what has changed since it was scored
}

type shownArea struct {
	planner.Area
	Verdict proof.Verdict `json:"verdict"`
}

type shownBand struct {
	planner.BandCoverage
	Verdict proof.Verdict `json:"verdict"`
	Areas   []shownArea   `json:"areas"`
}

func show(stored *project.StoredPlan) *shownPlan {
	judged := func(areas []planner.Area) (shown []shownArea) {
		for _, area := range areas {
			shown = append(shown, shownArea{area, proof.Judge(area.TargetMet, stored.Reasons)})
		}
		return shown
	}
	shown := &shownPlan{
		Plan: stored.Plan, Verdict: stored.Verdict(), Unproven: proof.Texts(stored.Reasons), Areas: judged(stored.Areas),
		TotalPowerMW: stored.TotalPowerMW(), Stale: words.List(stored.Stale),
	}
	if stored.Acceptance != nil {
		shown.PassChance = stored.Acceptance.String()
	}
	for _, band := range stored.Bands {
		shown.Bands = append(shown.Bands, shownBand{band, proof.Judge(band.TargetMet, stored.Reasons), judged(band.Areas)})
	}
	return shown
}
