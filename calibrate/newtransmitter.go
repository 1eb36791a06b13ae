package calibrate

import (
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/internal/tripod"
	"github.com/wallfit/wallfit/internal/base/stats"
)

// Positions are held out if there are this many, each with a transmitter that was heard this often.
const leastPositions, leastHeardEach = 3, 5

// newTransmitterErrorDB holds out whole positions, with every transmitter that stands there. With too few, it falls
// back on the held-out places without any correction for their own transmitter.
func (f *fitter) newTransmitterErrorDB(ctx context.Context, places trial) (sigmaDB float64, measured bool, err error) {
	tested, foldOf := f.splitByPosition()
	if tested == nil {
		return f.spreadDB([][]int{f.all()}, places.plannedDBm, false), false, nil
	}
	t, err := f.crossValidate(ctx, places.name, foldOf)
	if err != nil {
		return 0, false, err
	}
	return f.spreadDB(tested, t.plannedDBm, true), true, nil
}

// splitByPosition deals the transmitters' positions into folds, and returns the rows of each transmitter that can be
// tested, or nil if the positions are too few. A position that was hardly heard has fold -1, and is always fitted.
func (v *survey) splitByPosition() (tested [][]int, foldOf []int) {
	if !v.placed() {
		return nil, nil
	}
	tripods := tripod.Of(v.site)
	var positions []int
	for tx, rows := range v.rowsByTransmitter(v.all()) {
		if len(v.heardOf(rows)) < leastHeardEach {
			continue
		}
		tested = append(tested, rows)
		if !slices.Contains(positions, tripods[tx]) {
			positions = append(positions, tripods[tx])
		}
	}
	if len(positions) < leastPositions {
		return nil, nil
	}
	foldOf = make([]int, len(v.rows))
	for i, r := range v.rows {
		foldOf[i] = slices.Index(positions, tripods[r.tx]) % folds
	}
	return tested, foldOf
}

// heardOf returns those of some rows that are above the noise floor.
func (v *survey) heardOf(rows []int) []int {
	return slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return v.rows[i].censored })
}

// spreadDB is the RMS error with each censored row at what it is expected to have been, as leaving those out would
// drop the worst overestimates. With recentre, a group whose EIRP is unknown loses its mean error.
func (v *survey) spreadDB(groups [][]int, simulatedDBm []float64, recentre bool) float64 {
	const rounds, startDB, leastDB = 60, 10.0, 0.01
	sigmaDB, offsetsDB := startDB, make([]float64, len(groups))
	for range rounds {
		squares, count := 0.0, 0
		for g, group := range groups {
			sumDB, heard := 0.0, 0
			for _, i := range group {
				errorDB := v.errorDB(i, simulatedDBm[i]) - offsetsDB[g]
				if !v.rows[i].censored {
					sumDB += errorDB
					squares += errorDB * errorDB
					heard++
					continue
				}
				z := -errorDB / sigmaDB
				beyond := stats.InverseMills(z)
				sumDB -= sigmaDB * beyond
				squares += sigmaDB * sigmaDB * (1 + z*beyond)
			}
			count += len(group)
			if recentre && v.eirpUnknown(&v.rows[group[0]]) {
				offsetsDB[g] += sumDB / float64(len(group)+heard) * 2 // beyond the EM step, which crawls when few were heard
			}
		}
		sigmaDB = max(math.Sqrt(squares/float64(max(count, 1))), leastDB)
	}
	return sigmaDB
}
