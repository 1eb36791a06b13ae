package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/report/book"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// inBand words a band, to follow a figure. With one band there is nothing to say.
func (p *currentPlan) inBand(band planner.BandCoverage) string {
	if len(p.Bands) < 2 {
		return ""
	}
	return " in " + band.Name
}

// eachBand lists a figure for every band.
func (p *currentPlan) eachBand(figure func(planner.BandCoverage) string) string {
	var figures []string
	for _, band := range p.InBands() {
		figures = append(figures, figure(band)+p.inBand(band))
	}
	return words.List(figures)
}

// line is the plan in one sentence. Its targets are the plan's, as a stale plan's may no longer be the site's.
func (p *currentPlan) line() string {
	coverage := p.eachBand(func(band planner.BandCoverage) string {
		if len(band.Areas) == 0 {
			return "nothing"
		}
		floor := band.Areas[0]
		return fmt.Sprintf("%g dBm to %.1f%% of the area (target %g%%)", floor.TargetLevelDBm, roundedDown(band.CoveragePercent), floor.TargetPercent)
	})
	count := len(p.Antennas)
	line := fmt.Sprintf("%s %s predicted to give %s.", words.Count(count, "antenna"), words.Agree(count, "is", "are"), coverage)
	switch {
	case slices.ContainsFunc(p.Areas, func(a planner.Area) bool { return a.Zone != "" }):
		line += " Each floor and zone is judged alone."
	case len(p.Areas) > 1:
		line += " Each floor is judged alone."
	}
	return line
}

// roundedDown keeps 94.96% from showing as a 95.0% that misses its target.
func roundedDown(percent float64) float64 { return math.Floor(percent*10+1e-9) / 10 }

func (l *layout) planSheet() *book.Sheet {
	if l.plan == nil && l.design == nil {
		return nil
	}
	sheet := l.book.NewSheet("Plan", "Plan", 21, 14, 9, 10, 10, 12, 12, 10, 11, 11)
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
	sheet.Heading(title)
	sheet.Add(book.Words("Result").As(book.Strong), book.Words(plan.line()).Over(7), book.Outcome(plan.Verdict().OfTarget()).Over(book.Rest))
	for _, reason := range plan.Reasons {
		sheet.Fact("Unproven", sentence(reason.Why))
	}
	for _, fact := range [][2]string{
		{"Allowance for error", plan.allowanceLine()}, {"In hand", plan.inHandLine()}, {"Band that decides", plan.DecidingBand},
		{"One antenna fewer", plan.oneFewerLine()}, {"Not needed", words.List(plan.Spare)}, {"Total EIRP", plan.powerLine()},
		{"Worst-served point", plan.worstLine()},
	} {
		if fact[1] != "" {
			sheet.Fact(fact[0], fact[1])
		}
	}
	addLeakage(sheet, plan)
	for _, band := range plan.InBands() {
		sheet.Heading(title + ": coverage by floor and zone" + plan.inBand(band))
		addAreas(sheet, band.Areas, plan.Reasons)
	}
	sheet.Heading(title + ": antennas")
	l.addAntennas(sheet, plan.Antennas)
}

func (p *currentPlan) allowanceLine() string {
	switch {
	case p.SigmaDB > 0:
		sigmas := p.eachBand(func(band planner.BandCoverage) string { return fmt.Sprintf("σ = %.1f dB", band.SigmaDB) })
		return "Coverage is the mean chance of service, with " + sigmas + ". Plain coverage takes the predicted levels as exact."
	case p.MarginDB != 0:
		return fmt.Sprintf("A margin of %.1f dB.", p.MarginDB)
	}
	return "None: the model's levels are taken as they are."
}

func (p *currentPlan) inHandLine() string {
	switch {
	case len(p.Bands) == 0 || len(p.Antennas) == 0:
		return ""
	case p.InHandDB < 0 && len(p.Bands) == 1:
		return fmt.Sprintf("None: every level would have to rise by %.1f dB to meet the target.", -p.InHandDB)
	}
	return p.eachBand(func(band planner.BandCoverage) string { return fmt.Sprintf("%.1f dB", band.InHandDB) }) +
		": how far every level could fall before a target is missed."
}

func (p *currentPlan) oneFewerLine() string {
	fewer := p.OneFewer
	if fewer == nil || fewer.Antennas == 0 {
		return ""
	}
	where := cmp.Or(fewer.Zone, fewer.Floor)
	if fewer.Band != "" {
		where += " in " + fewer.Band
	}
	return fmt.Sprintf("With %s at full power, the best found covers %.1f%% of %s.", words.Count(fewer.Antennas, "antenna"), roundedDown(fewer.CoveragePercent), where)
}

func (p *currentPlan) powerLine() string {
	if len(p.Antennas) == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f dBm (%.1f mW)", 10*math.Log10(p.TotalPowerMW()), p.TotalPowerMW())
}

func (p *currentPlan) worstLine() string {
	if len(p.Antennas) == 0 {
		return ""
	}
	return p.eachBand(func(band planner.BandCoverage) string {
		if band.Worst.LevelDBm <= planner.NoSignalDBm {
			return "no signal"
		}
		return strings.TrimSuffix(fmt.Sprintf("%.1f dBm at x %.1f m, y %.1f m on %s", band.Worst.LevelDBm, band.Worst.X, band.Worst.Y, band.Worst.Floor), " on ")
	})
}

func addLeakage(sheet *book.Sheet, plan *currentPlan) {
	leak := plan.Leakage
	if leak == nil {
		return
	}
	line := fmt.Sprintf("At most %.1f dBm at %g m outside the building, from %s", leak.LevelDBm, leak.DistanceM, leak.Antenna)
	if leak.Band != "" {
		line += " in " + leak.Band
	}
	line += fmt.Sprintf(", at x %.1f m, y %.1f m on %s.", leak.X, leak.Y, leak.Floor)
	if leak.LimitDBm == nil {
		sheet.Fact("Leakage", line+" No limit is set.")
		return
	}
	sheet.Add(book.Words("Leakage").As(book.Strong), book.Words(fmt.Sprintf("%s The limit is %g dBm.", line, *leak.LimitDBm)).Over(7),
		book.Outcome(proof.Judge(leak.TargetMet, plan.Reasons).OfTarget()).Over(book.Rest))
}

func addAreas(sheet *book.Sheet, areas []planner.Area, unproven []proof.Reason) {
	titles := book.Titles("Area (m²)", "Target level (dBm)", "Target share", "Coverage", "Plain coverage", "Worst level (dBm)")
	sheet.Header(append(row(book.Words("Floor"), book.Words("Zone")), append(titles, book.Words("Verdict").Over(book.Rest))...)...)
	for _, area := range areas {
		if area.Worst.LevelDBm <= planner.NoSignalDBm {
			area.Worst.LevelDBm = math.NaN()
		}
		sheet.Add(book.Words(area.Floor), book.Words(cmp.Or(area.Zone, "whole floor")), book.Number(area.AreaM2, book.Whole),
			book.Number(area.TargetLevelDBm, book.Tenths), book.Number(area.TargetPercent, book.Percent),
			book.Number(roundedDown(area.CoveragePercent), book.Percent), book.Number(roundedDown(area.PlainCoveragePercent), book.Percent),
			book.Number(area.Worst.LevelDBm, book.Tenths), book.Outcome(proof.Judge(area.TargetMet, unproven).OfTarget()).Over(book.Rest))
	}
}

// addAntennas leaves out the columns of aim and type where no antenna has one.
func (l *layout) addAntennas(sheet *book.Sheet, antennas []planner.Antenna) {
	typed := slices.ContainsFunc(antennas, func(a planner.Antenna) bool { return a.Type != "" })
	titles := append(row(book.Words("Antenna"), book.Words("Floor")), book.Titles("x (m)", "y (m)", "Height (m)", "EIRP (dBm)")...)
	if typed {
		titles = append(append(titles, book.Titles("Azimuth (°)", "Tilt (°)")...), book.Words("Type"))
	}
	sheet.Header(append(titles, book.Words("Status").Over(book.Rest))...)
	for _, a := range antennas {
		cells := row(book.Words(a.ID), book.Words(cmp.Or(a.Floor, l.site.Floors[0].Name)), book.Number(a.X, book.Hundredths), book.Number(a.Y, book.Hundredths),
			book.Number(valueOrNaN(a.Z), book.Hundredths), book.Number(a.EIRPDBm, book.Tenths))
		if antenna, listed := l.site.AntennaTypes[a.Type]; typed && (!listed || !antenna.Directional()) && a.Aim == (site.Aim{Type: a.Type}) {
			cells = append(cells, book.Cell{}, book.Cell{}, book.Words(a.Type))
		} else if typed {
			cells = append(cells, book.Number(a.AzimuthDeg, book.Whole), book.Number(a.TiltDeg, book.Whole), book.Words(a.Type))
		}
		status := "new"
		if a.Installed {
			status = "installed"
		}
		sheet.Add(append(cells, book.Words(status).Over(book.Rest))...)
	}
}
