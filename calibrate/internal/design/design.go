// Package design chooses the measurements that would most narrow a least-squares fit's intervals, when their
// errors are correlated and the fit weighs them as if they were not.
package design

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/wallfit/wallfit/calibrate/internal/tobit"
	"github.com/wallfit/wallfit/internal/model/kriging"
)

// Row is one reading, taken or not. Its terms are scaled so that its error has a variance of 1.
type Row struct {
	Terms []tobit.Term
	Group int // errors are correlated only within a group
	Point kriging.Point
}

// Problem is what is to be learnt.
type Problem struct {
	Sigmas      []float64 // of each unknown's prior; 0 if it is held
	Weights     []float64 // what a unit of each unknown's σ counts for
	Correlation func(a, b *kriging.Point) float64
}

// State is what a set of readings leaves unknown.
type State struct {
	Problem
	inverse    *mat.Dense // of the information
	covariance *mat.Dense // the sandwich: inverse × the covariance of the score × inverse
	taken      map[int][]sample
}

// sample is a reading that stands for several, so that a long walk costs no more than a short one.
type sample struct {
	Row
	share float64
}

const samplesPerGroup = 200

// New returns the state after the given readings.
func New(problem Problem, rows []Row) *State {
	size := len(problem.Sigmas)
	s := &State{Problem: problem, inverse: mat.NewDense(size, size, nil), covariance: mat.NewDense(size, size, nil), taken: map[int][]sample{}}
	members := map[int][]Row{}
	var groups []int
	for i, sigma := range s.Sigmas {
		s.inverse.Set(i, i, sigma*sigma)
	}
	information, shared := mat.NewDense(size, size, nil), mat.NewDense(size, size, nil)
	for _, row := range rows {
		if members[row.Group] == nil {
			groups = append(groups, row.Group)
		}
		members[row.Group] = append(members[row.Group], row)
		addOuter(information, 1, row.Terms, row.Terms)
	}
	for _, group := range groups {
		all := members[group]
		count := min(len(all), samplesPerGroup)
		share := float64(len(all)) / float64(count)
		for i := range count {
			row := all[i*len(all)/count]
			for _, earlier := range s.taken[group] {
				alike := share * float64(len(all)-1) / float64(count-1) * s.Correlation(&row.Point, &earlier.Point)
				addOuter(shared, alike, row.Terms, earlier.Terms)
				addOuter(shared, alike, earlier.Terms, row.Terms)
			}
			s.taken[group] = append(s.taken[group], sample{row, share})
		}
	}
	// (I + prior × information)⁻¹ prior needs no inverse of the prior, which is 0 for a held unknown.
	var system, inverse mat.Dense
	system.Mul(s.inverse, information)
	for i := range size {
		system.Set(i, i, system.At(i, i)+1)
	}
	_ = inverse.Solve(&system, s.inverse) // its eigenvalues are at least 1, so this can only warn of its condition
	s.inverse = &inverse
	s.covariance.Product(s.inverse, shared, s.inverse)
	s.covariance.Add(s.covariance, s.inverse)
	return s
}

func addOuter(m *mat.Dense, scale float64, left, right []tobit.Term) {
	for _, a := range left {
		row := m.RawRowView(a.Unknown)
		for _, b := range right {
			row[b.Unknown] += scale * a.Amount * b.Amount
		}
	}
}

// Sigma returns how far an unknown is likely to be off.
func (s *State) Sigma(unknown int) float64 {
	return math.Sqrt(max(s.covariance.At(unknown, unknown), 0))
}

// Width is the weighted sum of every Sigma, which Choose makes small.
func (s *State) Width() (sum float64) {
	for i, weight := range s.Weights {
		sum += weight * s.Sigma(i)
	}
	return sum
}

// Variance returns that of the sum of some terms.
func (s *State) Variance(terms []tobit.Term) (sum float64) {
	for _, a := range terms {
		for _, b := range terms {
			sum += a.Amount * b.Amount * s.covariance.At(a.Unknown, b.Unknown)
		}
	}
	return max(sum, 0)
}

func (s *State) clone() *State {
	return &State{Problem: s.Problem, inverse: mat.DenseCopyOf(s.inverse), covariance: mat.DenseCopyOf(s.covariance)}
}

// offer is a row that could be taken. echo is the sum of the terms taken so far, each times its correlation with it.
type offer struct {
	Row
	echo []float64
}

func (s *State) hear(o *offer, taken *Row, share float64) {
	if o.Group == taken.Group {
		alike := share * s.Correlation(&o.Point, &taken.Point)
		for _, term := range taken.Terms {
			o.echo[term.Unknown] += alike * term.Amount
		}
	}
}

// step is what one more reading does. It moves the fit by gain × its surprise (Plackett 1950, recursive least
// squares). The surprise has this variance, and the covariance link with the fit's present error.
type step struct {
	gain, link         []float64
	leverage, variance float64
}

func (s *State) work(o *offer, t *step) {
	clear(t.gain)
	clear(t.link)
	for i, amount := range o.echo {
		if amount != 0 {
			floats.AddScaled(t.link, amount, s.inverse.RawRowView(i))
		}
	}
	terms := tobit.Row{Terms: o.Terms}
	t.variance = 1 - terms.Sum(t.link)
	for _, term := range o.Terms {
		floats.AddScaled(t.gain, term.Amount, s.inverse.RawRowView(term.Unknown))
		floats.AddScaled(t.link, -term.Amount, s.covariance.RawRowView(term.Unknown))
	}
	t.variance -= terms.Sum(t.link)
	t.leverage = 1 + terms.Sum(t.gain)
	floats.Scale(1/t.leverage, t.gain)
}

func (s *State) widthAfter(t *step) (sum float64) {
	for i, weight := range s.Weights {
		if weight > 0 {
			sum += weight * math.Sqrt(max(s.covariance.At(i, i)+t.gain[i]*(2*t.link[i]+t.gain[i]*t.variance), 0))
		}
	}
	return sum
}

func (s *State) take(offers []offer, t *step) {
	for o := range offers {
		s.work(&offers[o], t)
		for i, gain := range t.gain {
			floats.AddScaled(s.inverse.RawRowView(i), -gain*t.leverage, t.gain)
			floats.AddScaled(s.covariance.RawRowView(i), gain, t.link)
			floats.AddScaled(s.covariance.RawRowView(i), t.link[i]+gain*t.variance, t.gain)
		}
	}
}

// Choose picks up to count of the candidates, each time the one that leaves the least Width, and returns them with
// the state after each. A candidate is the rows read at one place, each in a group of its own. Of two that clash,
// only one is picked. The nth pick is one of firstFrom[n], if there is such a list and any of it is left. s stays as it is, and the states returned are only to be read.
func (s *State) Choose(ctx context.Context, candidates [][]Row, count int, clash func(a, b int) bool, firstFrom ...[]int) (picked []int, after []*State, err error) {
	size := len(s.Sigmas)
	offers, open := make([][]offer, len(candidates)), make([]int, len(candidates))
	for c, rows := range candidates {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		open[c] = c
		for _, row := range rows {
			o := offer{row, make([]float64, size)}
			for i := range s.taken[row.Group] {
				s.hear(&o, &s.taken[row.Group][i].Row, s.taken[row.Group][i].share)
			}
			offers[c] = append(offers[c], o)
		}
	}
	t := &step{gain: make([]float64, size), link: make([]float64, size)}
	for len(picked) < count && len(open) > 0 && ctx.Err() == nil {
		var best int
		best, s = s.best(offers, preferred(open, firstFrom, len(picked)), t)
		picked, after = append(picked, best), append(after, s)
		open = slices.DeleteFunc(open, func(c int) bool { return c == best || clash(c, best) })
		for _, c := range open {
			for o := range offers[c] {
				for taken := range offers[best] {
					s.hear(&offers[c][o], &offers[best][taken].Row, 1)
				}
			}
		}
	}
	return picked, after, ctx.Err()
}

// preferred narrows the open candidates to those that a pick should come from, unless that leaves none.
func preferred(open []int, firstFrom [][]int, pick int) []int {
	if pick >= len(firstFrom) {
		return open
	}
	narrowed := slices.DeleteFunc(slices.Clone(open), func(c int) bool { return !slices.Contains(firstFrom[pick], c) })
	if len(narrowed) == 0 {
		return open
	}
	return narrowed
}

// best ranks the candidates by the sum of what each of their rows would gain alone, and tries the first few in full.
func (s *State) best(offers [][]offer, open []int, t *step) (best int, after *State) {
	const shortlist = 8
	changes, order, width := make([]float64, len(open)), make([]int, len(open)), s.Width()
	for at, c := range open {
		for o := range offers[c] {
			s.work(&offers[c][o], t)
			changes[at] += s.widthAfter(t) - width
		}
	}
	floats.Argsort(changes, order)
	for _, at := range order[:min(shortlist, len(order))] {
		trial := s.clone()
		trial.take(offers[open[at]], t)
		if after == nil || trial.Width() < after.Width() {
			best, after = open[at], trial
		}
	}
	return best, after
}
