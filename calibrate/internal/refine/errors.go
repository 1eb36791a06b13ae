package refine

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/stats"
)

const (
	// Beyond this many σ an error is more likely a blunder than shadowing, and fades from the fit.
	outlierSigmas = 3.5

	// No analyser repeats better than this. It also keeps exact simulated data from giving infinite weights.
	leastSigmaDB = 0.3
)

// evidence is what one reading says of the error in its loss.
type evidence struct {
	errorDB  float64 // to fit to
	weight   float64 // how fast errorDB follows the model: 1 for an ordinary reading
	squareDB float64 // its part in the variance
}

// weigh takes the measured loss less the modelled one. A censored reading gives the error to expect beyond it,
// which is the Tobit likelihood's score (Gustafson et al. 2015).
func weigh(errorDB, sigmaDB float64, censored bool) evidence {
	z := errorDB / sigmaDB
	e := evidence{errorDB, 1, errorDB * errorDB}
	if censored {
		hazard := stats.InverseMills(z)
		e = evidence{sigmaDB * hazard, hazard * (hazard - z), sigmaDB * sigmaDB * (1 + z*hazard)}
	}
	if excess := math.Abs(e.errorDB) / (outlierSigmas * sigmaDB); excess > 1 {
		trust := 1 / (excess * excess)
		e = evidence{e.errorDB * trust, e.weight * trust, e.squareDB * trust * trust}
	}
	return e
}

// learnSigma moves σ toward the value that agrees with the errors.
func (f *Fit) learnSigma(errorsDB []float64) {
	for range 3 {
		var squares, count float64
		for i, r := range f.train {
			e := weigh(errorsDB[i], f.sigmaDB, r.censored)
			// A reading far under the noise floor says nothing of σ. Taking its part off both sums leaves the
			// answer as it is, and reaches it in fewer rounds.
			idle := 0.0
			if r.censored && errorsDB[i] < 0 {
				idle = min(1-e.weight, e.squareDB/(f.sigmaDB*f.sigmaDB))
			}
			squares, count = squares+e.squareDB-idle*f.sigmaDB*f.sigmaDB, count+1-idle
		}
		f.sigmaDB = max(leastSigmaDB, math.Sqrt(max(0, squares)/count))
	}
}
