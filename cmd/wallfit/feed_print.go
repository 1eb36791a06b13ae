package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/project"
)

// feedWarnings lists those of both networks, once each.
func feedWarnings(f *project.StoredFeed) []string {
	if f.Beside == nil {
		return f.Warnings
	}
	return append(slices.DeleteFunc(slices.Clone(f.Beside.Warnings), func(w string) bool { return slices.Contains(f.Warnings, w) }), f.Warnings...)
}

func printFeed(cmd *cobra.Command, f *project.StoredFeed) {
	printTabbed(cmd, deliveredRows(f))
	bill := []string{"\nPart\tQuantity\tCost"}
	for _, item := range f.Bill {
		bill = append(bill, fmt.Sprintf("%s\t%s\t%.2f", item.Part, strings.TrimSuffix(fmt.Sprintf("%g %s", item.Quantity, item.Unit), " "+feed.Each), item.Cost))
	}
	printTabbed(cmd, bill)
	printf(cmd, "\n")
	if f.Beside == nil {
		printTabbed(cmd, feedSummary(f))
	} else {
		printTabbed(cmd, append([]string{"\t" + f.Whose() + "\t" + f.Beside.Whose()}, feedSummary(f, f.Beside)...))
		for _, shortfall := range f.Beside.Shortfalls {
			printf(cmd, "\n%s: %s.", f.Beside.Whose(), shortfall)
		}
	}
	printf(cmd, "\n")
	for b, band := range f.Bands {
		printf(cmd, "Source at %s: %s.\n", band.Name, band.Setting())
		if directions := f.Coverage[b].Directions(); directions != "" {
			printf(cmd, "At %s, %s.\n", band.Name, directions)
		}
	}
	if advice := f.VariableAdvice(); advice != "" {
		printf(cmd, "%s\n", advice)
	}
	if f.PlaceholderPrices {
		printf(cmd, "The prices are placeholders: put your own in a copy of `wallfit feed DIR --catalogue`.\n")
	}
}

func deliveredRows(f *project.StoredFeed) []string {
	rows := []string{"Antenna\tFloor\tx (m)\ty (m)\tPlanned (dBm)\tPort (dBm)\tEIRP (dBm)"}
	for _, band := range f.Bands[1:] {
		rows[0] += "\tEIRP at " + band.Name
	}
	if f.Beside != nil {
		rows[0] += "\t" + f.Beside.Whose()
	}
	for _, a := range f.Antennas {
		row := fmt.Sprintf("%s\t%s\t%.2f\t%.2f\t%.1f\t%.1f", a.ID, a.Floor, a.X, a.Y, a.PlannedDBm, a.PortDBm)
		for _, eirpDBm := range a.EIRPsDBm {
			row += fmt.Sprintf("\t%.1f", eirpDBm)
		}
		if f.Beside != nil {
			if other, fed := f.Beside.Delivered(a.ID); fed {
				row += fmt.Sprintf("\t%.1f", other.EIRPDBm)
			} else {
				row += "\tnot fed"
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// feedSummary returns rows with a column for each network.
func feedSummary(networks ...*project.StoredFeed) (rows []string) {
	row := func(title string, cell func(f *project.StoredFeed) string) {
		for _, f := range networks {
			title += "\t" + cell(f)
		}
		rows = append(rows, title)
	}
	row("Cable", func(f *project.StoredFeed) string { return fmt.Sprintf("%.1f m", f.CableM) })
	row("Cost", func(f *project.StoredFeed) string { return fmt.Sprintf("%.2f", f.Cost) })
	for b, band := range networks[0].Coverage {
		during := ""
		if len(networks[0].Coverage) > 1 {
			during = " at " + band.Name
		}
		row("Source"+during, func(f *project.StoredFeed) string { return fmt.Sprintf("%.1f dBm composite", f.Bands[b].CompositeDBm) })
		row("Coverage"+during, func(f *project.StoredFeed) string { return fmt.Sprintf("%.2f%%", f.Coverage[b].CoveragePercent) })
		if band.Uplink != nil {
			row("Uplink"+during, func(f *project.StoredFeed) string { return fmt.Sprintf("%.2f%%", f.Coverage[b].Uplink.CoveragePercent) })
		}
	}
	row("Target", func(f *project.StoredFeed) string { return f.Verdict.OfTarget() })
	if networks[0].Simulated {
		rows = append(rows, "Model\tfitted to simulated data")
	}
	return rows
}
