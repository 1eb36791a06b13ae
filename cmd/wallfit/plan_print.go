package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

func printPlan(cmd *cobra.Command, plan *project.StoredPlan) {
	typed := slices.ContainsFunc(plan.Antennas, func(a planner.Antenna) bool { return a.Type != "" })
	rows := []string{"Antenna\tFloor\tx (m)\ty (m)\tEIRP (dBm)"}
	if typed {
		rows[0] += "\tType\tAzimuth"
	}
	for _, a := range plan.Antennas {
		row := fmt.Sprintf("%s\t%s\t%.2f\t%.2f\t%g", a.ID, a.Floor, a.X, a.Y, a.EIRPDBm)
		if a.Type != "" && plan.Site.AntennaTypes[a.Type].Directional() {
			row += fmt.Sprintf("\t%s\t%g°", a.Type, a.AzimuthDeg)
		} else if typed {
			row += "\t" + a.Type + "\t"
		}
		rows = append(rows, row+standingOf(plan.Site, a))
	}
	printTabbed(cmd, rows)
	printf(cmd, "\n")
	printTabbed(cmd, planSummary(plan))
	printUnproven(cmd, plan)
}

// standingOf is a last cell for an antenna that the search did not place.
func standingOf(s *site.Site, a planner.Antenna) string {
	for _, tx := range s.Antennas.Installed {
		if a.Given && tx.ID == a.ID && tx.EIRPDBm != nil && *tx.EIRPDBm != a.EIRPDBm {
			return fmt.Sprintf("\tinstalled, now at %g dBm", *tx.EIRPDBm)
		}
	}
	if a.Installed {
		return "\tinstalled"
	}
	return ""
}

func printUnproven(cmd *cobra.Command, plan *project.StoredPlan) {
	if len(plan.Unproven) > 0 {
		printf(cmd, "\nThese figures are unproven:\n  %s\n", strings.Join(plan.Unproven, "\n  "))
	}
}

// summary is a table with a column for each plan. They must be of one site and model.
type summary struct {
	plans []*project.StoredPlan
	rows  []string
}

// add leaves out a row whose cells are all empty.
func (s *summary) add(title string, cell func(p *project.StoredPlan) string) {
	var cells []string
	for _, plan := range s.plans {
		cells = append(cells, cell(plan))
	}
	if strings.Join(cells, "") != "" {
		s.rows = append(s.rows, title+"\t"+strings.Join(cells, "\t"))
	}
}

func planSummary(plans ...*project.StoredPlan) []string {
	s, first := &summary{plans: plans}, plans[0]
	s.add("Antennas", func(p *project.StoredPlan) string { return fmt.Sprint(len(p.Antennas)) })
	s.add("Not needed", func(p *project.StoredPlan) string { return words.List(p.Spare) })
	s.add("Total power", func(p *project.StoredPlan) string { return fmt.Sprintf("%.4g mW", p.TotalPowerMW()) })
	s.add("Coverage", func(p *project.StoredPlan) string { return fmt.Sprintf("%.2f%% %s", p.CoveragePercent, p.Allowance()) })
	if first.SigmaDB > 0 || first.MarginDB != 0 {
		s.add("Plain coverage", func(p *project.StoredPlan) string { return fmt.Sprintf("%.2f%%", p.PlainCoveragePercent) })
	}
	s.addTargets()
	s.add("Chance of passing", func(p *project.StoredPlan) string {
		if p.Acceptance == nil {
			return ""
		}
		return p.Acceptance.String()
	})
	s.add("Deciding band", func(p *project.StoredPlan) string { return p.DecidingBand })
	s.add("In hand", inHandOf)
	s.add("One fewer", oneFewerOf)
	s.add("Worst point", func(p *project.StoredPlan) string {
		if p.Worst.LevelDBm <= planner.NoSignalDBm {
			return "no signal"
		}
		return fmt.Sprintf("%.1f dBm at (%.1f, %.1f) on %s", p.Worst.LevelDBm, p.Worst.X, p.Worst.Y, p.Worst.Floor)
	})
	s.add("Leakage", leakageOf)
	if first.Simulated {
		return append(s.rows, "Model\t"+first.Model+", fitted to simulated data")
	}
	return append(s.rows, "Model\t"+first.Model)
}

func (s *summary) addTargets() {
	bands := s.plans[0].Bands
	for b, band := range bands {
		for i, a := range band.Areas {
			var names []string
			if len(bands) > 1 {
				names = append(names, band.Name)
			}
			if len(band.Areas) > 1 {
				names = append(names, strings.TrimSuffix(a.Floor+", "+a.Zone, ", "))
			}
			s.add(cmp.Or(strings.Join(names, ", "), "Target"), func(p *project.StoredPlan) string {
				got := p.Bands[b].Areas[i]
				return fmt.Sprintf("%g dBm over %g%%: %s (%.2f%%)", a.TargetLevelDBm, a.TargetPercent, proof.Judge(got.TargetMet, p.Reasons).OfTarget(), got.CoveragePercent)
			})
		}
	}
}

func inHandOf(p *project.StoredPlan) string {
	switch {
	case len(p.Antennas) == 0:
		return ""
	case p.InHandDB < 0:
		return fmt.Sprintf("none: %.1f dB short", -p.InHandDB)
	}
	return fmt.Sprintf("%.1f dB", p.InHandDB)
}

func oneFewerOf(p *project.StoredPlan) string {
	one := p.OneFewer
	if one == nil || one.Antennas == 0 {
		return ""
	}
	text := fmt.Sprintf("%s at full power would cover %.2f%%", words.Count(one.Antennas, "antenna"), one.CoveragePercent)
	if len(p.Areas) > 1 {
		text += " of " + strings.TrimSuffix(one.Floor+", "+one.Zone, ", ")
	}
	if one.Band != "" {
		text += " at " + one.Band
	}
	if one.CoveragePercent >= one.TargetPercent && p.Site.Antennas.Count == nil && p.Method == planner.Joint && p.Acceptance == nil {
		text += ", which is too close to count on"
	}
	return text
}

func leakageOf(p *project.StoredPlan) string {
	l := p.Leakage
	if l == nil {
		return ""
	}
	text := fmt.Sprintf("%.1f dBm, %g m outside at (%.1f, %.1f), from %s", l.LevelDBm, l.DistanceM, l.X, l.Y, l.Antenna)
	if l.Band != "" {
		text += " at " + l.Band
	}
	if l.LimitDBm != nil {
		text += fmt.Sprintf("; at most %g dBm: %s", *l.LimitDBm, proof.Judge(l.TargetMet, p.Reasons).OfTarget())
	}
	return text
}

func printTabbed(cmd *cobra.Command, rows []string) {
	columns := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(columns, strings.Join(rows, "\n"))
	_ = columns.Flush()
}
