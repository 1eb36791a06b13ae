package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/table/importer"
	"github.com/wallfit/wallfit/surveys"
)

func newImportCommand() *cobra.Command {
	var (
		options    importer.Options
		tables     tableFlags
		noiseFloor numberFlag
	)
	cmd := &cobra.Command{
		Use:   "import DIR TABLE...",
		Short: "Add readings from CSV or xlsx tables, or from analyser traces",
		Long: `Adds the readings in each table to the project. A table has the columns x and y, and one of:

  tx and level_dbm           a row for each reading
  a column per transmitter   headed with its id, as in A1, "RSSI A1" or rssi_1
  file                       a trace saved by an analyser, or an rtl_power or hackrf_sweep log

A scanner's or a phone's log tells its sources apart by frequency, channel, PCI, cell or
BSSID. Say which is which transmitter with --source.

Importing a table again adds only its new rows. If any table fails, nothing is added.`,
		Example: `  wallfit import office walk.xlsx
  wallfit import office old.csv --tx T1 --column level_dbm="Ch 1" --length-unit ft
  wallfit import office scan.csv --source T1=PCI:101 --source T2=PCI:207
  wallfit import office traces/positions.csv`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := openProject(cmd, args[0])
			if err != nil {
				return err
			}
			options.Table, options.NoiseFloorDBm = tables.options, noiseFloor.value
			outcomes, err := importer.Import(p.Dir, p.Site, args[1:], options)
			if err != nil {
				return err
			}
			for _, outcome := range outcomes {
				printImportedTable(cmd, outcome)
			}
			nextStep(cmd, "wallfit fit %s", shellWord(p.Dir))
			return nil
		},
	}
	cmd.Flags().StringVar(&options.Tx, "tx", "", "the `id` of the transmitter, for rows that name none")
	cmd.Flags().StringVar(&options.Floor, "floor", "", "the `name` of the floor, for rows that name none")
	cmd.Flags().Var(&noiseFloor, "noise-floor", "in dBm: levels at or under it, and marks such as \"no signal\", are below the floor")
	addSourceFlag(cmd, &options)
	tables.register(cmd)
	return cmd
}

// addSourceFlag is for every command that reads a table through the importer, whose errors name the flag.
func addSourceFlag(cmd *cobra.Command, options *importer.Options) {
	cmd.Flags().StringArrayVar(&options.Sources, "source", nil, "give a transmitter the rows with a value, as `ID=HEADER:VALUE`; may be repeated, and other rows are left out")
}

func printImportedTable(cmd *cobra.Command, outcome importer.Outcome) {
	warn(cmd, outcome.Notes...)
	switch {
	case len(outcome.Readings) == 0:
		printf(cmd, "%s: added nothing, as none of its rows has a level\n", outcome.Path)
	case outcome.Added == 0:
		printf(cmd, "%s: added nothing, as the project already has its %d reading(s)\n", outcome.Path, len(outcome.Readings))
	default:
		printAddedReadings(cmd, outcome)
	}
	for _, left := range outcome.Left {
		printImportDetail(cmd, "left out", left)
	}
}

func printImportDetail(cmd *cobra.Command, label string, items ...string) {
	if len(items) > 0 {
		printf(cmd, "  %-13s %s\n", label, strings.Join(items, "; "))
	}
}

func printAddedReadings(cmd *cobra.Command, outcome importer.Outcome) {
	printf(cmd, "%s: added %d reading(s) as %s\n", outcome.Path, outcome.Added, outcome.File)
	printImportDetail(cmd, "read", "line(s) "+lineRanges(outcome.Readings))
	printImportDetail(cmd, "columns", outcome.Columns...)
	printImportDetail(cmd, "not used", outcome.Unused...)
	if below := slices.DeleteFunc(slices.Clone(outcome.Readings), func(r surveys.Reading) bool { return !r.BelowFloor }); len(below) > 0 {
		printImportDetail(cmd, "below floor", fmt.Sprintf("%d reading(s), on line(s) %s", len(below), lineRanges(below)))
	}
	if len(outcome.Repeated) > 0 {
		printImportDetail(cmd, "already there", fmt.Sprintf("%d reading(s), on line(s) %s", len(outcome.Repeated), lineRanges(outcome.Repeated)))
		warn(cmd, "if the new rows of "+outcome.Path+" are corrections, the readings that they correct still stand; remove those from the earlier file in surveys")
	}
	if outcome.Alike > len(outcome.Readings)/10 {
		warn(cmd, fmt.Sprintf("%d readings of %s equal ones that the project had, and were added as another walk; if they are copies, delete %s", outcome.Alike, outcome.Path, outcome.File))
	}
}

// lineRanges writes the lines of readings, which are in order, as in "2-40, 42".
func lineRanges(readings []surveys.Reading) string {
	const mostShown = 20
	var ranges []string
	for i := 0; i < len(readings); i++ {
		if len(ranges) == mostShown {
			return strings.Join(ranges, ", ") + ", ..."
		}
		first := readings[i].Line
		for i+1 < len(readings) && readings[i+1].Line <= readings[i].Line+1 {
			i++
		}
		text := strconv.Itoa(first)
		if readings[i].Line > first {
			text += "-" + strconv.Itoa(readings[i].Line)
		}
		ranges = append(ranges, text)
	}
	return strings.Join(ranges, ", ")
}
