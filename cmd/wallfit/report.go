package main

import (
	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/report"
)

func newReportCommand() *cobra.Command {
	var options report.ProjectOptions
	var noiseFloor numberFlag
	var tables tableFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write the report, as an Excel workbook",
		Long: `Writes DIR/report.xlsx: a first page for the client, maps, the plan, and the readings
with their simulated levels and errors as live formulas. It prints as a short report.
With no fit or no plan yet, it has what there is and says what is missing.

The model's verdict is PASS, FAIL or UNPROVEN; the exit status is 0 for all three.
With --survey it validates the present model on a separate walk, without refitting.`,
		Example: `  wallfit report office
  wallfit report office -o client.xlsx --html
  wallfit report office --survey second-walk.csv -o check.xlsx`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			for _, name := range []string{"tx", "source", "floor", "noise-floor", "column", "sheet", "decimal", "encoding", "length-unit"} {
				if cmd.Flags().Changed(name) && options.Survey == "" {
					return usageErrorf("--%s says how to read the file of --survey, which is missing", name)
				}
			}
			if err := checkOutputName(&options.Options); err != nil {
				return err
			}
			p, err := project.Open(args[0])
			if err != nil {
				return err
			}
			options.Import.Table, options.Import.NoiseFloorDBm = tables.options, noiseFloor.value
			written, err := runReport(cmd, p, options)
			if err != nil {
				return err
			}
			warn(cmd, written.Warnings...)
			if asJSON {
				object := reportJSON(written)
				if written.HeldOut != nil {
					object["held_out_rmse_db"] = written.HeldOut.RMSEDB
				}
				return printJSON(cmd, object)
			}
			printReport(cmd, written)
			nextStep(cmd, "open %s", shellWord(written.Files[0]))
			return nil
		},
	}
	addOutputFlags(cmd, &options.Options, "write to this `FILE` instead of DIR/report.xlsx; a name that ends in .html gets the page alone")
	flags := cmd.Flags()
	flags.BoolVar(&asJSON, "json", false, "print the statistics as JSON")
	flags.StringVar(&options.Survey, "survey", "", "validate on the readings of this `FILE`, without refitting")
	flags.StringVar(&options.Import.Tx, "tx", "", "with --survey: the transmitter's `ID`, if the file names none")
	flags.StringVar(&options.Import.Floor, "floor", "", "with --survey: the floor's `NAME`, if the file names none")
	flags.Var(&noiseFloor, "noise-floor", "with --survey: levels at or under this many dBm are below the floor")
	addSourceFlag(cmd, &options.Import)
	tables.register(cmd)
	return cmd
}

// runReport writes a project's report and shows its progress. It prints nothing else: printReport prints the
// result, and its Warnings repeat those of the fit and the plan.
func runReport(cmd *cobra.Command, p *project.Project, options report.ProjectOptions) (*report.Written, error) {
	show, done := newProgress(cmd)
	defer done()
	options.Progress = show
	return report.Write(cmd.Context(), p, options)
}
