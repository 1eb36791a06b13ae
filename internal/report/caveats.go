package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
)

// caveats lists what a client must know before relying on the verdicts, gravest first. Each is one plain sentence.
func (s *study) caveats() []string {
	all, reasons := s.judgement.failures(), s.judgement.unproven
	if len(all) > 0 && (s.plan != nil || s.design != nil) {
		all = append(all, "the predicted coverage rests on a model that fails its test")
	}
	var lesser []string
	for _, plan := range []*currentPlan{s.plan, s.design} {
		if plan != nil {
			all, reasons = append(all, s.shortfalls(plan)...), slices.Concat(reasons, plan.Reasons)
			lesser = append(lesser, s.planCaveats(plan)...)
		}
	}
	for _, reason := range reasons {
		all = append(all, reason.Why)
	}
	for _, a := range s.annexes {
		all = append(all, a.caveats...)
	}
	var caveats []string
	for _, caveat := range slices.Concat(all, s.surveyCaveats(), lesser) {
		if caveat = sentence(caveat); !slices.Contains(caveats, caveat) {
			caveats = append(caveats, caveat)
		}
	}
	return caveats
}

// mostCaveatsShown leaves room on the first page for its map and chart.
const mostCaveatsShown = 7

func (s *study) firstCaveats() []string {
	caveats := s.caveats()
	if len(caveats) <= mostCaveatsShown {
		return caveats
	}
	const kept = mostCaveatsShown - 1
	return append(caveats[:kept], fmt.Sprintf("The workbook lists %d more caveats under Details.", len(caveats)-kept))
}

// shortfalls names the floors and zones where a plan misses its target, and a leak that is over its limit.
func (s *study) shortfalls(plan *currentPlan) (shortfalls []string) {
	var short []string
	for _, band := range plan.InBands() {
		for _, area := range band.Areas {
			if !area.TargetMet {
				short = append(short, fmt.Sprintf("%s%s (%.1f%% where %g%% is asked)", cmp.Or(area.Zone, area.Floor), plan.inBand(band), roundedDown(area.CoveragePercent), area.TargetPercent))
			}
		}
	}
	if len(short) > 0 {
		shortfalls = append(shortfalls, s.whose(plan)+" falls short in "+words.First(namedAtMost, short))
	}
	if leak := plan.Leakage; leak != nil && leak.LimitDBm != nil && !leak.TargetMet {
		shortfalls = append(shortfalls, fmt.Sprintf("%s leaks %.1f dBm outside the building, where %g dBm is allowed", s.whose(plan), leak.LevelDBm, *leak.LimitDBm))
	}
	return shortfalls
}

func (s *study) whose(plan *currentPlan) string {
	if plan == s.design {
		return "the engineer's design"
	}
	return "the plan"
}

func (s *study) planCaveats(plan *currentPlan) (caveats []string) {
	const worthSayingPercent = 5
	if plan.UnmeasuredPercent >= worthSayingPercent {
		caveats = append(caveats, fmt.Sprintf("%s serves %.0f%% of the area over paths unlike any that were measured, where it is less certain", s.whose(plan), plan.UnmeasuredPercent))
	}
	if plan.OutdoorPercent >= worthSayingPercent {
		caveats = append(caveats, fmt.Sprintf("%s serves %.0f%% of the area through the open air, from another part of the building", s.whose(plan), plan.OutdoorPercent))
	}
	if plan.SigmaDB == 0 && plan.MarginDB <= 0 {
		caveats = append(caveats, s.whose(plan)+" has no margin for the model's error, so the building is likely to get less")
	}
	if plan.Stopped == "interrupted" {
		caveats = append(caveats, "the search for the plan was cut short, so fewer antennas may do")
	}
	return caveats
}

func (s *study) surveyCaveats() (caveats []string) {
	if s.blunders > 0 {
		caveats = append(caveats, fmt.Sprintf("the survey shows signs of %s in the field, such as a wrong position or power, which the engineer should check",
			words.Count(s.blunders, "mistake")))
	}
	if unusable := s.unusable(); unusable > 0 {
		caveats = append(caveats, fmt.Sprintf("%s could not be used, and %s in no figure", words.Count(unusable, "reading"), words.Agree(unusable, "is", "are")))
	}
	if s.site != nil && s.plan == nil && s.design == nil {
		caveats = append(caveats, "no antennas have been planned yet")
	}
	return caveats
}
