package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/project"
)

func newMaterialsCommand() *cobra.Command {
	var output, from string
	var flags tableFlags
	cmd := &cobra.Command{
		Use:   "materials DIR",
		Short: "Save a project's fitted losses, or start from another job's",
		Long: `Prints, as CSV, each loss that the walk measured, with its frequency and uncertainty.
With --from, it makes such losses this project's starting values, in site.yaml.`,
		Example: `  wallfit materials office -o our-walls.csv
  wallfit materials annexe --from our-walls.csv`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			if from != "" && output != "" {
				return usageErrorf("-o saves this project's losses and --from sets them; give one of the two")
			}
			p, err := openProject(cmd, args[0])
			if err != nil {
				return err
			}
			if from != "" {
				return startFromLosses(cmd, p, from, flags)
			}
			return saveLosses(cmd, p, output)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the losses to this `FILE`")
	cmd.Flags().StringVar(&from, "from", "", "start from the losses in this `FILE`, or from another project's folder")
	flags.register(cmd)
	return cmd
}

func saveLosses(cmd *cobra.Command, p *project.Project, output string) error {
	losses, warnings, err := p.FittedLosses()
	warn(cmd, warnings...)
	if err != nil {
		return err
	}
	if output == "" {
		return project.WriteLosses(cmd.OutOrStdout(), losses)
	}
	if err := atomicfile.Stream(output, func(w io.Writer) error { return project.WriteLosses(w, losses) }); err != nil {
		return err
	}
	printf(cmd, "Wrote %s\n", output)
	nextStep(cmd, "wallfit materials OTHER-DIR --from %s", shellWord(output))
	return nil
}

func startFromLosses(cmd *cobra.Command, p *project.Project, from string, flags tableFlags) error {
	losses, warnings, err := project.ReadLosses(from, flags.options)
	warn(cmd, warnings...)
	if err != nil {
		return err
	}
	set, err := p.StartFrom(losses)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(set, func(l project.SavedLoss) bool { return l.Simulated }) {
		warn(cmd, "these losses were fitted to simulated readings, and say nothing of a real building")
	}
	rows := []string{fmt.Sprintf("Starting loss at %g MHz\tdB", p.Site.FrequencyMHz)}
	for _, l := range set {
		rows = append(rows, fmt.Sprintf("%s\t%4.1f ± %.1f", l.Material, l.LossDB, l.UncertaintyDB))
	}
	printTabbed(cmd, rows)
	printf(cmd, "\nWrote %s\n", p.Path("site.yaml"))
	nextStep(cmd, "wallfit plan %s, which is unproven until you walk this building too", shellWord(p.Dir))
	return nil
}
