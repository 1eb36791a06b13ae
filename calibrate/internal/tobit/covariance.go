package tobit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wallfit/wallfit/internal/model/kriging"
)

// Group is rows whose errors are correlated: those of one transmitter on one floor, in a scattered order.
type Group struct {
	Rows   []int
	Points []kriging.Point
}

// Uncertainty is how far a solution can be trusted.
type Uncertainty struct {
	// HalfWidths reach from each value to the ends of its 95% interval.
	HalfWidths []float64
	// Independent is the textbook covariance. It is too small, but shows which unknowns trade against each other.
	Independent *mat.SymDense
	// Kernel is the correlation of the errors, if there were groups to learn it from.
	Kernel kriging.Kernel
}

// Uncertainty allows for correlated errors in two ways: by a correlation fitted within each group, and by leaving
// out each block of rows in turn, which assumes nothing but is noisier. groups may be nil.
func (s *Solution) Uncertainty(groups []Group, blocks [][]int) Uncertainty {
	data, gradient := s.Information(s.rows)
	information := mat.NewSymDense(len(s.unknowns), nil)
	information.CopySym(data)
	s.addPrior(information, gradient)
	held := make([]bool, len(s.unknowns))
	for i, u := range s.unknowns {
		held[i] = u.Sigma == 0
	}
	u := Uncertainty{HalfWidths: make([]float64, len(held)), Independent: inverseOfFree(information, held), Kernel: kriging.Usual()}
	spread := data
	if groups != nil {
		spread, u.Kernel = s.correlatedSpread(groups)
	}
	// The fit soaks up part of the errors, the more so the more they are correlated, and σ comes out low by that.
	var soaked, modelled mat.Dense
	soaked.Mul(u.Independent, spread)
	modelled.Mul(&soaked, u.Independent)
	count := float64(priorReadings)
	for _, row := range s.rows {
		count += s.Weigh(row).Weight
	}
	left := max(count-mat.Trace(&soaked), priorReadings, count/4)
	const mostFreedom = 60 // the correlation is itself an estimate
	quantile := distuv.StudentsT{Sigma: 1, Nu: min(left+2, mostFreedom)}.Quantile(0.975)
	jackknifed := s.jackknife(information, held, blocks)
	for i := range held {
		fromData, fromPrior := modelled.At(i, i)*count/left, 0.0
		if groups == nil {
			fromData = max(fromData, jackknifed[i])
		} else {
			fromData = max(fromData, (fromData+jackknifed[i])/2)
		}
		for j := range s.unknowns {
			if !held[j] {
				fromPrior += math.Pow(u.Independent.At(i, j), 2) / s.priorVariance(j)
			}
		}
		u.HalfWidths[i] = math.Sqrt(quantile*quantile*fromData + 1.96*1.96*fromPrior)
	}
	return u
}

// correlatedSpread returns the middle of the sandwich covariance, Xᵀ R X / σ² for the errors' correlation R.
// With R⁻¹ = Aᵀ A from the chain it is YᵀY where Aᵀ Y = X / σ, which one pass backwards solves.
func (s *Solution) correlatedSpread(groups []Group) (*mat.SymDense, kriging.Kernel) {
	var chain kriging.Chain
	var errors []float64
	var measured []bool
	for _, group := range groups {
		chain.Append(group.Points)
		for _, i := range group.Rows {
			e := s.Weigh(s.rows[i])
			errors, measured = append(errors, e.Trust*e.Error), append(measured, !s.rows[i].Censored && e.Trust > 0.5)
		}
	}
	kernel := kriging.Usual()
	if slices.Contains(measured, true) {
		kernel = chain.Estimate(errors, measured)
	}
	chain.Use(kernel)
	spread, first := mat.NewSymDense(len(s.unknowns), nil), 0
	for _, group := range groups {
		s.addSpread(spread, group.Rows, chain.Links()[first:first+len(group.Rows)], first)
		first += len(group.Rows)
	}
	return spread, kernel
}

func (s *Solution) addSpread(spread *mat.SymDense, rows []int, links []kriging.Link, first int) {
	var used []int // a group meets few of the unknowns
	for _, i := range rows {
		for _, term := range s.rows[i].Terms {
			if !slices.Contains(used, term.Unknown) {
				used = append(used, term.Unknown)
			}
		}
	}
	y := mat.NewDense(len(rows), len(used), nil)
	for at := len(rows) - 1; at >= 0; at-- {
		row, own, link := s.rows[rows[at]], y.RawRowView(at), &links[at]
		scale := math.Sqrt(s.Weigh(row).Weight) / s.SigmaDB
		for _, term := range row.Terms {
			own[slices.Index(used, term.Unknown)] += scale * term.Amount
		}
		for j, earlier := range link.Earlier {
			if link.Weights[j] != 0 {
				target := y.RawRowView(int(earlier) - first)
				for k := range own {
					target[k] += link.Weights[j] * own[k]
				}
			}
		}
		for k := range own {
			own[k] /= link.Scale
		}
	}
	var product mat.SymDense
	product.SymOuterK(1, y.T())
	for a, i := range used {
		for b, j := range used[:a+1] {
			spread.SetSym(i, j, spread.At(i, j)+product.At(a, b))
		}
	}
}

// jackknife returns each value's variance from how far one Newton step moves it when a block is left out.
func (s *Solution) jackknife(information *mat.SymDense, held []bool, blocks [][]int) []float64 {
	variances := make([]float64, len(held))
	for _, block := range blocks {
		rows := make([]Row, len(block))
		for at, i := range block {
			rows[at] = s.rows[i]
		}
		without, pull := s.Information(rows)
		without.ScaleSym(-1, without)
		without.AddSym(without, information)
		var move mat.VecDense
		move.MulVec(inverseOfFree(without, held), mat.NewVecDense(len(pull), pull))
		for i := range variances {
			variances[i] += move.AtVec(i) * move.AtVec(i) * float64(len(blocks)-1) / float64(len(blocks))
		}
	}
	return variances
}
