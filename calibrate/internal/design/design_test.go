package design

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wallfit/wallfit/calibrate/internal/tobit"
	"github.com/wallfit/wallfit/internal/model/kriging"
)

func evenlyCorrelated(sigmas ...float64) Problem {
	return Problem{sigmas, slices.Repeat([]float64{1}, len(sigmas)), func(_, _ *kriging.Point) float64 { return 0.3 }}
}

func TestMeanOfCorrelatedReadings(t *testing.T) {
	for _, count := range []int{1, 10, 1000} {
		s := New(evenlyCorrelated(1e4), slices.Repeat([]Row{{Terms: []tobit.Term{{Amount: 1}}}}, count))
		if want := math.Sqrt(0.3 + 0.7/float64(count)); math.Abs(s.Sigma(0)-want) > 1e-6 {
			t.Errorf("%d readings: σ is %g, want %g", count, s.Sigma(0), want)
		}
	}
}

func TestStepsMatchStartingAfresh(t *testing.T) {
	random, problem := rand.New(rand.NewPCG(1, 1)), evenlyCorrelated(3, 0, 2)
	draw := func(group int) Row {
		return Row{Group: group, Terms: []tobit.Term{{Amount: 1}, {Unknown: 1 + random.IntN(2), Amount: random.NormFloat64()}}}
	}
	rows := []Row{draw(0), draw(0), draw(1)}
	var candidates [][]Row
	for range 30 {
		candidates = append(candidates, []Row{draw(0), draw(1)})
	}
	picked, after, err := New(problem, rows).Choose(t.Context(), candidates, 6, func(_, _ int) bool { return false })
	if err != nil || len(picked) != 6 {
		t.Fatal(picked, err)
	}
	for i, c := range picked {
		rows = append(rows, candidates[c]...)
		if want := New(problem, rows).Width(); math.Abs(after[i].Width()-want) > 1e-9 {
			t.Errorf("step %d: width %g, want %g", i, after[i].Width(), want)
		}
	}
}
