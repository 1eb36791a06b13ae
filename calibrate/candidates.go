package calibrate

import (
	"context"
	"slices"

	"github.com/wallfit/wallfit/calibrate/internal/refine"
	"github.com/wallfit/wallfit/calibrate/pathloss"
)

// The models, as Options.Model and Result.Model name them.
const (
	Auto         = "auto" // whichever of the others predicts held-out readings best
	OneSlope     = "oneslope"
	DualSlope    = "dualslope"
	MotleyKeenan = "motleykeenan"
	MultiWall    = "multiwall"
	Refined      = "refined"
)

// Models lists the models that can be fitted, simplest first.
func Models() []string { return []string{OneSlope, DualSlope, MotleyKeenan, MultiWall, Refined} }

// With fewer readings than these, held-out errors are too noisy to choose a model by, or to show that the walls
// are all alike or cost nothing.
const leastToChoose, leastToSimplify = 45, 80

// fitted is any model fitted to some of a survey's rows.
type fitted interface {
	// levelDBm predicts a row, and plannedDBm does so as for an antenna that nobody has measured.
	levelDBm(row int) float64
	plannedDBm(row int) float64
	eirpDBm(tx int) float64
	model() (pathloss.Model, error)
}

type refinedFit struct{ *refine.Fit }

func (f refinedFit) levelDBm(row int) float64       { return f.LevelDBm(row) }
func (f refinedFit) plannedDBm(row int) float64     { return f.TrendDBm(row) }
func (f refinedFit) eirpDBm(tx int) float64         { return f.EIRPDBm(tx) }
func (f refinedFit) model() (pathloss.Model, error) { return f.Model() }

// fitter fits any model to any of a survey's rows. It is safe for concurrent use.
type fitter struct {
	*survey
	routes  *refine.Survey // nil unless the refined model is wanted
	reverse map[int]int    // see reverseLinks

	// onlyCorrect keeps the refined model to the multi-wall constants.
	onlyCorrect bool
}

func (f *fitter) fit(ctx context.Context, name string, train []int) (fitted, error) {
	if name != Refined {
		return f.fitLinear(ctx, name, train)
	}
	plain, err := f.fitLinear(ctx, MultiWall, train)
	if err != nil || !slices.ContainsFunc(train, func(i int) bool { return !f.rows[i].censored }) {
		return plain, err
	}
	model, _ := plain.model()
	refit := f.routes.Fit
	if f.onlyCorrect {
		refit = f.routes.Correct
	}
	better, err := refit(ctx, &model, train)
	return refinedFit{better}, err
}

// candidates lists the models to try, simplest first.
func (v *survey) candidates(wanted string) []string {
	if wanted != Auto {
		return []string{wanted}
	}
	if len(v.heard()) < leastToChoose {
		return []string{MultiWall}
	}
	crossed := len(slices.DeleteFunc(v.crossedMaterials(), func(crossed bool) bool { return !crossed }))
	tooSimple := []string{OneSlope, DualSlope, MotleyKeenan}
	if crossed == 0 || len(v.heard()) >= leastToSimplify {
		tooSimple = nil
	}
	// A model that only repeats the multi-wall fit would win the tie, and then plan as if the other walls were not there.
	return slices.DeleteFunc(Models(), func(name string) bool {
		return slices.Contains(tooSimple, name) || name == Refined && !v.placed() ||
			name == MotleyKeenan && crossed < 2 || name == OneSlope && crossed == 0 && len(v.materials) > 0
	})
}
