package calibrate

import (
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/internal/tripod"
	"github.com/wallfit/wallfit/internal/base/stats"
)

const (
	// A transmitter is tested only if it was heard this often.
	leastHeardEach = 5
	// With fewer positions than this, holding them out is too noisy to choose a model by, or to stand alone as its error.
	leastPositions = 3

	// Two models' errors for new transmitters differ by about this share through chance, over the root of the positions.
	chanceShare = 0.1

	// In real buildings, the error for a new transmitter is about this many times what one test transmitter shows at
	// held-out places. docs/method/errors.md has the evidence.
	loneInflation = 1.3
)

// positions is the places where the transmitters stood, dealt into folds.
type positions struct {
	count  int     // that were heard well enough to test
	tested [][]int // the rows of each transmitter that was
	foldOf []int   // by row; -1, which is always fitted, for a position that was hardly heard

	known int // how many of them have a transmitter of known EIRP
}

func (v *survey) splitByPosition() (p positions) {
	if !v.placed() {
		return p
	}
	tripods := tripod.Of(v.site)
	var heard []int
	known := map[int]bool{}
	for tx, rows := range v.rowsByTransmitter(v.all()) {
		if len(v.heardOf(rows)) < leastHeardEach {
			continue
		}
		p.tested = append(p.tested, rows)
		if v.site.Transmitters[tx].EIRPDBm != nil {
			known[tripods[tx]] = true
		}
		if !slices.Contains(heard, tripods[tx]) {
			heard = append(heard, tripods[tx])
		}
	}
	p.count, p.known, p.foldOf = len(heard), len(known), make([]int, len(v.rows))
	for i, r := range v.rows {
		p.foldOf[i] = slices.Index(heard, tripods[r.tx]) % folds
	}
	return p
}

// heardOf returns those of some rows that are above the noise floor.
func (v *survey) heardOf(rows []int) []int {
	return slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return v.rows[i].censored })
}

// elsewhereDB returns a model's error for transmitters at positions that it has not seen.
func (f *fitter) elsewhereDB(ctx context.Context, name string, p positions) (float64, error) {
	t, err := f.crossValidate(ctx, name, p.foldOf)
	if err != nil {
		return 0, err
	}
	// No fit could know the level of a transmitter of unknown EIRP, nor that of the only known one once it is held out.
	return f.spreadDB(p.tested, t.plannedDBm, func(r *row) bool { return f.eirpUnknown(r) || p.known < 2 }), nil
}

// clearlyWorse reports whether one error for new transmitters exceeds another by more than chance would make it.
func (p positions) clearlyWorse(errorDB, otherDB float64) bool {
	return errorDB > otherDB*(1+chanceShare/math.Sqrt(float64(max(p.count, 1))))
}

// newTransmitterDB returns the error to expect of a fit to every position, for an antenna at another. hereDB is the
// error for its own transmitters at held-out places, and elsewhereDB that for held-out positions.
//
// A fit to n positions learns their quirks, whose variance is v / n. That much is missing from hereDB², and is added
// for a new antenna. elsewhereDB² has v / m added instead, as its fits had only m positions. The two give v, and where
// the positions are few, so does loneInflation.
func (p positions) newTransmitterDB(hereDB, elsewhereDB float64) float64 {
	n, here := float64(max(p.count, 1)), hereDB*hereDB
	if p.foldOf == nil {
		return hereDB // a table of paths does not say how many positions it has
	}
	usual := here * (1 + (loneInflation*loneInflation-1)/n)
	if p.count < 2 {
		return math.Sqrt(usual)
	}
	m := n - n/min(n, folds)
	v := max(0, elsewhereDB*elsewhereDB-here) / (1/m + 1/n)
	measured := elsewhereDB*elsewhereDB - v/m + v/n
	if p.count < leastPositions {
		return math.Sqrt(max(here, (usual+measured)/2))
	}
	return math.Sqrt(measured)
}

// spreadDB is the RMS error with each censored row at what it is expected to have been, as leaving those out would
// drop the worst overestimates. A group loses its mean error if recentre says so of its first row.
func (v *survey) spreadDB(groups [][]int, simulatedDBm []float64, recentre func(*row) bool) float64 {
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
			if recentre(&v.rows[group[0]]) {
				offsetsDB[g] += sumDB / float64(len(group)+heard) * 2 // beyond the EM step, which crawls when few were heard
			}
		}
		sigmaDB = max(math.Sqrt(squares/float64(max(count, 1))), leastDB)
	}
	return sigmaDB
}
