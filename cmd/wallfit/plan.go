package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// planFlags are the flags that steer a search.
type planFlags struct {
	options planner.Options
	swarm   planner.Swarm
	retune  bool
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
	if f.retune && cmd.Flags().Changed("method") {
		return options, usageErrorf("--retune moves no antenna, so it takes no --method")
	} else if f.retune {
		options.Method = planner.Retune
	}
	if err := options.Check(); err != nil {
		return options, usageErrorf("%w", err)
	}
	return options, nil
}

func newPlanCommand() *cobra.Command {
	var flags planFlags
	var wanted picturesFlag
	var passChance numberFlag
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
  wallfit plan office --pictures coverage,count
  wallfit plan office --retune`,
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
			if err := wantChance(p.Site, passChance.value); err != nil {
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
	cmd.Flags().BoolVar(&flags.retune, "retune", false, "move nothing: find the least powers for the installed antennas, and those that are not needed")
	cmd.Flags().Var(&passChance, "pass-chance", "plan for this chance of passing the acceptance test, in `percent`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// wantChance stands in for pass_percent in site.yaml, for one run.
func wantChance(s *site.Site, percent *float64) error {
	if percent == nil {
		return nil
	}
	if *percent <= 1 || *percent > 99.5 {
		return usageErrorf("--pass-chance must be a percentage above 1 and up to 99.5, such as 90")
	}
	s.Acceptance = cmp.Or(s.Acceptance, &site.Acceptance{})
	s.Acceptance.PassPercent = percent
	return nil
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

func firstShortfalls(plan *project.StoredPlan) string {
	const most = 2
	if len(plan.Shortfalls) <= most {
		return strings.Join(plan.Shortfalls, "; ")
	}
	return fmt.Sprintf("%s; and %d more, under shortfalls in %s", strings.Join(plan.Shortfalls[:most], "; "), len(plan.Shortfalls)-most, project.PlanFile)
}

func remedyFor(plan *project.StoredPlan) string {
	switch {
	case plan.Method == planner.Retune:
		return "leave out --retune to add antennas, or allow more power in site.yaml"
	case plan.Leakage != nil && plan.Leakage.LimitDBm != nil:
		return "with a limit on leakage, allow a lower min_eirp_dbm or a directional type in site.yaml, retune what is installed, or ask for less"
	}
	return "allow more power, antennas or places for them in site.yaml, or ask for less"
}

// planOutcome returns the error that gives a written plan its exit status, or nil.
func planOutcome(plan *project.StoredPlan) error {
	switch {
	case plan.Stopped == "interrupted":
		return errors.New("stopped early; the best plan so far is written, and a full search may need fewer antennas")
	case !plan.TargetMet:
		return exitError{fmt.Errorf("the target is out of reach: %s. The best plan is written; %s", firstShortfalls(plan), remedyFor(plan)), exitOutOfReach}
	case plan.Acceptance.Short():
		return exitError{fmt.Errorf("a %g%% chance of passing is out of reach. The likeliest plan is written; %s", plan.Acceptance.WantedPercent, remedyFor(plan)), exitOutOfReach}
	}
	return nil
}
