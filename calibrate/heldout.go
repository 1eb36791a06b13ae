package calibrate

import (
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/parallel"
)

const (
	// A simpler model wins if its held-out error is within both of these of the best.
	tieShare, tieDB = 0.01, 0.05
	// A model this much worse than the best could win no fold, so it is left out of the nested choice.
	hopelessShare = 0.1
	// In choosing, a gross blunder counts as no more than this.
	grossDB = 30
)

// trial is a model's predictions for rows that it had not seen.
type trial struct {
	name                  string
	levelsDBm, plannedDBm []float64
}

func (v *survey) newTrial(name string) trial {
	return trial{name, make([]float64, len(v.rows)), make([]float64, len(v.rows))}
}

// crossValidate predicts each fold from the others.
func (f *fitter) crossValidate(ctx context.Context, name string, foldOf []int) (trial, error) {
	t := f.newTrial(name)
	return t, parallel.Try(ctx, folds, func(ctx context.Context, fold int) error {
		test := f.those(func(i int) bool { return foldOf[i] == fold })
		if len(test) == 0 {
			return nil
		}
		fit, err := f.fit(ctx, name, f.allBut(func(i int) bool { return foldOf[i] == fold }))
		if err != nil {
			return err
		}
		for _, i := range test {
			t.levelsDBm[i], t.plannedDBm[i] = fit.levelDBm(i), fit.plannedDBm(i)
		}
		return nil
	})
}

// errorDB returns measured minus simulated. For a censored row the truth is at most that.
func (v *survey) errorDB(i int, simulatedDBm float64) float64 {
	return v.rows[i].chainDB - v.rows[i].lossDB - simulatedDBm
}

// rmseDB is over the rows above the noise floor.
func (v *survey) rmseDB(simulatedDBm []float64) float64 {
	squares, heard := 0.0, v.heard()
	for _, i := range heard {
		errorDB := v.errorDB(i, simulatedDBm[i])
		squares += errorDB * errorDB
	}
	return math.Sqrt(squares / float64(len(heard)))
}

// miss is the square by which a prediction counts against its model. Promising a signal that was not heard counts.
func (v *survey) miss(i int, simulatedDBm float64) float64 {
	errorDB := v.errorDB(i, simulatedDBm)
	if v.rows[i].censored {
		errorDB = min(errorDB, 0)
	}
	return min(errorDB*errorDB, grossDB*grossDB)
}

// simplestOfBest returns the index of the first that ties with the least sum of misses over count rows.
func simplestOfBest(misses []float64, count int) int {
	asDB := func(sum float64) float64 { return math.Sqrt(sum / float64(max(count, 1))) }
	bestDB := asDB(slices.Min(misses))
	tiedDB := bestDB + min(tieShare*bestDB, tieDB)
	return max(0, slices.IndexFunc(misses, func(sum float64) bool { return asDB(sum) <= tiedDB }))
}

// choose returns the best trial's name, with predictions that owe nothing to the choice: each fold is predicted by
// the model that wins a cross-validation of the other four (nested cross-validation; Varma and Simon 2006).
func (f *fitter) choose(ctx context.Context, trials []trial, foldOf []int) (trial, error) {
	misses := make([]float64, len(trials))
	for m, t := range trials {
		for i := range f.rows {
			misses[m] += f.miss(i, t.levelsDBm[i])
		}
	}
	winner := trials[simplestOfBest(misses, len(f.heard()))]
	var rivals []trial
	for m, t := range trials {
		if math.Sqrt(misses[m]) <= (1+hopelessShare)*math.Sqrt(slices.Min(misses)) {
			rivals = append(rivals, t)
		}
	}
	if len(rivals) < 2 {
		return winner, nil
	}
	var missesWithout [folds][]float64 // by the fold that is hidden, then by rival
	for _, rival := range rivals {
		sums, err := f.missesWithoutEachFold(ctx, rival.name, foldOf)
		if err != nil {
			return trial{}, err
		}
		for hidden, sum := range sums {
			missesWithout[hidden] = append(missesWithout[hidden], sum)
		}
	}
	honest := f.newTrial(winner.name)
	for hidden, misses := range missesWithout {
		heard := f.those(func(i int) bool { return foldOf[i] != hidden && !f.rows[i].censored })
		best := rivals[simplestOfBest(misses, len(heard))]
		for _, i := range f.those(func(i int) bool { return foldOf[i] == hidden }) {
			honest.levelsDBm[i], honest.plannedDBm[i] = best.levelsDBm[i], best.plannedDBm[i]
		}
	}
	return honest, nil
}

// missesWithoutEachFold hides each fold in turn, and sums what a model misses in a cross-validation of the others.
// A fit that has seen neither of two folds serves twice: it is tested on each while the other is hidden.
func (f *fitter) missesWithoutEachFold(ctx context.Context, name string, foldOf []int) (sums [folds]float64, err error) {
	var pairs [][2]int
	for a := range folds {
		for b := range a {
			pairs = append(pairs, [2]int{a, b})
		}
	}
	var misses [folds][folds]float64 // by the hidden fold, then the tested one
	err = parallel.Try(ctx, len(pairs), func(ctx context.Context, pair int) error {
		a, b := pairs[pair][0], pairs[pair][1]
		fit, err := f.fit(ctx, name, f.allBut(func(i int) bool { return foldOf[i] == a || foldOf[i] == b }))
		if err != nil {
			return err
		}
		for i, fold := range foldOf {
			switch fold {
			case a:
				misses[b][a] += f.miss(i, fit.levelDBm(i))
			case b:
				misses[a][b] += f.miss(i, fit.levelDBm(i))
			}
		}
		return nil
	})
	for hidden := range misses {
		for _, miss := range misses[hidden] {
			sums[hidden] += miss
		}
	}
	return sums, err
}
