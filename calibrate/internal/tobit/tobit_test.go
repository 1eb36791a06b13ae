package tobit

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/kriging"
)

var flat = Unknown{Sigma: 1e4, Low: -1e3, High: 1e3}

// censoredLine is 40 + 2x with a σ of 4, cut off at 65.
func censoredLine(count int) (rows []Row) {
	random := rand.New(rand.NewPCG(1, 1))
	for range count {
		x := 20 * random.Float64()
		lossDB := 40 + 2*x + 4*random.NormFloat64()
		rows = append(rows, Row{[]Term{{0, 1}, {1, x}}, min(lossDB, 65), lossDB > 65})
	}
	return rows
}

func TestSolveFindsTheMaximumOfTheTextbookLikelihood(t *testing.T) {
	rows := censoredLine(2000)
	reference, err := optimize.Minimize(optimize.Problem{Func: func(p []float64) (cost float64) {
		for _, row := range rows {
			if law := (distuv.Normal{Mu: row.Sum(p), Sigma: math.Abs(p[2])}); row.Censored {
				cost -= math.Log(law.Survival(row.LossDB))
			} else {
				cost -= law.LogProb(row.LossDB)
			}
		}
		return cost
	}}, []float64{45, 1.5, 8}, nil, &optimize.NelderMead{})
	if err != nil {
		t.Fatal(err)
	}
	s, _ := Solve(t.Context(), []Unknown{flat, flat}, rows)
	for i, tolerance := range []float64{0.05, 0.01, 0.06} {
		if got := append(s.Values, s.SigmaDB)[i]; math.Abs(got-reference.X[i]) > tolerance {
			t.Errorf("value %d is %.3f, and a general optimiser finds %.3f", i, got, reference.X[i])
		}
	}
}

func TestABoundGivesTheFitWithThatValuePinned(t *testing.T) {
	rows := censoredLine(200)
	bounded, _ := Solve(t.Context(), []Unknown{flat, {Sigma: 1e4, High: 1.5}}, rows)
	pinned, _ := Solve(t.Context(), []Unknown{flat, {Mean: 1.5, High: 9}}, rows)
	if bounded.Values[1] != 1.5 || math.Abs(bounded.Values[0]-pinned.Values[0]) > 1e-3 {
		t.Errorf("bounded %v, pinned %v", bounded.Values, pinned.Values)
	}
}

func TestCorrelatedSpreadEqualsTheDenseProduct(t *testing.T) {
	rows := censoredLine(40)
	s, _ := Solve(t.Context(), []Unknown{flat, flat}, rows)
	var group Group
	design := mat.NewDense(len(rows), 2, nil)
	for i, row := range rows {
		group.Rows, group.Points = append(group.Rows, i), append(group.Points, kriging.NewPoint(geom.Point{X: row.Terms[1].Amount, Y: 3}))
		scale := math.Sqrt(s.Weigh(row).Weight) / s.SigmaDB
		design.SetRow(i, []float64{scale, scale * row.Terms[1].Amount})
	}
	got, kernel := s.correlatedSpread([]Group{group})

	var chain kriging.Chain
	chain.Append(group.Points)
	chain.Use(kernel)
	precision := mat.NewDense(len(rows), len(rows), nil)
	for i := range rows {
		unit := make([]float64, len(rows))
		unit[i] = 1
		chain.Solve(precision.RawRowView(i), unit)
	}
	var correlated, want mat.Dense
	if err := correlated.Solve(precision, design); err != nil {
		t.Fatal(err)
	}
	if want.Mul(design.T(), &correlated); !mat.EqualApprox(got, &want, 1e-9) {
		t.Errorf("got %v, want %v", mat.Formatted(got), mat.Formatted(&want))
	}
}
