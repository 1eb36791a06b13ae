package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/feed/networktable"
	"github.com/wallfit/wallfit/internal/project"
)

type feedFlags struct {
	network, antennas, output string
	adopt, replan, pictures   bool
	tables                    tableFlags
}

func newFeedCommand() *cobra.Command {
	var flags feedFlags
	var asJSON, listParts bool
	cmd := &cobra.Command{
		Use:   "feed DIR",
		Short: "Choose the cables, splitters and couplers for the plan",
		Long: `Routes cable from the source under feed: in site.yaml to every antenna of the plan, and
chooses the cheapest parts with which the target holds. It writes feed.json, from which
report makes the budget, the bill and the drawings. If the target does not hold, as when
the source is too weak, the best network is written and the exit status is 3.`,
		Example: `  wallfit feed office --pictures
  wallfit feed office --replan
  wallfit feed office --network mine.csv
  wallfit feed office --catalogue > office/parts.csv`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case listParts:
				printf(cmd, "%s", catalogue.UsualTable)
				return nil
			case flags.adopt && flags.network == "":
				return usageErrorf("--adopt needs --network, the table to adopt")
			case flags.replan && flags.network+flags.antennas != "":
				return usageErrorf("--replan changes the antennas, so it cannot go with --network or --antennas")
			}
			p, err := openProject(cmd, args[0])
			if err != nil {
				return err
			}
			f, written, err := runFeed(cmd, p, flags)
			if err != nil {
				return err
			}
			warn(cmd, feedWarnings(f)...)
			if asJSON {
				return errors.Join(printJSON(cmd, f), feedOutcome(p, f, flags))
			}
			printFeed(cmd, f)
			printUnproven(cmd, &project.StoredPlan{Unproven: f.Unproven})
			printf(cmd, "\nWrote %s\n", strings.Join(written, ", "))
			if f.TargetMet {
				nextStep(cmd, "wallfit report %s, which also draws the schematic and the cable runs", shellWord(p.Dir))
			}
			return feedOutcome(p, f, flags)
		},
	}
	set := cmd.Flags()
	set.BoolVar(&flags.replan, "replan", false, "if the plan cannot be fed, plan again with more antennas at lower power")
	set.StringVar(&flags.network, "network", "", "score your own network, from a `table`, beside the designed one")
	set.BoolVar(&flags.adopt, "adopt", false, "make the network given with --network the project's")
	set.StringVar(&flags.antennas, "antennas", "", "feed the antennas of a `table`, as evaluate takes it, and not the plan's")
	set.StringVarP(&flags.output, "output", "o", "", "write the network to a CSV `file`, to change and give to --network")
	set.BoolVar(&flags.pictures, "pictures", false, "draw the schematic and each floor's cable runs")
	set.BoolVar(&listParts, "catalogue", false, "only print the usual catalogue of parts, as a table to edit")
	flags.tables.register(cmd)
	set.BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// runFeed designs the network and writes feed.json, and returns the paths of all that it wrote.
func runFeed(cmd *cobra.Command, p *project.Project, flags feedFlags) (f *project.StoredFeed, written []string, err error) {
	planning, err := p.Planning()
	if err != nil {
		return nil, nil, err
	}
	plan, err := antennasToFeed(cmd, p, planning, flags)
	if err != nil {
		return nil, nil, err
	}
	show, done := newProgress(cmd)
	defer done()
	if f, err = designFeed(cmd.Context(), planning, plan, flags, show); err != nil {
		return nil, nil, err
	}
	if flags.replan && !f.TargetMet {
		again, fed, err := planning.Replan(cmd.Context(), plan, f, show)
		if err == nil && again != nil {
			err = planning.SavePlan(again)
			done()
			cmd.PrintErrf("Planned again: %s in place of %d.\n", words.Count(len(again.Antennas), "antenna"), len(plan.Antennas))
			f, written = fed, []string{p.Path(project.PlanFile)}
		}
		if err != nil {
			return nil, nil, err
		}
	}
	more, err := saveFeed(cmd.Context(), p, planning, f, flags)
	return f, append(written, more...), err
}

func antennasToFeed(cmd *cobra.Command, p *project.Project, planning *project.Planning, flags feedFlags) (*project.StoredPlan, error) {
	if err := planning.CheckFeed(); err != nil {
		return nil, err
	}
	if flags.antennas != "" {
		options := flags.tables.options
		if flags.network != "" {
			options.Columns, options.Sheet = nil, "" // these are about the network's table
		}
		antennas, notes, err := p.ReadAntennas(flags.antennas, options)
		if err != nil {
			return nil, err
		}
		warn(cmd, notes...)
		return planning.Evaluate(cmd.Context(), antennas)
	}
	plan, err := planning.CurrentPlan(cmd.Context())
	switch {
	case err != nil:
		return nil, err
	case plan == nil:
		return nil, fault.At(p.Path(project.PlanFile), 0, "not found, so there is nothing to feed", "run `wallfit plan "+shellWord(p.Dir)+"` first, or give --antennas")
	case len(plan.Stale) > 0:
		warn(cmd, plan.StaleWarning(project.PlanFile)+"; its antennas are fed and scored as things are now")
	}
	return plan, nil
}

func designFeed(ctx context.Context, planning *project.Planning, plan *project.StoredPlan, flags feedFlags, show progress.Func) (*project.StoredFeed, error) {
	if flags.network == "" {
		return planning.FeedExactly(ctx, plan.Antennas, show)
	}
	own, err := planning.ScoreNetwork(ctx, flags.network, flags.tables.options, plan.Antennas)
	if err != nil {
		return nil, err
	}
	kept, err := planning.FeedExactly(ctx, plan.Antennas, show)
	if err != nil {
		return nil, err
	}
	if flags.adopt {
		kept, own = own, kept
	}
	kept.Beside = own
	return kept, nil
}

func saveFeed(ctx context.Context, p *project.Project, planning *project.Planning, f *project.StoredFeed, flags feedFlags) (written []string, err error) {
	written = []string{p.Path(project.FeedFile)}
	if err := planning.SaveFeed(f); err != nil {
		return nil, err
	}
	if flags.output != "" {
		written = append(written, flags.output)
		if err := atomicfile.Stream(flags.output, func(w io.Writer) error { return networktable.Write(w, &f.Result) }); err != nil {
			return nil, err
		}
	}
	// The pictures of an earlier network must not stay to be built from.
	if _, err := os.Stat(p.Path(project.SchematicFile)); err != nil && !flags.pictures {
		return written, nil
	}
	pictures, err := planning.SaveFeedPictures(ctx, f)
	return append(written, pictures...), err
}

// feedOutcome returns the error that gives a written feed its exit status, or nil.
func feedOutcome(p *project.Project, f *project.StoredFeed, flags feedFlags) error {
	if f.TargetMet {
		return nil
	}
	cause, next := strings.Join(f.Shortfalls[:min(2, len(f.Shortfalls))], "; "), []string{}
	switch {
	case f.Table != "":
		next = append(next, "change "+flags.network+", or leave out --adopt")
	case f.ShortDB > 0:
		cause = fmt.Sprintf("the source is %.1f dB too weak for these antennas", f.ShortDB)
		next = append(next, "raise power_dbm by that much", "move the source nearer the middle", "name a thicker trunk_cable")
	case f.Scored.TargetMet:
		next = append(next, "lower the loss with a thicker trunk_cable, as more power does not help the uplink")
	default:
		next = append(next, "allow a higher max_eirp_dbm or more antennas")
	}
	if flags.replan {
		cause += "; no plan at a lower power could be fed either"
	} else if flags.network+flags.antennas == "" {
		next = append(next, "plan for lower powers with `wallfit feed "+shellWord(p.Dir)+" --replan`")
	}
	return exitError{fmt.Errorf("%s. The network is written; %s", cause, strings.Join(next, ", or ")), exitOutOfReach}
}
