package chance

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
)

// drawn counts how often any offer reaches 0 dBm, with errors drawn from the law itself.
func drawn(t *testing.T, l Law, offers []Offer, positions []Position, draws int) float64 {
	covariance, levelsDBm := mat.NewSymDense(len(offers), nil), make([]float64, len(offers))
	for i, offer := range offers {
		levelsDBm[i] = offer.LevelDBm
		for j, other := range offers {
			a, b := positions[offer.Antenna], positions[other.Antenna]
			covariance.SetSym(i, j, l.CommonDB*l.CommonDB+l.OwnDB*l.OwnDB*math.Exp(-math.Hypot(a.X-b.X, a.Y-b.Y)/l.LikenessM))
		}
	}
	normal, ok := distmv.NewNormal(levelsDBm, covariance, rand.NewPCG(1, 2))
	if !ok {
		t.Fatal("the law is no covariance")
	}
	served := 0
	for range draws {
		if slices.Max(normal.Rand(levelsDBm)) >= 0 {
			served++
		}
	}
	return float64(served) / float64(draws)
}

func TestServedEqualsDrawsFromTheLaw(t *testing.T) {
	const cases, draws = 30, 30_000
	random, bias := rand.New(rand.NewPCG(3, 4)), 0.0
	for range cases {
		shared, spacingM := 0.05+0.65*random.Float64(), 3+17*random.Float64()
		l := Law{6 * math.Sqrt(shared), 6 * math.Sqrt(1-shared), 1 + 9*random.Float64()}
		var offers []Offer
		var positions []Position
		for i := range 2 + random.IntN(Counted-1) {
			offers, positions = append(offers, Offer{10 - 20*random.Float64(), i}), append(positions, Position{X: spacingM * float64(i%3), Y: spacingM * float64(i/3)})
		}
		slices.SortFunc(offers, func(a, b Offer) int { return cmp.Compare(b.LevelDBm, a.LevelDBm) })
		got, want := l.Served(offers, 0, positions), drawn(t, l, offers, positions, draws)
		if scatter := math.Sqrt(want * (1 - want) / draws); math.Abs(got-want) > 0.002+3*scatter {
			t.Errorf("%+v, %v: %.4f, and draws give %.4f", l, offers, got, want)
		}
		bias += (got - want) / cases
	}
	if t.Logf("mean error %+.5f", bias); math.Abs(bias) > 0.002 {
		t.Fail()
	}
}

func TestClosedForms(t *testing.T) {
	far, pair := []Position{{}, {X: 1000}}, []Offer{{6, 0}, {0, 1}}
	const oneSigma = 0.841345
	for name, c := range map[string]struct {
		law    Law
		offers []Offer
		want   float64
	}{
		"no error":               {Law{}, pair, 1},
		"no error, and too weak": {Law{}, []Offer{{-0.01, 0}}, 0},
		"no antenna":             {Law{3, 5, 3}, nil, 0},
		"all of it shared":       {Law{CommonDB: 6}, pair, oneSigma},
		"none of it shared":      {Law{OwnDB: 6}, pair, 1 - (1-oneSigma)/2},
		"Sheppard's two thirds":  {Law{4, 4, 3}, []Offer{{0, 0}, {0, 1}}, 2.0 / 3},
	} {
		if got := c.law.Served(c.offers, 0, far); math.Abs(got-c.want) > 0.001 {
			t.Errorf("%s: %.4f, want %.4f", name, got, c.want)
		}
	}
}

func TestStackedAntennasGainNothing(t *testing.T) {
	l, offers := Law{3, 5, 1}, []Offer{{4, 0}, {4, 1}, {4, 2}}
	alone, last := l.Served(offers[:1], 0, []Position{{}}), 0.0
	if got := l.Served(offers, 0, []Position{{}, {}, {X: 0.9}}); math.Abs(got-alone) > 1e-4 {
		t.Errorf("three side by side give %.4f, and one %.4f", got, alone)
	}
	for x := 0.0; x < 20; x += 0.25 {
		got := l.Served(offers[:2], 0, []Position{{}, {X: x}})
		if got < last-1e-9 {
			t.Errorf("the chance falls to %.4f as they part to %g m", got, x)
		}
		last = got
	}
	if last < alone+0.1 {
		t.Errorf("far apart they give %.4f, and one %.4f", last, alone)
	}
}
