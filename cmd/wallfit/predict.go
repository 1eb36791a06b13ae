package main

import "github.com/spf13/cobra"

func newPredictCommand() *cobra.Command {
	var flags tableFlags
	cmd := &cobra.Command{
		Use:   "predict DIR POINTS.csv",
		Short: "Predict the level at listed points",
		Long: `Prints the rows of a table of tx, x and y (and z and floor, if it has them) as CSV, with
predicted_dbm added: the level at an antenna of 0 dBi. It uses model.json if there is one.
With several bands, a column frequency_mhz or band picks one; without it, each gets a column.`,
		Example: `  wallfit predict office points.csv > predicted.csv`,
		Args:    arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := openProject(cmd, args[0])
			if err != nil {
				return err
			}
			warnings, err := p.Predict(cmd.OutOrStdout(), args[1], flags.options)
			warn(cmd, warnings...)
			return err
		},
	}
	flags.register(cmd)
	return cmd
}
