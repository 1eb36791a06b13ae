package main

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/report"
	"github.com/wallfit/wallfit/planner"
)

func newRunCommand() *cobra.Command {
	var fitting fitFlags
	var planning planFlags
	cmd := &cobra.Command{
		Use:   "run DIR",
		Short: "Fit, plan and report in one go",
		Long: `Runs fit, plan and report, and feed before the report if site.yaml has feed:. If the
target is out of reach, the best plan and its workbook are written and the exit status
is 3.`,
		Example: `  wallfit run office
  wallfit run office --model multiwall --noise-floor=-100`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			fitOptions, err := fitting.parsed()
			if err != nil {
				return err
			}
			planOptions, err := planning.parsed(cmd)
			if err != nil {
				return err
			}
			p, err := openProject(cmd, args[0])
			if err != nil {
				return err
			}
			if _, err := runAll(cmd, p, fitOptions, planOptions, nil); err != nil {
				return err
			}
			nextStep(cmd, "open %s", p.Path(project.ReportFile))
			return nil
		},
	}
	fitting.register(cmd)
	planning.register(cmd)
	return cmd
}

// runAll fits, plans, feeds and reports. beforeReport, unless it is nil, may add to what is reported.
func runAll(cmd *cobra.Command, p *project.Project, fitOptions calibrate.Options, planOptions planner.Options, beforeReport func() error) (*project.StoredFit, error) {
	fit, err := runFit(cmd, p, fitOptions)
	if err != nil {
		return nil, err
	}
	printHeading(cmd, "Fit")
	printProjectFit(cmd, p, fit)
	plan, err := runPlan(cmd, p, planOptions)
	if err != nil {
		return nil, err
	}
	warn(cmd, slices.DeleteFunc(slices.Clone(plan.Warnings), func(w string) bool { return slices.Contains(fit.Warnings, w) })...)
	printHeading(cmd, "Plan")
	printPlan(cmd, plan)
	if cmd.Context().Err() != nil {
		return fit, planOutcome(plan)
	}
	var feedErr error
	if p.Site.Feed != nil {
		// A fault in the feed is no reason to withhold the report on the rest.
		if feedErr = feedInRun(cmd, p, plan); cmd.Context().Err() != nil {
			return fit, feedErr
		}
	}
	if beforeReport != nil {
		if err := beforeReport(); err != nil {
			return nil, err
		}
	}
	written, err := runReport(cmd, p, report.ProjectOptions{})
	if err != nil {
		return nil, err
	}
	printHeading(cmd, "Report")
	printReport(cmd, written)
	return fit, cmp.Or(planOutcome(plan), feedErr)
}

func feedInRun(cmd *cobra.Command, p *project.Project, plan *project.StoredPlan) error {
	f, _, err := runFeed(cmd, p, feedFlags{})
	if err != nil {
		return err
	}
	warn(cmd, slices.DeleteFunc(slices.Clone(f.Warnings), func(w string) bool { return slices.Contains(plan.Warnings, w) })...)
	printHeading(cmd, "Feed")
	printFeed(cmd, f)
	return feedOutcome(p, f, feedFlags{})
}

func printHeading(cmd *cobra.Command, title string) { printf(cmd, "\n== %s ==\n", title) }
