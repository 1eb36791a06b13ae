package tinysa

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/wallfit/wallfit/instrument/internal/wire"
	"github.com/wallfit/wallfit/internal/base/words"
)

// levelStepDB is what the firmware truncates a level to.
const levelStepDB = 0.5

// output is the levels that a socket can really send. The firmware takes any
// level, sends another if it must, and tells the host nothing.
type output struct {
	// stepsDBm, if set, are the only levels.
	stepsDBm  []float64
	lowestDBm float64
	ceiling   []corner
}

// A corner is a bend in the highest level, which runs straight from one to the next.
type corner struct{ atMHz, levelDBm float64 }

// Each ceiling is the firmware's limit less the loss in its default calibration
// (sa_core.c, set_output_path and perform; the tables are in main.c).
var (
	basicLowOutput = output{lowestDBm: -75, ceiling: []corner{
		{0.1, -9.8}, {0.2, -8.6}, {0.5, -7}, {170, -7}, {200, -7.4}, {300, -10}, {330, -11}, {349, -15.1},
	}}
	// Weaker steps pass through a switch whose loss differs by 5 dB between boards that give the same version.
	basicHighOutput = output{stepsDBm: []float64{-5, -2, 0, 3, 6, 9}}
	zs405Output     = output{lowestDBm: -109, ceiling: []corner{
		{0.1, -19.6}, {0.2, -18.5}, {795, -18.5}, {810, -19.5}, {823, -21.4}, {823.001, -18.5}, {1300, -18.5}, {1390, -19.2},
		{1580, -19.2}, {1700, -18.5}, {2600, -18.5}, {2800, -19.3}, {3200, -19.3}, {3360, -20.4}, {3600, -20.7}, {3720, -20.1},
		{3820, -20.1}, {3990, -19.3}, {4220, -20.3}, {5010, -26.1}, {5400, -25.9},
	}}
	zs406Output = output{lowestDBm: -109, ceiling: []corner{{4500, -18.5}, {4940, -20.6}, {5480, -20.3}}}
	zs407Output = output{lowestDBm: -109, ceiling: []corner{
		{0.1, -19.8}, {0.2, -18.5}, {4000, -18.5}, {4980, -21.3}, {5630, -20.3}, {6480, -23.5}, {7000, -29.3}, {7500, -41},
	}}
)

// check refuses a level that the unit would replace with another.
func (o output) check(name string, frequencyHz, levelDBm float64) error {
	if o.stepsDBm != nil {
		return o.checkStep(name, levelDBm)
	}
	highestDBm := toLevelStep(o.ceilingDBm(frequencyHz))
	nearestDBm := min(max(toLevelStep(levelDBm), o.lowestDBm), highestDBm)
	if levelDBm == nearestDBm {
		return nil
	}
	return wire.LevelOutOfRange(name, levelDBm, nearestDBm, fmt.Sprintf("%g to %g dBm in steps of %g dB", o.lowestDBm, highestDBm, levelStepDB))
}

func (o output) checkStep(name string, levelDBm float64) error {
	if slices.Contains(o.stepsDBm, levelDBm) {
		return nil
	}
	nearestDBm := o.stepsDBm[0]
	var steps []string
	for _, stepDBm := range o.stepsDBm {
		if math.Abs(stepDBm-levelDBm) < math.Abs(nearestDBm-levelDBm) {
			nearestDBm = stepDBm
		}
		steps = append(steps, fmt.Sprint(stepDBm))
	}
	return wire.LevelOutOfRange(name, levelDBm, nearestDBm, "the steps "+words.List(steps)+" dBm")
}

func (o output) ceilingDBm(frequencyHz float64) float64 {
	var atMHz, levelsDBm []float64
	for _, c := range o.ceiling {
		atMHz, levelsDBm = append(atMHz, c.atMHz), append(levelsDBm, c.levelDBm)
	}
	var ceiling interp.PiecewiseLinear
	_ = ceiling.Fit(atMHz, levelsDBm) // it never returns an error
	return ceiling.Predict(frequencyHz / 1e6)
}

func toLevelStep(levelDBm float64) float64 { return math.Round(levelDBm/levelStepDB) * levelStepDB }
