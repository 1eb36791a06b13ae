package calibrate

import (
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/internal/refine"
	"github.com/wallfit/wallfit/internal/base/progress"
)

// contest is the outcome of trying some models on held-out rows.
type contest struct {
	compared []Comparison
	heldOut  trial // under the winner's name

	positions        positions
	newTransmitterDB float64 // of the winner
}

// compete tries each model. A plan's antennas stand where no transmitter did, so a model that is clearly worse than
// multi-wall or refined for held-out positions is out. Of the rest, the best at held-out places wins.
func (f *fitter) compete(ctx context.Context, names []string, split split, say progress.Func) (c contest, err error) {
	c.positions, f.reverse = f.splitByPosition(), f.reverseLinks()
	if slices.Contains(names, Refined) {
		say.Sayf("tracing routes")
		if f.routes, err = refine.New(ctx, f.site, f.readings); err != nil {
			return c, err
		}
	}
	elsewhereDB, bestDB := map[string]float64{}, math.Inf(1)
	trials := make([]trial, len(names))
	for m, name := range names {
		say.Sayf("trying %s", name)
		if c.positions.count >= leastPositions {
			if elsewhereDB[name], err = f.tryElsewhere(ctx, name, c.positions, elsewhereDB[MultiWall]); err != nil {
				return c, err
			}
		}
		if trials[m], err = f.crossValidate(ctx, name, split.foldOf); err != nil {
			return c, err
		}
		// A few positions can favour a model that is blind to walls by luck, so the simpler ones put no other out.
		if name == MultiWall || name == Refined {
			bestDB = min(bestDB, elsewhereDB[name])
		}
		c.compared = append(c.compared, Comparison{Model: name, HeldOutRMSEDB: f.rmseDB(trials[m].levelsDBm), NewTransmitterRMSEDB: elsewhereDB[name]})
	}
	say.Sayf("choosing a model")
	trials = slices.DeleteFunc(trials, func(t trial) bool { return c.positions.clearlyWorse(elsewhereDB[t.name], bestDB) })
	if c.heldOut, err = f.choose(ctx, trials, split.foldOf); err != nil {
		return c, err
	}
	winner := c.heldOut.name
	if c.positions.count > 1 && c.positions.count < leastPositions {
		if elsewhereDB[winner], err = f.elsewhereDB(ctx, winner, c.positions); err != nil {
			return c, err
		}
	}
	hereDB := f.spreadDB([][]int{f.all()}, c.heldOut.plannedDBm, func(*row) bool { return false })
	c.newTransmitterDB = c.positions.newTransmitterDB(hereDB, elsewhereDB[winner])
	return c, nil
}

// tryElsewhere is elsewhereDB. If the refined model does clearly worse there than multi-wall did, it keeps the
// multi-wall constants from then on and adds only its corrections, which serve the test transmitters and harm no plan.
// multiWallDB is 0 if that model was not tried.
func (f *fitter) tryElsewhere(ctx context.Context, name string, p positions, multiWallDB float64) (float64, error) {
	errorDB, err := f.elsewhereDB(ctx, name, p)
	if err != nil || name != Refined || multiWallDB == 0 || !p.clearlyWorse(errorDB, multiWallDB) {
		return errorDB, err
	}
	f.onlyCorrect = true
	return multiWallDB, nil
}
