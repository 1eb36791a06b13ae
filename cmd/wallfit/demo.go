package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/simulate/demo"
	"github.com/wallfit/wallfit/planner"
)

const demoFolder = "wallfit-demo"

func newDemoCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "demo [DIR]",
		Short: "See the whole job on a simulated building, with no hardware",
		Long: `Builds a project folder (` + demoFolder + ` unless you name one), walks it through the real
driver on an emulated analyser, then fits, plans, designs the feed, tests the installed
system and reports. Every level is simulated.
The folder must be new, empty or an earlier demo, which is made afresh.`,
		Example: `  wallfit demo
  wallfit demo "my first demo"`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error { return runDemo(cmd, append(args, demoFolder)[0]) },
	}
}

func runDemo(cmd *cobra.Command, dir string) error {
	printf(cmd, "Everything here is simulated: an invented office of two floors, with wall losses hidden from the fit.\n")
	show, done := newProgress(cmd)
	walked, err := demo.Build(cmd.Context(), dir, func(point, points int) { show(fmt.Sprintf("walking: point %d of %d", point, points)) })
	if done(); err != nil {
		return err
	}
	printHeading(cmd, "Walk")
	printf(cmd, "%d readings at %d points, from an emulated %s\n", walked.Readings, walked.Points, walked.Instrument)
	p, err := openProject(cmd, dir)
	if err != nil {
		return err
	}
	fit, err := runAll(cmd, p, calibrate.Options{Model: calibrate.Auto}, planner.Options{Seed: 1}, func() error { return acceptInDemo(cmd, p) })
	if err != nil {
		return err
	}
	if err := demo.KeepCoveragePicture(p); err != nil {
		return err
	}
	printHeading(cmd, "What was hidden")
	rows := []string{"Wall loss (dB)\tCatalogue\tFitted\tHidden truth"}
	for _, m := range fit.Materials {
		rows = append(rows, fmt.Sprintf("%s\t%9.1f\t%6.1f\t%12.1f", m.Name, m.StartDB, m.LossDB, walked.Truth.WallLossDB[m.Name]))
	}
	printTabbed(cmd, rows)
	nextStep(cmd, "open %s, or see it on the plan: wallfit serve %s", p.Path(project.ReportFile), shellWord(dir))
	return nil
}

func acceptInDemo(cmd *cobra.Command, p *project.Project) error {
	show, done := newProgress(cmd)
	accepted, err := demo.Accept(cmd.Context(), p, show)
	if done(); err != nil {
		return err
	}
	printHeading(cmd, "Acceptance test")
	printAccepted(cmd, accepted)
	return nil
}
