package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/model/bandname"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/internal/walk"
	"github.com/wallfit/wallfit/internal/walk/terminal"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// acceptanceFlags turn a walk into the test of an installed system.
type acceptanceFlags struct {
	name                      string
	frequenciesHz, bandwidths []float64
	peak, retest              bool
}

func (f *acceptanceFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.name, "acceptance", "", "read an installed system on its grid, into acceptance/`NAME`.csv")
	flags.Func("frequency", "with --acceptance: the `frequency` to read, one for each band (default: each of the site's)", func(text string) error {
		var typed frequencyFlag
		err := typed.Set(text)
		f.frequenciesHz = append(f.frequenciesHz, typed.hz)
		return err
	})
	flags.Func("bandwidth", "with --acceptance: the `width` of a live signal, such as 12.5kHz or 9MHz; one, or one for each frequency", func(text string) error {
		const widestHz = 400e6
		var typed frequencyFlag
		if !strings.HasSuffix(strings.ToLower(text), "hz") || typed.Set(text) != nil || typed.hz > widestHz {
			return errors.New("write a bandwidth of up to 400MHz with its unit, such as 12.5kHz or 9MHz")
		}
		f.bandwidths = append(f.bandwidths, typed.hz)
		return nil
	})
	flags.Func("detector", "with --acceptance: `mean` power, or peak for a signal that comes in bursts (default mean)", func(text string) error {
		if f.peak = text == "peak"; !f.peak && text != "mean" {
			return errors.New("write mean or peak")
		}
		return nil
	})
	flags.BoolVar(&f.retest, "retest", false, "with --acceptance: walk the finer grid of each floor that has earned a retest")
}

func (f *acceptanceFlags) check(cmd *cobra.Command) error {
	changed := cmd.Flags().Changed
	if !changed("acceptance") {
		for _, name := range []string{"frequency", "bandwidth", "detector", "retest"} {
			if changed(name) {
				return usageErrorf("--%s needs --acceptance NAME", name)
			}
		}
		return nil
	}
	switch f.name = strings.TrimSuffix(f.name, ".csv"); {
	case changed("tx"):
		return usageErrorf("--acceptance reads the whole system, so it takes no --tx")
	case changed("band") && changed("frequency"):
		return usageErrorf("give either --band or --frequency")
	case f.retest && changed("route"):
		return usageErrorf("--retest has a route of its own; leave out either it or --route")
	}
	if err := surveyfile.CheckTestName(f.name); err != nil {
		return usageErrorf("%w", err)
	}
	return nil
}

func (f *acceptanceFlags) signals(s *site.Site, bandName string) (signals []walk.Signal, err error) {
	bands := s.AllBands()
	if bandName != "" {
		if bands[0], _, err = bandname.Find(s, bandName); err != nil {
			return nil, err
		}
		bands = bands[:1]
	}
	for _, hz := range f.frequenciesHz {
		signals = append(signals, walk.Signal{FrequencyMHz: hz / 1e6})
	}
	for i := 0; len(f.frequenciesHz) == 0 && i < len(bands); i++ {
		signals = append(signals, walk.Signal{FrequencyMHz: bands[i].FrequencyMHz})
	}
	if len(f.bandwidths) > 1 && len(f.bandwidths) != len(signals) {
		return nil, usageErrorf("give one --bandwidth, or one for each of the %d frequencies", len(signals))
	}
	for i := 0; len(f.bandwidths) > 0 && i < len(signals); i++ {
		signals[i].BandwidthHz = f.bandwidths[i%len(f.bandwidths)]
	}
	return signals, nil
}

func runAcceptanceWalk(cmd *cobra.Command, p *project.Project, config walk.Config, f *walkFlags) (err error) {
	config.Acceptance = &walk.Acceptance{Name: f.test.name, Peak: f.test.peak}
	if config.Acceptance.Signals, err = f.test.signals(p.Site, f.band); err != nil {
		return err
	}
	if f.practice {
		if config.Acceptance.Installed, err = p.Practised(cmd.Context()); err != nil {
			return err
		}
	}
	options, err := f.dialogue(cmd, p.Site, "")
	if err != nil {
		return err
	}
	session, stop, err := f.start(cmd, config)
	if err != nil {
		return err
	}
	defer stop()
	test, err := accept.Load(session.Dir, p.Site, f.test.name)
	if err != nil {
		warn(cmd, err.Error(), stillSaved)
		test = &accept.Test{}
	}
	warn(cmd, test.Warnings...)
	if f.route == "" {
		if options.Route, err = f.gridRoute(cmd, p, test); err != nil {
			return err
		}
	}
	onRetest := len(options.Route) > 0 && accept.IsRetest(&surveys.Reading{Point: options.Route[0].Name})
	options.Earlier = slices.DeleteFunc(test.Readings, func(r surveys.Reading) bool { return accept.IsRetest(&r) != onRetest })
	points, err := terminal.Run(cmd.Context(), session, options)
	if err != nil {
		return err
	}
	printf(cmd, "Points added to %s: %d\n", accept.PathOf(session.Dir, f.test.name), points)
	nextStep(cmd, "wallfit accept %s %s", shellWord(session.Dir), shellWord(f.test.name))
	return nil
}

// gridRoute is the grid of the floor named, or of them all. A site with no area yet has none, and is walked freely.
func (f *walkFlags) gridRoute(cmd *cobra.Command, p *project.Project, test *accept.Test) ([]walk.Point, error) {
	layout, err := p.Lay(cmd.Context())
	if err != nil {
		warn(cmd, "there is no grid to follow: "+err.Error())
		return nil, cmd.Context().Err()
	}
	warn(cmd, layout.Warnings...)
	route, _, err := chosenRoute(layout, f.floor, f.test.retest)
	if err == nil && f.test.retest && f.floor == "" {
		if route = layout.Judge(test).RetestRoute(); len(route) == 0 {
			err = errors.New("no floor of this test has earned a retest; `wallfit accept` says how it stands, and --floor walks one regardless")
		}
	}
	return walk.RouteOf(route), err
}
