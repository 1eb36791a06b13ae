package kriging

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/wallfit/wallfit/internal/base/geom"
)

func scatter(random *rand.Rand, count int, sizeM float64) []Point {
	points := make([]Point, count)
	for i := range points {
		points[i] = NewPoint(geom.Point{X: sizeM * (random.Float64() - 0.5), Y: sizeM * (random.Float64() - 0.5)})
	}
	return points
}

func factorise(t *testing.T, k Kernel, points []Point) *mat.Cholesky {
	t.Helper()
	correlation := mat.NewSymDense(len(points), nil)
	for i := range points {
		for j := range i {
			correlation.SetSym(i, j, k.Between(&points[i], &points[j]))
		}
		correlation.SetSym(i, i, 1)
	}
	var factor mat.Cholesky
	if !factor.Factorize(correlation) {
		t.Fatal("the kernel is not a covariance")
	}
	return &factor
}

func noise(random *rand.Rand, count int) *mat.VecDense {
	values := mat.NewVecDense(count, nil)
	for i := range count {
		values.SetVec(i, random.NormFloat64())
	}
	return values
}

func TestTreeFindsTheNearestEarlierPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	points := scatter(random, 500, 40)
	index := newTree(points)
	for _, at := range scatter(random, 100, 60) {
		s := search{at: &at, before: random.Int32N(500), wanted: maxNeighbours}
		index.visit(&s, 0, len(points))
		var want []int32
		for i := range s.before {
			want = append(want, i)
		}
		slices.SortFunc(want, func(a, b int32) int { return cmp.Compare(at.polarSquared(&points[a]), at.polarSquared(&points[b])) })
		if want = want[:min(len(want), maxNeighbours)]; !slices.Equal(s.found[:s.count], want) {
			t.Fatalf("found %v, want %v", s.found[:s.count], want)
		}
	}
}

func TestFewSamplesGiveExactKriging(t *testing.T) {
	random, k := rand.New(rand.NewPCG(2, 1)), Usual()
	points, values := scatter(random, maxNeighbours, 15), noise(random, maxNeighbours)
	var samples []Sample
	for i, p := range points {
		samples = append(samples, Sample{p.offset, values.AtVec(i), k.Nugget})
	}
	field, factor := NewField(k, samples), factorise(t, k, points)
	for _, at := range scatter(random, 20, 20) {
		toPlace := mat.NewVecDense(len(points), nil)
		for i := range points {
			toPlace.SetVec(i, k.Between(&at, &points[i]))
		}
		var weights mat.VecDense
		if err := factor.SolveVecTo(&weights, toPlace); err != nil {
			t.Fatal(err)
		}
		wantValue, wantShare := mat.Dot(&weights, values), math.Sqrt(1-mat.Dot(&weights, toPlace))
		if value, share := field.At(at.offset); math.Abs(value-wantValue) > 1e-9 || math.Abs(share-wantShare) > 1e-9 {
			t.Errorf("at %v: %g and %g, want %g and %g", at.offset, value, share, wantValue, wantShare)
		}
	}
}

func TestFieldFadesAwayFromItsSamples(t *testing.T) {
	k := Usual()
	for name, field := range map[string]*Field{"far": NewField(k, []Sample{{geom.Point{X: 5}, 10, k.Nugget}}), "empty": NewField(k, nil)} {
		if value, share := field.At(geom.Point{X: -80}); math.Abs(value) > 0.1 || share < 0.999 {
			t.Errorf("%s: %g dB and a share of %g, want 0 and 1", name, value, share)
		}
	}
}

func TestShortChainInvertsExactly(t *testing.T) {
	random, k := rand.New(rand.NewPCG(3, 1)), Usual()
	const count = chainNeighbours + 1
	first, second, values := scatter(random, count, 10), scatter(random, count, 10), noise(random, 2*count)
	var chain Chain
	chain.Append(first)
	chain.Append(second)
	chain.Use(k)
	got := make([]float64, 2*count)
	chain.Solve(got, values.RawVector().Data)
	for group, points := range [][]Point{first, second} {
		var want mat.VecDense
		if err := factorise(t, k, points).SolveVecTo(&want, values.SliceVec(group*count, (group+1)*count)); err != nil {
			t.Fatal(err)
		}
		if part := mat.NewVecDense(count, got[group*count:][:count]); !mat.EqualApprox(part, &want, 1e-9) {
			t.Errorf("group %d: %v, want %v", group, part.RawVector().Data, want.RawVector().Data)
		}
	}
}

func TestEstimateFindsTheNugget(t *testing.T) {
	for _, truth := range []Kernel{{0.1, 0.8, 0.1, 6, 0.6}, {0.5, 0.1, 0.4, 4, 1}, {1, 0, 0, 4, 0.6}} {
		random := rand.New(rand.NewPCG(4, 1))
		points := scatter(random, 500, 30)
		var lower mat.TriDense
		factorise(t, truth, points).LTo(&lower)
		var values mat.VecDense
		values.MulVec(&lower, noise(random, len(points)))
		var chain Chain
		chain.Append(points)
		got := chain.Estimate(values.RawVector().Data, slices.Repeat([]bool{true}, len(points)))
		if !got.Valid() || math.Abs(got.Nugget-truth.Nugget) > 0.15 {
			t.Errorf("estimated %+v, truth %+v", got, truth)
		}
	}
}

func TestPoolAveragesRepeatsButKeepsTheirFading(t *testing.T) {
	k := Usual()
	samples := []Sample{{geom.Point{X: 3}, 7, k.Nugget}}
	for i := range 100 {
		samples = append(samples, Sample{geom.Point{X: 0.2}, float64(i % 2), k.Nugget})
	}
	pooled := Pool(k, samples, 0.5)
	if len(pooled) != 2 || pooled[0] != samples[0] || math.Abs(pooled[1].Value-0.5) > 1e-9 || pooled[1].Noise != k.Nugget/2 {
		t.Errorf("pooled to %+v", pooled)
	}
}
