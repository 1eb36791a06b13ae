package main

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/walk"
	"github.com/wallfit/wallfit/internal/walk/meter"
	"github.com/wallfit/wallfit/internal/walk/terminal"
	"github.com/wallfit/wallfit/surveys/site"
)

type walkFlags struct {
	analyser                        analyserFlags
	table                           tableFlags
	test                            acceptanceFlags
	tx                              []string
	route, floor, band              string
	practice                        bool
	samples                         int
	seconds, antennaGain, cableLoss numberFlag
}

func newWalkCommand() *cobra.Command {
	var f walkFlags
	cmd := &cobra.Command{
		Use:   "walk DIR",
		Short: "Take readings in the terminal",
		Long: `Reads each transmitter where you stand. A reading is on disk before it is shown as
saved, and the same command resumes a route. At the prompt:

` + terminal.Keys + "\n" + terminal.ReferenceKeys + `

With --acceptance it reads an installed system as a whole, along the points of
` + "`wallfit grid`" + `. No fit reads those levels. There you can also type:

` + terminal.AcceptanceKeys,
		Example: `  wallfit walk office --port /dev/ttyACM0 --tx T1
  wallfit walk office --port COM3 --tx T1 --tx T2 --route points.csv --cable-loss 1.5
  wallfit walk office --port COM3 --acceptance handover --bandwidth 12.5kHz
  wallfit walk office --practice`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error { return runWalk(cmd, args[0], &f) },
	}
	f.analyser.register(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.tx, "tx", nil, "the `ID` of a transmitter that is on; repeat it for several")
	flags.StringVar(&f.route, "route", "", "step through the points of this `TABLE` of x and y")
	flags.StringVar(&f.floor, "floor", "", "the `NAME` of the floor that you start on (default: the transmitter's)")
	flags.BoolVar(&f.practice, "practice", false, "use the emulator, and keep its simulated readings in DIR/practice")
	flags.IntVar(&f.samples, "samples", meter.DefaultSamples, "sweeps to average in each reading")
	flags.Var(&f.seconds, "seconds", fmt.Sprintf("spread a reading's sweeps over at least this long (default %g)", walk.UsualSamplingTime.Seconds()))
	flags.Var(&f.antennaGain, "antenna-gain", "of the receiving antenna, in `dBi`")
	flags.Var(&f.cableLoss, "cable-loss", "between the receiving antenna and the analyser, in `dB`")
	flags.StringVar(&f.band, "band", "", "read in the site's band with this `NAME` or frequency")
	f.test.register(cmd)
	f.table.register(cmd)
	return cmd
}

func (f *walkFlags) config() (config walk.Config, err error) {
	seconds := f.seconds.or(walk.UsualSamplingTime.Seconds())
	config = walk.Config{
		AntennaGainDBi: f.antennaGain.or(0), CableLossDB: f.cableLoss.or(0),
		Samples: f.samples, Over: time.Duration(seconds * float64(time.Second)),
	}
	switch {
	case f.samples < 1 || f.samples > meter.MaxSamples:
		return config, usageErrorf("--samples must be from 1 to %d", meter.MaxSamples)
	case seconds < 0 || seconds > 600:
		return config, usageErrorf("--seconds must be from 0 to 600")
	case math.Abs(config.AntennaGainDBi) > 60:
		return config, usageErrorf("--antenna-gain must be from -60 to 60 dBi")
	case config.CableLossDB < 0 || config.CableLossDB > 80:
		return config, usageErrorf("--cable-loss must be from 0 to 80 dB; write a loss as a positive number")
	case f.practice && f.analyser.port != "":
		return config, usageErrorf("--practice uses the emulator; leave out either it or --port")
	case f.practice:
		config.Analyser = meter.Config{BandwidthHz: f.analyser.rbw.hz, RecordPath: f.analyser.record}
		return config, nil
	case f.analyser.port == "":
		return config, usageErrorf("--port is missing; `wallfit ports` lists the ports, and --practice needs none")
	}
	config.Analyser, err = f.analyser.config()
	return config, err
}

// transmitters never assumes that several are on: one that is off would be stored as a day of dead spots.
func (f *walkFlags) transmitters(s *site.Site) (ids []string, err error) {
	for _, given := range f.tx {
		if _, err := s.Transmitter(given); err == nil {
			ids = append(ids, given)
		} else {
			ids = append(ids, strings.Split(strings.ReplaceAll(given, ", ", ","), ",")...)
		}
	}
	switch {
	case len(ids) > 0:
		return ids, nil
	case len(s.Transmitters) == 0:
		return nil, fmt.Errorf("site.yaml lists no transmitter; add the one you set up as transmitters: [{id: T1, x: 10, y: 5, eirp_dbm: 0}], or place it with `wallfit serve`")
	case len(s.Transmitters) == 1 || f.practice:
		return []string{s.Transmitters[0].ID}, nil
	}
	return nil, usageErrorf("--tx is missing; name each transmitter that is switched on, such as --tx %s", shellWord(s.Transmitters[0].ID))
}

func (f *walkFlags) dialogue(cmd *cobra.Command, s *site.Site, usualFloor string) (options terminal.Options, err error) {
	floor, err := s.FloorIndex(cmp.Or(f.floor, usualFloor))
	if err != nil {
		return options, err
	}
	options = terminal.Options{Floor: s.Floors[floor].Name, In: cmd.InOrStdin(), Results: cmd.OutOrStdout(), Messages: cmd.ErrOrStderr()}
	if f.route != "" {
		var notes []string
		options.Route, notes, err = walk.ReadRoute(f.route, s, options.Floor, f.table.options)
		warn(cmd, notes...)
	}
	return options, err
}

// start returns the session, and the function that ends it.
func (f *walkFlags) start(cmd *cobra.Command, config walk.Config) (session *walk.Session, stop func(), err error) {
	start := walk.Start
	if f.practice {
		start = walk.StartPractice
	}
	cmd.PrintErrln("Setting up the analyser and measuring the noise floor...")
	session, err = start(cmd.Context(), config)
	return session, func() {
		if err := session.Close(); err != nil {
			warn(cmd, err.Error())
		}
	}, err
}

// A fault in earlier readings can be mended at a desk. It must not cost the day on site.
const stillSaved = "new readings are still saved, but a route starts from its beginning until that is mended"

func runWalk(cmd *cobra.Command, dir string, f *walkFlags) error {
	config, err := f.config()
	if err = cmp.Or(f.test.check(cmd), err); err != nil {
		return err
	}
	p, err := openProject(cmd, dir)
	if err != nil {
		return err
	}
	config.Dir, config.Site, config.Band = dir, p.Site, f.band
	if f.test.name != "" {
		return runAcceptanceWalk(cmd, p, config, f)
	}
	if config.Tx, err = f.transmitters(p.Site); err != nil {
		return err
	}
	first, err := p.Site.Transmitter(config.Tx[0])
	if err != nil {
		return err
	}
	options, err := f.dialogue(cmd, p.Site, first.Floor)
	if err != nil {
		return err
	}
	session, stop, err := f.start(cmd, config)
	if err != nil {
		return err
	}
	defer stop()
	if p, err = project.Open(session.Dir); err != nil {
		return err
	}
	earlier, warnings, err := p.Readings()
	if err != nil {
		warnings = append(warnings, err.Error(), stillSaved)
	}
	warn(cmd, warnings...)
	options.Earlier = earlier
	points, err := terminal.Run(cmd.Context(), session, options)
	if err != nil {
		return err
	}
	printf(cmd, "Points added to %s: %d\n", p.Path("surveys"), points)
	nextStep(cmd, "wallfit fit %s", shellWord(session.Dir))
	return nil
}
