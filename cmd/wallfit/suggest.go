package main

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

type suggestFlags struct {
	tx         []string
	count      int
	noiseFloor numberFlag
	output     string
	asJSON     bool
}

func newSuggestCommand() *cobra.Command {
	var f suggestFlags
	cmd := &cobra.Command{
		Use:   "suggest DIR",
		Short: "List the points most worth measuring next, as a route",
		Long: `Prints the points that would narrow the fit's intervals most, as CSV in walking order for
walk --route. It works before the first reading, and says when more walking would no
longer help, and when moving the transmitter would.`,
		Example: `  wallfit suggest office --tx T1 > route.csv
  wallfit suggest office --tx T1 --tx T2 --count 40 --noise-floor=-95 -o route.csv`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringArrayVar(&f.tx, "tx", nil, "the `ID` of a transmitter that is on; repeat it for several")
	cmd.Flags().IntVar(&f.count, "count", 20, "how many points, at most 500")
	cmd.Flags().Var(&f.noiseFloor, "noise-floor", "keep to places likely above this, in `dBm` (default: the fit's, else the readings', else -100)")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write the route to this `FILE`")
	cmd.Flags().BoolVar(&f.asJSON, "json", false, "print one JSON object")
	return cmd
}

func (f *suggestFlags) run(cmd *cobra.Command, dir string) error {
	if f.count < 1 {
		return usageErrorf("--count must be 1 or more")
	}
	p, err := openProject(cmd, dir)
	if err != nil {
		return err
	}
	options, err := f.options(p)
	if err != nil {
		return err
	}
	suggestion, err := p.SuggestWith(cmd.Context(), options)
	if err != nil {
		return err
	}
	warn(cmd, suggestion.Warnings...)
	if len(suggestion.Places) == 0 && !suggestion.Enough {
		return errors.New(suggestion.Verdict)
	}
	write := func(w io.Writer) error { return writeRoute(w, suggestion.Places) }
	if f.output != "" {
		err = atomicfile.Stream(f.output, write)
	} else if !f.asJSON {
		err = write(cmd.OutOrStdout())
	}
	if err != nil {
		return err
	}
	if f.asJSON {
		return printJSON(cmd, suggestion)
	}
	cmd.PrintErrf("Points: %d, over about %.0f m, likely above a noise floor of %.4g dBm.\n%s\n", len(suggestion.Places), suggestion.LengthM, suggestion.NoiseFloorDBm, suggestion.Verdict)
	if f.output == "" {
		return nil
	}
	printf(cmd, "Wrote %s\n", f.output)
	if suggestion.Enough {
		nextStep(cmd, "wallfit fit %s", shellWord(dir))
		return nil
	}
	var on strings.Builder
	for _, id := range options.Tx {
		on.WriteString(" --tx " + shellWord(id))
	}
	nextStep(cmd, "wallfit walk %s%s --route %s", shellWord(dir), on.String(), shellWord(f.output))
	return nil
}

func (f *suggestFlags) options(p *project.Project) (options calibrate.SuggestOptions, err error) {
	options = calibrate.SuggestOptions{Count: f.count, NoiseFloorDBm: f.noiseFloor.value}
	if options.Tx, err = (&walkFlags{tx: f.tx}).transmitters(p.Site); err != nil || options.NoiseFloorDBm != nil {
		return options, err
	}
	fit, err := p.LoadFit()
	options.NoiseFloorDBm = cmp.Or(fit, &project.StoredFit{}).NoiseFloorDBm
	return options, err
}

// writeRoute gives the points no names, so that those of a second route cannot repeat the first's.
func writeRoute(w io.Writer, places []site.Place) error {
	out := table.NewWriter(w)
	out.Write("x", "y", "floor")
	for _, place := range places {
		out.Write(table.FormatNumber(place.X), table.FormatNumber(place.Y), place.Floor)
	}
	return out.Flush()
}
