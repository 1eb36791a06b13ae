package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/project"
)

func newAcceptCommand() *cobra.Command {
	var options project.AcceptOptions
	var tables tableFlags
	var noiseFloor numberFlag
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "accept DIR TABLE",
		Short: "Judge the measured coverage of an installed system",
		Long: `Judges readings on the site's grid, by the rules under acceptance: in site.yaml. TABLE is
the NAME of a walk --acceptance, or any table with x, y and level_dbm. Its columns floor,
frequency_mhz, below_floor, uplink_dbm and voice_quality are used if it has them.

With a plan, it names an antenna or a branch that is dead or weak. It writes the record
as a workbook and a page. The exit status is 3 unless the test passes.`,
		Example: `  wallfit accept office handover
  wallfit accept office levels.csv --previous last-year.csv --json`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := openProject(cmd, args[0])
			if err != nil {
				return err
			}
			show, done := newProgress(cmd)
			options.Table, options.Read.Table, options.Read.NoiseFloorDBm, options.Progress = args[1], tables.options, noiseFloor.value, show
			accepted, recordErr := p.Accept(cmd.Context(), options)
			if done(); accepted == nil {
				return recordErr
			}
			warn(cmd, accepted.Warnings...)
			if !asJSON {
				printAccepted(cmd, accepted)
			} else if err := printJSON(cmd, accepted); err != nil {
				return err
			}
			if err := errors.Join(acceptOutcome(p, accepted.Result), recordErr); err != nil || asJSON || options.NoRecord {
				return err
			}
			nextStep(cmd, "print and sign %s", shellWord(accepted.Files[0]))
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Retest, "retest", "", "the readings of the finer grid, if they are in a `TABLE` of their own")
	flags.StringVar(&options.Previous, "previous", "", "an earlier test's `TABLE`, to stand beside this one in the record")
	flags.StringArrayVar(&options.Bands, "band", nil, "judge only the band with this `NAME` or frequency; may be repeated")
	flags.BoolVar(&options.Design, "design", false, "set the test beside the design that evaluate last scored, and not the feed or the plan")
	flags.StringVar(&options.Read.Floor, "floor", "", "the `NAME` of the floor of rows that give none")
	flags.Var(&noiseFloor, "noise-floor", "levels at or under this many dBm are below the floor")
	flags.StringVarP(&options.Output, "output", "o", "", "name the workbook and the page after this `FILE` (default DIR/acceptance-NAME.xlsx)")
	flags.BoolVar(&options.NoRecord, "no-record", false, "judge, and write nothing")
	flags.BoolVar(&asJSON, "json", false, "print one JSON object")
	tables.register(cmd)
	return cmd
}

func printAccepted(cmd *cobra.Command, accepted *project.Accepted) {
	if accepted.Simulated {
		printf(cmd, "The readings are simulated.\n")
	}
	for _, rule := range accepted.Layout.RulesInWords() {
		printf(cmd, "%-9s %s\n", rule.Subject, rule.Text)
	}
	printf(cmd, "\n")
	for _, f := range accepted.Floors {
		for _, g := range f.Grids() {
			printf(cmd, "%-10s %s: %s\n", g.Verdict, accepted.Title(f, g), g.Why)
		}
	}
	printf(cmd, "\nCovered: %s\nVerdict: %s\n", accepted.Share, strings.ToUpper(string(accepted.Verdict)))
	if accepted.Diagnosis != nil {
		printf(cmd, "\n%s\n", strings.Join(accepted.Diagnosis.Text, "\n"))
	}
	if len(accepted.Files) > 0 {
		printf(cmd, "\nWrote %s\n", words.List(accepted.Files))
	}
}

// acceptOutcome returns the error that gives a judged test its exit status, or nil.
func acceptOutcome(p *project.Project, result *accept.Result) error {
	next := "mend the system, and walk the grid again under a new name"
	switch result.Verdict {
	case proof.Pass:
		return nil
	case accept.Retest:
		return exitError{fmt.Errorf("the test needs its retest; walk it with `wallfit walk %s --acceptance %s --retest`, or take its points from `wallfit grid --retest`",
			shellWord(p.Dir), shellWord(result.Test.Name)), exitOutOfReach}
	case accept.Incomplete:
		if next = "measure or fill in what is missing"; len(result.Bands) > 1 {
			next += ", or judge one band with --band"
		}
		return exitError{fmt.Errorf("the test is incomplete; %s", next), exitOutOfReach}
	}
	return exitError{fmt.Errorf("the test fails; %s", next), exitOutOfReach}
}
