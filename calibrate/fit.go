// Package calibrate fits a path loss model to readings, and says how far it can be trusted.
//
// Fit takes a walk's readings, and FitPaths a table of distances and wall counts. Result.ForPlanning gives
// what package planner needs. The same input gives the same result on any number of cores.
package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	leastReadings = 5
	// The solver is dense in its unknowns.
	maxMaterials, maxTransmitters = 300, 1000
)

// Options steer a fit. The zero value chooses the model by held-out error.
type Options struct {
	Model string // Auto, or one of Models

	// NoiseFloorDBm, if set, censors the levels at or under it.
	NoiseFloorDBm *float64

	// Progress, if set, is told of each stage in a few words.
	Progress func(text string)
}

// Fit refits the site's model to the readings, band by band. Values that the site pins stay as they are.
// The result describes the site's first band; Result.InBand gives any other.
func Fit(ctx context.Context, s *site.Site, readings []surveys.Reading, options Options) (*Result, error) {
	return fitBands(ctx, s, readings, options)
}

func (v *survey) fitOneBand(ctx context.Context, inputs int, options Options) (*Result, error) {
	result, err := v.fitAndJudge(ctx, inputs, options)
	if err != nil {
		return nil, err
	}
	result.PathLoss.Measured = &v.reach
	result.weigh(v.site, v.readings)
	return result, nil
}

func (v *survey) fitAndJudge(ctx context.Context, inputs int, options Options) (*Result, error) {
	say := progress.Func(options.Progress).Sayf
	wanted := cmp.Or(options.Model, Auto)
	if err := v.check(wanted); err != nil {
		return nil, err
	}
	f, split := &fitter{survey: v}, v.split()
	outcome, err := f.compete(ctx, v.candidates(wanted), split, options.Progress)
	if err != nil {
		return nil, err
	}
	heldOut := outcome.heldOut
	result := &Result{
		HeldOutBy: split.by, Readings: len(v.rows), BelowFloor: len(v.rows) - len(v.heard()), Compared: outcome.compared,
		NewTransmitterRMSEDB: outcome.newTransmitterDB, NewTransmitterMeasured: outcome.positions.count >= leastPositions,
	}
	say("%s, on every reading", heldOut.name)
	plain, err := v.fitLinear(ctx, MultiWall, v.all())
	if err != nil {
		return nil, err
	}
	var chosen fitted = plain
	if heldOut.name != MultiWall {
		if chosen, err = f.fit(ctx, heldOut.name, v.all()); err != nil {
			return nil, err
		}
	}
	outlier := plain.outliers()
	say("working out the intervals")
	if err := result.setModel(plain, chosen, outcome, split); err != nil {
		return nil, err
	}
	result.setRows(v, inputs, chosen, heldOut, outlier)
	say("looking for blunders")
	if result.Blunders, err = v.blunders(ctx); err != nil {
		return nil, err
	}
	result.Warnings = slices.Concat([]string{}, result.Blunders, v.warnings, v.pileUpWarning(), plain.outlierWarning(outlier), result.valueWarnings(), result.modelWarnings())
	return result, ctx.Err()
}

func (v *survey) check(wanted string) error {
	transmitters := map[int]bool{}
	for i := range v.rows {
		transmitters[v.rows[i].tx] = true
	}
	switch heard := len(v.heard()); {
	case wanted != Auto && !slices.Contains(Models(), wanted):
		return fmt.Errorf("there is no model %q; choose %s or one of %s", wanted, Auto, strings.Join(Models(), ", "))
	case wanted == Refined && !v.placed():
		return fmt.Errorf("the %s model needs the positions of readings and walls, and a table of counts has none; choose %s", Refined, MultiWall)
	case heard < leastReadings:
		return TooFewError{heard, len(v.rows) - heard, v.warnings}
	case len(v.materials) > maxMaterials:
		return fmt.Errorf("there are %d materials, and a fit takes at most %d; give like walls one material", len(v.materials), maxMaterials)
	case len(transmitters) > maxTransmitters:
		return fmt.Errorf("the readings are of %d transmitters, and a fit takes at most %d; split the project", len(transmitters), maxTransmitters)
	}
	return nil
}

// TooFewError is the error of a fit that has too few readings above the noise floor.
type TooFewError struct {
	Heard, BelowFloor int
	Warnings          []string // they name any readings that were left out
}

func (e TooFewError) Error() string {
	text := fmt.Sprintf("too few readings to fit: %d above the noise floor, where a fit needs %d, and a good one 50 or more", e.Heard, leastReadings)
	if e.BelowFloor > 0 {
		return text + fmt.Sprintf("; %d more are below the floor, so measure nearer the transmitter, or check the noise floor given", e.BelowFloor)
	}
	return text + "; walk or import more"
}
