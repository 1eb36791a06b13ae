package main

import (
	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/report"
)

func newCompareCommand() *cobra.Command {
	var options report.CompareOptions
	var noiseFloor numberFlag
	var tables tableFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "compare TABLE",
		Short: "Validate simulated levels of any origin against measured ones",
		Long: `Reads a CSV or xlsx table with a measured and a simulated level in each row, prints the
statistics of the error (measured minus simulated), and with -o writes them as a workbook.

Columns named point, tx, floor, x, y, distance, walls and below_floor are used if they
are there: they add tables, a chart and maps.`,
		Example: `  wallfit compare levels.csv -o validation.xlsx
  wallfit compare levels.xlsx --noise-floor=-110 --json`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			if options.HTML && options.Output == "" {
				return usageErrorf("--html needs -o FILE")
			}
			if err := checkOutputName(&options.Options); err != nil {
				return err
			}
			show, done := newProgress(cmd)
			options.Table, options.NoiseFloorDBm, options.Progress = tables.options, noiseFloor.value, show
			written, err := report.Compare(cmd.Context(), args[0], options)
			done()
			if err != nil {
				return err
			}
			warn(cmd, written.Warnings...)
			if asJSON {
				return printJSON(cmd, reportJSON(written))
			}
			printReport(cmd, written)
			if len(written.Files) == 0 {
				nextStep(cmd, "for the workbook, run the same with -o validation.xlsx")
			} else {
				nextStep(cmd, "open %s", shellWord(written.Files[0]))
			}
			return nil
		},
	}
	addOutputFlags(cmd, &options.Options, "write the workbook to this `FILE`; a name that ends in .html gets the page instead")
	cmd.Flags().Var(&noiseFloor, "noise-floor", "measured levels at or under this many dBm are below the floor, and kept out of the statistics")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the statistics as JSON")
	tables.register(cmd)
	return cmd
}
