package report

import (
	"cmp"
	"fmt"
	"math"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/report/book"
	"github.com/wallfit/wallfit/planner"
)

// planLine is a plan in one sentence.
func (s *study) planLine(plan *currentPlan) string {
	return fmt.Sprintf("%s, with %.1f%% predicted coverage. Target (%s): %s.", words.Count(len(plan.Antennas), "antenna"), roundedDown(plan.CoveragePercent), s.targetOf(plan), plan.Verdict().OfTarget())
}

// roundedDown keeps 94.96% from showing as a 95.0% that misses its target.
func roundedDown(percent float64) float64 { return math.Floor(percent*10+1e-9) / 10 }

// targetOf takes the target from the plan, as a stale plan's may no longer be the site's.
func (s *study) targetOf(plan *currentPlan) string {
	levelDBm, percent, zones := s.site.Target.LevelDBm, s.site.Target.CoveragePercent, ""
	for _, area := range plan.Areas {
		if area.Zone == "" {
			levelDBm, percent = area.TargetLevelDBm, area.TargetPercent
		} else {
			zones = ", and each zone's own"
		}
	}
	return fmt.Sprintf("%g dBm over %g%% of the area%s", levelDBm, percent, zones)
}

func (l *layout) planSheet() *book.Sheet {
	if l.plan == nil && l.design == nil {
		return nil
	}
	sheet := l.book.NewSheet("Plan", "Plan", 24, 20, 14, 14, 12, 13, 13, 14, 14)
	sheet.Note("Coverage here is predicted by the model, not measured.")
	if l.plan != nil {
		l.addPlan(sheet, "The plan", l.plan)
	}
	if l.design != nil {
		l.addPlan(sheet, "The engineer's own design", l.design)
	}
	return sheet
}

func (l *layout) addPlan(sheet *book.Sheet, title string, plan *currentPlan) {
	floorOf := func(name string) string { return cmp.Or(name, l.site.Floors[0].Name) }
	sheet.Heading(title)
	sheet.Fact("Result", l.planLine(plan))
	for _, reason := range plan.Reasons {
		sheet.Fact("Unproven", sentence(reason.Why))
	}
	switch {
	case plan.SigmaDB > 0:
		sheet.Fact("Allowance for error", fmt.Sprintf("Coverage allows for shadowing of σ = %.1f dB; plain coverage does not.", plan.SigmaDB))
	case plan.MarginDB != 0:
		sheet.Fact("Allowance for error", fmt.Sprintf("A margin of %.1f dB.", plan.MarginDB))
	default:
		sheet.Fact("Allowance for error", "None: the model's levels are taken as they are.")
	}
	if len(plan.Antennas) > 0 {
		totalMW := plan.TotalPowerMW()
		sheet.Fact("Total EIRP", fmt.Sprintf("%.1f dBm (%.1f mW)", 10*math.Log10(totalMW), totalMW))
		worst := plan.Worst
		sheet.Fact("Worst-served point", fmt.Sprintf("%.1f dBm at x %.1f m, y %.1f m, on %s", worst.LevelDBm, worst.X, worst.Y, floorOf(worst.Floor)))
	}

	sheet.Heading(title + ": antennas")
	titles := append(row(book.Words("Antenna"), book.Words("Floor")), book.Titles("x (m)", "y (m)", "z (m)", "EIRP (dBm)")...)
	sheet.Header(append(titles, book.Words("Status").Over(book.Rest))...)
	for _, antenna := range plan.Antennas {
		status, heightM := "new", math.NaN()
		if antenna.Installed {
			status = "already installed"
		}
		if antenna.Z != nil {
			heightM = *antenna.Z
		}
		sheet.Add(book.Words(antenna.ID), book.Words(floorOf(antenna.Floor)), book.Number(antenna.X, book.Hundredths), book.Number(antenna.Y, book.Hundredths),
			book.Number(heightM, book.Hundredths), book.Number(antenna.EIRPDBm, book.Tenths), book.Words(status).Over(book.Rest))
	}

	sheet.Heading(title + ": coverage by floor and zone")
	sheet.Header(append(row(book.Words("Floor"), book.Words("Zone")), book.Titles("Area (m²)", "Target level (dBm)", "Target share", "Coverage", "Plain coverage", "Worst level (dBm)", "Verdict")...)...)
	for _, area := range plan.Areas {
		if area.Worst.LevelDBm <= planner.NoSignalDBm {
			area.Worst.LevelDBm = math.NaN()
		}
		sheet.Add(book.Words(area.Floor), book.Words(cmp.Or(area.Zone, "whole floor")), book.Number(area.AreaM2, book.Whole),
			book.Number(area.TargetLevelDBm, book.Tenths), book.Number(area.TargetPercent, book.Percent),
			book.Number(roundedDown(area.CoveragePercent), book.Percent), book.Number(roundedDown(area.PlainCoveragePercent), book.Percent),
			book.Number(area.Worst.LevelDBm, book.Tenths), book.Outcome(proof.Judge(area.TargetMet, plan.Reasons).OfTarget()))
	}
}
