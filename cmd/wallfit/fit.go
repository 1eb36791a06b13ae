package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/table/pathtable"
)

// fitFlags are the flags that steer a fit.
type fitFlags struct {
	model      string
	noiseFloor numberFlag
}

func (f *fitFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.model, "model", calibrate.Auto, "auto picks by held-out error among "+strings.Join(calibrate.Models(), ", "))
	cmd.Flags().Var(&f.noiseFloor, "noise-floor", "take levels at or under this, in `dBm`, as below the noise floor")
}

func (f *fitFlags) parsed() (calibrate.Options, error) {
	model := strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(f.model))
	if model != calibrate.Auto && !slices.Contains(calibrate.Models(), model) {
		return calibrate.Options{}, usageErrorf("there is no model %q; choose auto or one of %s", f.model, strings.Join(calibrate.Models(), ", "))
	}
	return calibrate.Options{Model: model, NoiseFloorDBm: f.noiseFloor.value}, nil
}

// pathTableFlags say what a table of paths leaves unsaid.
type pathTableFlags struct {
	table     tableFlags
	frequency frequencyFlag
	eirp      numberFlag
}

func newFitCommand() *cobra.Command {
	var flags fitFlags
	var paths pathTableFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "fit DIR|TABLE",
		Short: "Refit the wall losses to the readings",
		Long: `Fits the exponent and a loss for each material, each with a 95% interval, measures the
error on held-out readings, and writes model.json. Given a TABLE of distances, wall
counts and levels or path losses, it fits that and writes nothing.`,
		Example: `  wallfit fit office
  wallfit fit office --model multiwall --noise-floor=-100 --json
  wallfit fit published.csv --frequency 3.5GHz --eirp 10`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := flags.parsed()
			if err != nil {
				return err
			}
			if info, err := os.Stat(args[0]); err == nil && !info.IsDir() || err != nil && paths.frequency.hz != 0 {
				return paths.fit(cmd, args[0], options, asJSON)
			} else if err == nil && (paths.frequency.hz != 0 || paths.eirp.value != nil) {
				return usageErrorf("--frequency and --eirp are for a table; a project has them in site.yaml")
			}
			p, err := openProject(cmd, args[0])
			if err != nil {
				return err
			}
			fit, err := runFit(cmd, p, options)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd, struct {
					calibrate.Result
					Unproven []string `json:"unproven"`
				}{fit.Result, proof.Texts(p.Unproven(fit))})
			}
			printProjectFit(cmd, p, fit)
			printf(cmd, "\nWrote %s\n", p.Path(project.ModelFile))
			nextStep(cmd, "wallfit plan %s", shellWord(p.Dir))
			return nil
		},
	}
	flags.register(cmd)
	cmd.Flags().Var(&paths.frequency, "frequency", "of a TABLE, such as 3.5GHz")
	cmd.Flags().Var(&paths.eirp, "eirp", "of the transmitter, in `dBm`, if a TABLE holds levels")
	paths.table.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// runFit fits, writes model.json and passes on the warnings. It prints no result.
func runFit(cmd *cobra.Command, p *project.Project, options calibrate.Options) (*project.StoredFit, error) {
	show, done := newProgress(cmd)
	options.Progress = func(text string) { show("fitting: " + text) }
	fit, err := p.Fit(cmd.Context(), options)
	if done(); err != nil {
		return nil, explainTooFew(cmd, err)
	}
	warn(cmd, fit.Warnings...)
	return fit, p.SaveFit(fit)
}

func explainTooFew(cmd *cobra.Command, err error) error {
	if few, ok := errors.AsType[calibrate.TooFewError](err); ok {
		warn(cmd, few.Warnings...)
	}
	return err
}

func (f *pathTableFlags) fit(cmd *cobra.Command, path string, options calibrate.Options, asJSON bool) error {
	if f.frequency.hz == 0 {
		return usageErrorf("%s is a file, so it is fitted as a table of paths, which needs --frequency; for a project, name its folder", path)
	}
	t, err := pathtable.Read(path, f.table.options)
	if err != nil {
		return err
	}
	switch {
	case f.eirp.value == nil && !t.HoldsLosses:
		return usageErrorf("%s holds levels, so it needs the transmitter's --eirp in dBm", path)
	case f.eirp.value == nil && options.NoiseFloorDBm != nil:
		return usageErrorf("%s holds path losses, so --noise-floor needs the transmitter's --eirp in dBm", path)
	}
	result, err := t.Fit(cmd.Context(), f.frequency.mhz(), f.eirp.or(0), options)
	if err != nil {
		return fmt.Errorf("%s: %w", path, explainTooFew(cmd, err))
	}
	warn(cmd, result.Warnings...)
	if asJSON {
		return printJSON(cmd, result)
	}
	printFit(cmd, result)
	nextStep(cmd, "to plan with these losses, put them under materials: in a project's site.yaml")
	return nil
}
