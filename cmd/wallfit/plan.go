package main

import (
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/planner"
)

// planFlags are the flags that steer a search.
type planFlags struct {
	options planner.Options
	swarm   planner.Swarm
}

func (f *planFlags) register(cmd *cobra.Command) {
	flags, joint, partition := cmd.Flags(), planner.DefaultSwarm(planner.Joint), planner.DefaultSwarm(planner.Partition)
	usual := func(text string, joint, partition any) string {
		return fmt.Sprintf("%s (default %v; partition %v)", text, joint, partition)
	}
	flags.StringVar(&f.options.Method, "method", planner.Joint, "joint, or partition for the published baseline")
	flags.Uint64Var(&f.options.Seed, "seed", 1, "the same seed gives the same plan")
	flags.IntVar(&f.swarm.Particles, "particles", 0, usual("the swarm's size", joint.Particles, partition.Particles))
	flags.Float64Var(&f.swarm.Inertia, "inertia", 0, usual("ω, the share of its velocity that a particle keeps", joint.Inertia, partition.Inertia))
	flags.Float64Var(&f.swarm.C1, "c1", 0, usual("the pull to a particle's own best", joint.C1, partition.C1))
	flags.Float64Var(&f.swarm.C2, "c2", 0, usual("the pull to the swarm's best", joint.C2, partition.C2))
	flags.IntVar(&f.swarm.Iterations, "iterations", 0, usual("the most iterations in one flight", joint.Iterations, partition.Iterations))
	flags.Float64Var(&f.swarm.SpreadM, "spread", 0, usual("end a flight at this spread in metres", joint.SpreadM, partition.SpreadM))
	flags.Float64Var(&f.swarm.GridPerM2, "grid-density", 0, usual("receivers per m² in the search", "by the building", partition.GridPerM2))
}

// parsed returns the options, with the method's own default for each flag that was left out.
func (f *planFlags) parsed(cmd *cobra.Command) (planner.Options, error) {
	swarm := planner.DefaultSwarm(f.options.Method)
	for name, take := range map[string]func(){
		"particles":    func() { swarm.Particles = f.swarm.Particles },
		"inertia":      func() { swarm.Inertia = f.swarm.Inertia },
		"c1":           func() { swarm.C1 = f.swarm.C1 },
		"c2":           func() { swarm.C2 = f.swarm.C2 },
		"iterations":   func() { swarm.Iterations = f.swarm.Iterations },
		"spread":       func() { swarm.SpreadM = f.swarm.SpreadM },
		"grid-density": func() { swarm.GridPerM2 = f.swarm.GridPerM2 },
	} {
		if cmd.Flags().Changed(name) {
			take()
		}
	}
	options := f.options
	options.Swarm = &swarm
	if err := options.Check(); err != nil {
		return options, usageErrorf("%w", err)
	}
	return options, nil
}

func newPlanCommand() *cobra.Command {
	var flags planFlags
	var wanted picturesFlag
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "plan DIR",
		Short: "Place the fewest antennas that meet the target",
		Long: `Finds the fewest antennas, then the least power, that meet the target in site.yaml.
It uses model.json if there is one, and allows for that model's error. It writes
plan.json, and maps with --pictures. Ctrl-C keeps the best plan so far. If the target is
out of reach, the best plan is written and the exit status is 3.`,
		Example: `  wallfit plan office
  wallfit plan office --method partition --seed 7 --json
  wallfit plan office --pictures coverage,count`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := flags.parsed(cmd)
			if err != nil {
				return err
			}
			dir, err := wanted.parse(args)
			if err != nil {
				return err
			}
			options.Trace = wanted.NeedsTrace()
			p, err := openProject(cmd, dir)
			if err != nil {
				return err
			}
			plan, err := runPlan(cmd, p, options)
			if err != nil {
				return err
			}
			warn(cmd, plan.Warnings...)
			pictures, drawErr := wanted.draw(p, plan, options)
			if asJSON {
				if err := printJSON(cmd, plan); err != nil {
					return err
				}
				return errors.Join(planOutcome(plan), drawErr)
			}
			printPlan(cmd, plan)
			printf(cmd, "\nWrote %s\n", strings.Join(append([]string{p.Path(project.PlanFile)}, pictures...), ", "))
			if err := errors.Join(planOutcome(plan), drawErr); err != nil {
				return err
			}
			nextStep(cmd, "wallfit report %s, which also draws the coverage map", shellWord(p.Dir))
			return nil
		},
	}
	flags.register(cmd)
	wanted.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// runPlan searches and writes plan.json. It prints only its progress.
func runPlan(cmd *cobra.Command, p *project.Project, options planner.Options) (*project.StoredPlan, error) {
	planning, err := p.Planning()
	if err != nil {
		return nil, err
	}
	show, done := newProgress(cmd)
	options.Progress = func(text string, _ float64) { show("planning: " + text) }
	defer done()
	return planning.Plan(cmd.Context(), options)
}

// planOutcome returns the error that gives a written plan its exit status, or nil.
func planOutcome(plan *project.StoredPlan) error {
	switch {
	case plan.Stopped == "interrupted":
		return errors.New("stopped early; the best plan so far is written, and a full search may need fewer antennas")
	case !plan.TargetMet:
		return exitError{fmt.Errorf("the target is out of reach: %s. The best plan is written; allow more power, antennas or places for them in site.yaml, or ask for less",
			strings.Join(plan.Shortfalls, "; ")), exitOutOfReach}
	}
	return nil
}

func printPlan(cmd *cobra.Command, plan *project.StoredPlan) {
	rows := []string{"Antenna\tFloor\tx (m)\ty (m)\tEIRP (dBm)"}
	for _, a := range plan.Antennas {
		row := fmt.Sprintf("%s\t%s\t%.2f\t%.2f\t%g", a.ID, a.Floor, a.X, a.Y, a.EIRPDBm)
		if a.Installed {
			row += "\tinstalled"
		}
		rows = append(rows, row)
	}
	printTabbed(cmd, rows)
	printf(cmd, "\n")
	printTabbed(cmd, planSummary(plan))
	printUnproven(cmd, plan)
}

func printUnproven(cmd *cobra.Command, plan *project.StoredPlan) {
	if len(plan.Unproven) > 0 {
		printf(cmd, "\nThese figures are unproven:\n  %s\n", strings.Join(plan.Unproven, "\n  "))
	}
}

// planSummary returns rows with a column for each plan. They must be of one site and model.
func planSummary(plans ...*project.StoredPlan) (rows []string) {
	row := func(title string, cell func(p *project.StoredPlan) string) {
		for _, plan := range plans {
			title += "\t" + cell(plan)
		}
		rows = append(rows, title)
	}
	row("Antennas", func(p *project.StoredPlan) string { return fmt.Sprint(len(p.Antennas)) })
	row("Total power", func(p *project.StoredPlan) string { return fmt.Sprintf("%.4g mW", p.TotalPowerMW()) })
	row("Coverage", func(p *project.StoredPlan) string { return fmt.Sprintf("%.2f%% %s", p.CoveragePercent, p.Allowance()) })
	if plans[0].SigmaDB > 0 || plans[0].MarginDB != 0 {
		row("Plain coverage", func(p *project.StoredPlan) string { return fmt.Sprintf("%.2f%%", p.PlainCoveragePercent) })
	}
	for i, a := range plans[0].Areas {
		title := "Target"
		if len(plans[0].Areas) > 1 {
			title = strings.TrimSuffix(a.Floor+", "+a.Zone, ", ")
		}
		row(title, func(p *project.StoredPlan) string {
			verdict := proof.Judge(p.Areas[i].TargetMet, p.Reasons).OfTarget()
			return fmt.Sprintf("%g dBm over %g%%: %s (%.2f%%)", a.TargetLevelDBm, a.TargetPercent, verdict, p.Areas[i].CoveragePercent)
		})
	}
	row("Worst point", func(p *project.StoredPlan) string {
		if p.Worst.LevelDBm <= planner.NoSignalDBm {
			return "no signal"
		}
		return fmt.Sprintf("%.1f dBm at (%.1f, %.1f) on %s", p.Worst.LevelDBm, p.Worst.X, p.Worst.Y, p.Worst.Floor)
	})
	if model := plans[0].Model; plans[0].Simulated {
		return append(rows, "Model\t"+model+", fitted to simulated data")
	}
	return append(rows, "Model\t"+plans[0].Model)
}

func printTabbed(cmd *cobra.Command, rows []string) {
	columns := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(columns, strings.Join(rows, "\n"))
	_ = columns.Flush()
}
