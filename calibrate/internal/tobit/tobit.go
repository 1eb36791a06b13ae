// Package tobit is least squares for readings that may be censored or plain wrong, with priors and bounds on the
// unknowns. docs/method/fitting.md gives the method.
package tobit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/wallfit/wallfit/internal/base/stats"
)

const (
	plainRounds = 3 // before any reading is doubted
	maxRounds   = 80
	settledDB   = 1e-4

	// Before any reading, σ is believed to be this, as firmly as two readings would show it.
	priorSigmaDB, priorReadings = 5, 2

	// A wrong reading is taken to lie anywhere in a span this wide.
	outlierSpanDB                      = 80
	leastOutlierShare, maxOutlierShare = 0.005, 0.3
	// The share of wrong readings that show as noise, as when a connector is loose.
	outliersAtFloor = 0.1
)

// Unknown is a value to fit, with a prior that is normal within two Sigma of its Mean. With a Sigma of 0 it stays at its Mean.
type Unknown struct{ Mean, Sigma, Low, High float64 }

// Term is how much of an unknown is in a row.
type Term struct {
	Unknown int
	Amount  float64
}

// Row says that the sum of its terms is LossDB or, if Censored, at least that.
type Row struct {
	Terms    []Term
	LossDB   float64
	Censored bool
}

// Sum returns the loss that the values give the row.
func (r Row) Sum(values []float64) (lossDB float64) {
	for _, term := range r.Terms {
		lossDB += term.Amount * values[term.Unknown]
	}
	return lossDB
}

// Solution is the most probable value of each unknown.
type Solution struct {
	Values  []float64
	SigmaDB float64

	unknowns     []Unknown
	rows         []Row
	outlierShare float64 // 0 while every reading is trusted
}

// Solve fits the unknowns by Newton's method, reweighting the rows at each step.
func Solve(ctx context.Context, unknowns []Unknown, rows []Row) (*Solution, error) {
	s := &Solution{Values: make([]float64, len(unknowns)), unknowns: unknowns, rows: rows}
	for i, u := range unknowns {
		s.Values[i] = u.Mean
	}
	s.SigmaDB = s.typicalErrorDB()
	for round := range maxRounds {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if round == plainRounds {
			s.SigmaDB, s.outlierShare = s.typicalErrorDB(), 0.05
		}
		information, gradient := s.Information(rows)
		s.addPrior(information, gradient)
		moved, sigmaWasDB := s.step(information, gradient), s.SigmaDB
		if s.learnSpread(); round > plainRounds && max(moved, math.Abs(s.SigmaDB-sigmaWasDB)) < settledDB {
			break
		}
	}
	return s, nil
}

// typicalErrorDB is a σ from the median error, which wrong readings hardly move.
func (s *Solution) typicalErrorDB() float64 {
	const sigmasPerMedian = 1.4826
	sizesDB := []float64{priorSigmaDB}
	for _, row := range s.rows {
		if !row.Censored {
			sizesDB = append(sizesDB, math.Abs(row.LossDB-row.Sum(s.Values)))
		}
	}
	slices.Sort(sizesDB)
	return max(2, sigmasPerMedian*sizesDB[len(sizesDB)/2])
}

// Evidence is what one row tells the fit.
type Evidence struct {
	Trust      float64 // the probability that it is not an outlier
	Error      float64 // in σ; for a censored row, what it is expected to have been
	Weight     float64 // its information, where a trusted, uncensored row has 1
	Likelihood float64

	z float64
}

// Weigh returns a row's evidence. A censored row has the likelihood Φ((fitted - bound) / σ) (Tobin 1958;
// Gustafson et al., arXiv:1504.03977), and any row may belong to a flat spread of outliers (Box and Tiao 1968).
func (s *Solution) Weigh(row Row) Evidence {
	z := (row.LossDB - row.Sum(s.Values)) / s.SigmaDB
	density := math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
	e, sound, wrong := Evidence{Trust: 1, Error: z, Weight: 1, z: z}, density/s.SigmaDB, 1.0/outlierSpanDB
	if row.Censored {
		sound, wrong = stats.NormalCDF(-z), outliersAtFloor
		e.Error = stats.InverseMills(z)
		e.Weight = e.Error * (e.Error - z)
	}
	e.Likelihood = (1-s.outlierShare)*sound + s.outlierShare*wrong
	if s.outlierShare > 0 {
		e.Trust = (1 - s.outlierShare) * sound / e.Likelihood
		e.Weight *= e.Trust
	}
	return e
}

// LogLikelihood is that of the rows that were fitted.
func (s *Solution) LogLikelihood() (sum float64) {
	for _, row := range s.rows {
		sum += math.Log(s.Weigh(row).Likelihood)
	}
	return sum
}

// Information returns the curvature and slope of the rows' log likelihood at the solution.
func (s *Solution) Information(rows []Row) (information *mat.SymDense, gradient []float64) {
	size := len(s.unknowns)
	upper, gradient := make([]float64, size*size), make([]float64, size)
	for _, row := range rows {
		e := s.Weigh(row)
		weight, pull := e.Weight/(s.SigmaDB*s.SigmaDB), e.Trust*e.Error/s.SigmaDB
		for i, a := range row.Terms {
			gradient[a.Unknown] += pull * a.Amount
			for _, b := range row.Terms[i:] {
				upper[min(a.Unknown, b.Unknown)*size+max(a.Unknown, b.Unknown)] += weight * a.Amount * b.Amount
			}
		}
	}
	return mat.NewSymDense(size, upper), gradient
}

func (s *Solution) addPrior(information *mat.SymDense, gradient []float64) {
	for i, u := range s.unknowns {
		if u.Sigma > 0 {
			information.SetSym(i, i, information.At(i, i)+1/s.priorVariance(i))
			gradient[i] += (u.Mean - s.Values[i]) / s.priorVariance(i)
		}
	}
}

// priorVariance widens a prior to reach a value that the readings have pulled beyond two σ. That gives it heavy
// tails: a wrong belief lets go.
func (s *Solution) priorVariance(i int) float64 {
	u := s.unknowns[i]
	return math.Pow(max(u.Sigma, math.Abs(s.Values[i]-u.Mean)/2), 2)
}

// learnSpread takes one step towards the most probable σ and share of outliers.
func (s *Solution) learnSpread() {
	squares, count, doubted := float64(priorReadings*priorSigmaDB*priorSigmaDB), float64(priorReadings), 0.0
	for _, row := range s.rows {
		e := s.Weigh(row)
		doubted += 1 - e.Trust
		// The likelihood is flat in σ where Σ z × Error equals the number of uncensored rows.
		if product := e.Trust * e.z * e.Error; product > 0 {
			squares += product * s.SigmaDB * s.SigmaDB
		} else {
			count -= product
		}
		if !row.Censored {
			count += e.Trust
		}
	}
	s.SigmaDB = min(math.Sqrt(squares/count), outlierSpanDB)
	if s.outlierShare > 0 {
		s.outlierShare = min(max(doubted/float64(len(s.rows)+1), leastOutlierShare), maxOutlierShare)
	}
}
