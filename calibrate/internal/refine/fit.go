package refine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/model/kriging"
	"github.com/wallfit/wallfit/internal/model/refined"
)

const (
	rounds       = 7
	kernelRound  = 2 // the trend is near enough by then for its errors to show their correlation
	verdictRound = 3 // when the direct path is kept alone, or dropped

	// Weights that trust the errors' correlation in full learn the trend from differences between neighbours, and any
	// flaw in its form then grows with distance. Plain least squares lets a dense cluster outvote the rest. This is halfway.
	trustInKernel = 0.5
)

// Fit is the refined model of some of a survey's readings. It is safe for concurrent use.
type Fit struct {
	*Survey
	plain *pathloss.Model
	train []*row // in the chain's order

	// straight is set if the readings bear out the multi-wall model. Its constants then stand as they are, and
	// only the corrections for test transmitters are added.
	straight bool

	plainDB []float64 // by material
	firm    []bool

	unknowns                             []unknown
	firstMaterial, firstWall, firstPlace int
	spreads                              []spread

	shape       refined.Shape
	through     []refined.Through
	wallsDB     []float64 // 0 for a firm wall
	bandFactors [refined.Bands]float64
	sigmaDB     float64
	kernel      kriging.Kernel

	residuals map[group]*refined.Residuals
	fields    map[group]*kriging.Field
}

// group is the readings of one transmitter on one floor, which have one correction.
type group struct{ tx, floor int }

func (r *row) group() group { return group{r.tx, r.floor} }

// Fit refines plain, a multi-wall fit of the readings whose indices are in train. It looks at no other level.
func (v *Survey) Fit(ctx context.Context, plain *pathloss.Model, train []int) (*Fit, error) {
	return v.fit(ctx, plain, train, false)
}

// Correct is Fit with plain's constants left as they are, so that it adds only the test transmitters' corrections.
func (v *Survey) Correct(ctx context.Context, plain *pathloss.Model, train []int) (*Fit, error) {
	return v.fit(ctx, plain, train, true)
}

func (v *Survey) fit(ctx context.Context, plain *pathloss.Model, train []int, straight bool) (*Fit, error) {
	f := &Fit{Survey: v, plain: plain, straight: straight, kernel: kriging.Usual()}
	for _, i := range train {
		f.train = append(f.train, &v.rows[i])
	}
	if !slices.ContainsFunc(f.train, func(r *row) bool { return !r.censored }) {
		return nil, errors.New("the refined model needs a reading above the noise floor")
	}
	slices.SortStableFunc(f.train, func(a, b *row) int {
		return cmp.Or(a.tripod-b.tripod, a.floor-b.floor, cmp.Compare(a.scatter(), b.scatter()))
	})
	if err := f.converge(ctx); err != nil {
		return nil, err
	}
	if !f.straight {
		f.limitCurve()
		f.limitDistance()
		f.level()
	}
	f.shareEIRP()
	f.keepResiduals()
	return f, nil
}

func (f *Fit) converge(ctx context.Context) error {
	f.believe()
	f.settle()
	f.centre()
	s := f.newSystem()
	for round := range rounds {
		if err := ctx.Err(); err != nil {
			return err
		}
		if round == verdictRound && !f.straight {
			// Where many paths pass through floors, they have had their say in the multi-wall constants, which cannot then stand.
			f.straight = !f.manyPassFloors() && f.directPathWins()
			if f.straight {
				return f.converge(ctx)
			}
			f.unknowns[directSlope] = positive(0, 0)
		}
		f.linearise(s)
		if round == kernelRound {
			f.learnKernel(s)
		}
		information := s.information(len(f.unknowns))
		if round > kernelRound {
			f.learnSpreads(information)
		}
		f.step(s, information)
		f.settle()
	}
	return nil
}

// directPathWins reports whether the direct path explains more of the wall loss than the soft and bent routes
// together. One side usually takes nearly all, and a blend predicts worse than the winner alone.
func (f *Fit) directPathWins() bool {
	var g gradient
	leadDB := 0.0
	for _, r := range f.train {
		f.trendDB(r, &g)
		leadDB += f.unknowns[directSlope].value * g.shared[directSlope]
		for _, i := range []int{softSlope, softDepth, bentSlope, bentDepth} {
			leadDB -= f.unknowns[i].value * g.shared[i]
		}
	}
	return leadDB > 0
}

// eachRun visits the runs of f.train that are of one tripod on one floor, whose errors are correlated.
func (f *Fit) eachRun(visit func(rows []*row)) {
	first := 0
	for i := range f.train {
		if i+1 == len(f.train) || f.train[i+1].tripod != f.train[first].tripod || f.train[i+1].floor != f.train[first].floor {
			visit(f.train[first : i+1])
			first = i + 1
		}
	}
}

// centre starts the EIRPs, the loss at 1 m and σ from the medians of the errors, so that the first round does
// not take every reading for an outlier.
func (f *Fit) centre() {
	var g gradient
	byUnknown := map[int][]float64{}
	for _, r := range f.train {
		i := sharedUnknowns + r.tx
		if f.unknowns[i].sigma == 0 {
			i = lossAt1m
		}
		byUnknown[i] = append(byUnknown[i], r.lossDB-f.trendDB(r, &g))
	}
	for i, errorsDB := range byUnknown {
		if u := &f.unknowns[i]; i != lossAt1m {
			u.value -= stats.Median(errorsDB)
			u.mean = u.value
		} else if u.sigma > 0 {
			u.value += stats.Median(errorsDB)
		}
	}
	var sizesDB []float64
	for _, r := range f.train {
		if !r.censored {
			sizesDB = append(sizesDB, math.Abs(r.lossDB-f.trendDB(r, &g)))
		}
	}
	const sigmasPerMedian = 1.4826
	f.sigmaDB = max(leastSigmaDB, sigmasPerMedian*stats.Median(sizesDB))
}

func (f *Fit) newSystem() *system {
	byRow := func() []float64 { return make([]float64, len(f.train)) }
	s := &system{chain: &kriging.Chain{}, starts: make([]int, len(f.train)+1), errorsDB: byRow(), scales: byRow(), rows: byRow(), solved: byRow()}
	room := 0
	f.eachRun(func(rows []*row) {
		points := make([]kriging.Point, len(rows))
		for i, r := range rows {
			points[i] = kriging.NewPoint(r.offset)
			room += sharedUnknowns + 1 + len(r.walls) + min(len(r.walls), len(f.materials)) + placesPerRow
		}
		s.chain.Append(points)
	})
	s.slopes = make([]slope, 0, room)
	s.chain.Use(f.kernel.Weakened(trustInKernel))
	return s
}

func (f *Fit) linearise(s *system) {
	var g gradient
	s.slopes = s.slopes[:0]
	for i, r := range f.train {
		s.errorsDB[i] = r.lossDB - f.trendDB(r, &g)
		s.slopes = f.appendSlopes(s.slopes, r, &g)
		s.starts[i+1] = len(s.slopes)
	}
	f.learnSigma(s.errorsDB)
	for i, r := range f.train {
		e := weigh(s.errorsDB[i], f.sigmaDB, r.censored)
		s.errorsDB[i], s.scales[i] = e.errorDB, math.Sqrt(e.weight)/f.sigmaDB
	}
}

func (f *Fit) learnKernel(s *system) {
	measured := make([]bool, len(f.train))
	for i, r := range f.train {
		measured[i] = !r.censored
	}
	f.kernel = s.chain.Estimate(s.errorsDB, measured)
	s.chain.Use(f.kernel.Weakened(trustInKernel))
}

// Kernel returns how alike the errors of one transmitter are.
func (f *Fit) Kernel() kriging.Kernel { return f.kernel }
