package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/project"
)

func newGridCommand() *cobra.Command {
	var options project.GridOptions
	var floor string
	var noPictures bool
	cmd := &cobra.Command{
		Use:   "grid DIR",
		Short: "Lay out the points of the acceptance test",
		Long: `Cuts each floor into cells of about equal area, by the rules under acceptance: in
site.yaml, and prints their test points as a route: a CSV of point, floor, x and y. It
draws the blank grid as grid.png, and as grid.html for the authority to approve.`,
		Example: `  wallfit grid office > points.csv
  wallfit grid office --retest --floor ground`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := openProject(cmd, args[0])
			if err != nil {
				return err
			}
			layout, err := p.Lay(cmd.Context())
			if err != nil {
				return err
			}
			warn(cmd, layout.Warnings...)
			var route []*accept.Cell
			if route, options.Floors, err = chosenRoute(layout, floor, options.Retest); err != nil {
				return err
			}
			if err := accept.WriteRoute(cmd.OutOrStdout(), route); err != nil || noPictures {
				return err
			}
			files, err := p.DrawGrid(cmd.Context(), layout, options)
			switch {
			case err != nil && (options.Output != "" || cmd.Context().Err() != nil):
				return err
			case err != nil:
				warn(cmd, "the grid is not drawn: "+err.Error())
			default:
				cmd.PrintErrf("%s. Wrote %s\n", words.Count(len(route), "point"), words.First(3, files))
			}
			cmd.PrintErrf("\nNext: wallfit walk %s --acceptance NAME --port PORT\n", shellWord(p.Dir))
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&floor, "floor", "", "only the floor with this `NAME`")
	flags.BoolVar(&options.Retest, "retest", false, "the finer grid of a retest")
	flags.StringVarP(&options.Output, "output", "o", "", "name the page and the pictures after this `FILE` (default DIR/grid.html)")
	flags.BoolVar(&noPictures, "no-pictures", false, "print the points, and write nothing")
	return cmd
}

// chosenRoute gives the points of one floor, or of all if none is named.
func chosenRoute(layout *accept.Layout, floor string, retest bool) (route []*accept.Cell, floors []int, err error) {
	if retest && layout.Rules.Retest.AfterFailures == 0 {
		return nil, nil, errors.New("the site's rules allow no retest; give one as retest: under acceptance: in site.yaml")
	}
	named, err := layout.Site.FloorIndex(floor)
	for i, f := range layout.Floors {
		if floor != "" && i != named {
			continue
		}
		if floors = append(floors, i); retest {
			route = append(route, f.RetestRoute()...)
		} else {
			route = append(route, f.Route()...)
		}
	}
	return route, floors, err
}
