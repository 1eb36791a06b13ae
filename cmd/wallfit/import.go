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
  file                       a trace saved by a tinySA, RF Explorer, Rigol or Siglent

Importing a table again adds only its new rows. If any table fails, nothing is added.`,
		Example: `  wallfit import office walk.xlsx
  wallfit import office old.csv --tx T1 --column level_dbm="Ch 1" --length-unit ft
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
	tables.register(cmd)
	return cmd
}

func printImportedTable(cmd *cobra.Command, outcome importer.Outcome) {
	if outcome.Added == 0 {
		printf(cmd, "%s: added nothing, as the project already has its %d reading(s)\n", outcome.Path, len(outcome.Readings))
		return
	}
	warn(cmd, outcome.Notes...)
	printf(cmd, "%s: added %d reading(s) as %s\n", outcome.Path, outcome.Added, outcome.File)
	list := func(label string, items ...string) {
		if len(items) > 0 {
			printf(cmd, "  %-13s %s\n", label, strings.Join(items, "; "))
		}
	}
	list("read", "line(s) "+lineRanges(outcome.Readings))
	list("columns", outcome.Columns...)
	list("not used", outcome.Unused...)
	if below := slices.DeleteFunc(slices.Clone(outcome.Readings), func(r surveys.Reading) bool { return !r.BelowFloor }); len(below) > 0 {
		list("below floor", fmt.Sprintf("%d reading(s), on line(s) %s", len(below), lineRanges(below)))
	}
	if len(outcome.Repeated) > 0 {
		list("already there", fmt.Sprintf("%d reading(s), on line(s) %s", len(outcome.Repeated), lineRanges(outcome.Repeated)))
		warn(cmd, "if the new rows of "+outcome.Path+" are corrections, the readings that they correct still stand; remove those from the earlier file in surveys")
	}
	for _, left := range outcome.Left {
		list("left out", left)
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
