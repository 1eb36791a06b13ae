package calibrate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/wallfit/wallfit/surveys/site"
)

const (
	leastSampled, mostSampled = 12, 64 // readings of one transmitter
	mostSampledInAll          = 4000

	// This share of the error's variance is common to neighbours. It fades over a share of the walk's radius,
	// not over metres, as the scale may be what is wrong.
	sharedVariance, correlationRadii = 0.6, 0.6

	// What a sample's own small fit believes: the exponent, and the share of the starting wall losses that is real.
	usualExponent, exponentSigma   = 2.2, 0.6
	usualWallShare, wallShareSigma = 0.7, 0.4
	usualErrorDB                   = 5
)

// sample is a few heard readings of one transmitter, ready for generalised least squares with a free offset.
type sample struct {
	tx      int
	rows    []int
	radiusM float64 // root mean square, about their centre

	whitener *mat.TriDense // the inverse of the Cholesky factor of their correlation
	offset   []float64     // a constant, whitened, of length 1
	losses   []float64     // whitened
	asGiven  explanation
}

// explanation is how well some geometry explains a sample.
type explanation struct {
	squares  float64   // of the whitened errors and the priors
	errors   []float64 // whitened
	spreadDB float64   // the plain standard deviation of the errors

	distances, walls []float64 // the whitened regressors
}

func (q *inquiry) takeSamples(rows []int) {
	groups := q.rowsByTransmitter(q.heardOf(rows))
	enough := 0
	for _, group := range groups {
		if len(group) >= leastSampled {
			enough++
		}
	}
	for tx, group := range groups {
		if len(group) < leastSampled {
			continue
		}
		most := min(mostSampled, max(2*leastSampled, mostSampledInAll/enough))
		if s := q.newSample(tx, q.withoutSpikes(q.mostTelling(group, most))); s != nil {
			q.samples = append(q.samples, s)
		}
	}
}

// mostTelling thins a transmitter's rows, but keeps some near its given place and some of its strongest.
func (q *inquiry) mostTelling(rows []int, most int) []int {
	if len(rows) <= most {
		return rows
	}
	rows = evenlyThinned(rows, 8*most)
	kept := evenlyThinned(rows, most-2*(most/8))
	for _, key := range []func(r *row) float64{func(r *row) float64 { return r.distanceM }, func(r *row) float64 { return r.lossDB }} {
		sorted := slices.SortedStableFunc(slices.Values(rows), func(a, b int) int { return cmp.Compare(key(&q.rows[a]), key(&q.rows[b])) })
		kept = append(kept, evenlyThinned(sorted[:max(most/8, len(sorted)/12)], most/8)...)
	}
	slices.Sort(kept)
	return slices.Compact(kept)
}

func (q *inquiry) apartM(i, j int) float64 {
	a, b := &q.rows[i], &q.rows[j]
	return math.Hypot(math.Hypot(a.at.X-b.at.X, a.at.Y-b.at.Y), q.paths.ElevationM(a.floor)-q.paths.ElevationM(b.floor))
}

// withoutSpikes drops the readings that are far from all but one of their neighbours' levels. It uses no model, so
// it favours no explanation.
func (q *inquiry) withoutSpikes(rows []int) (kept []int) {
	const neighbours, spikeDB = 5, 15
	for _, i := range rows {
		nearest := slices.Clone(rows)
		slices.SortStableFunc(nearest, func(a, b int) int { return cmp.Compare(q.apartM(i, a), q.apartM(i, b)) })
		alike := 0
		for _, j := range nearest[:neighbours+1] {
			if j != i && math.Abs(q.rows[j].lossDB-q.rows[i].lossDB) < spikeDB {
				alike++
			}
		}
		if alike > 0 {
			kept = append(kept, i)
		}
	}
	return kept
}

// newSample returns nil if the rows are too few, or all in one place.
func (q *inquiry) newSample(tx int, rows []int) *sample {
	n, squares := len(rows), 0.0
	for _, i := range rows {
		for _, j := range rows {
			squares += math.Pow(q.apartM(i, j), 2)
		}
	}
	s := &sample{tx: tx, rows: rows, radiusM: math.Sqrt(squares/2) / float64(n), whitener: &mat.TriDense{}}
	if n < leastSampled || !(s.radiusM > 0) || math.IsInf(s.radiusM, 0) {
		return nil
	}
	correlation, ones, lossesDB := mat.NewSymDense(n, nil), make([]float64, n), make([]float64, n)
	for a, i := range rows {
		for b, j := range rows[:a] { // Gudmundson, Electronics Letters 27(23), 1991
			correlation.SetSym(a, b, sharedVariance*math.Exp(-q.apartM(i, j)/(correlationRadii*s.radiusM)))
		}
		correlation.SetSym(a, a, 1)
		ones[a], lossesDB[a] = 1, q.rows[i].lossDB
	}
	var factor mat.Cholesky
	if !factor.Factorize(correlation) {
		return nil
	}
	factor.LTo(s.whitener)
	if s.whitener.InverseTri(s.whitener) != nil {
		return nil
	}
	s.offset = s.whiten(ones)
	floats.Scale(1/floats.Norm(s.offset, 2), s.offset)
	s.losses = s.whiten(lossesDB)
	s.asGiven = q.explain(s, q.site.Transmitters[tx].Place, unmoved)
	return s
}

// whiten makes correlated errors independent, and takes out what an offset would explain.
func (s *sample) whiten(values []float64) []float64 {
	white, raw := make([]float64, len(values)), s.whitener.RawTriangular()
	for i := range white {
		white[i] = floats.Dot(raw.Data[i*raw.Stride:][:i+1], values[:i+1])
	}
	if s.offset != nil {
		floats.AddScaled(white, -floats.Dot(white, s.offset), s.offset)
	}
	return white
}

func unmoved(p site.Point) site.Point { return p }

func movedPlace(place site.Place, move func(site.Point) site.Point) site.Place {
	p := move(place.Point())
	place.X, place.Y = p.X, p.Y
	return place
}

// explain fits a sample as if its transmitter stood at from, and its readings were moved.
func (q *inquiry) explain(s *sample, from site.Place, move func(site.Point) site.Point) explanation {
	// Signals find a way round, so each further wall costs less.
	const mostWallsDB = 60
	distancesDB, wallsDB := make([]float64, len(s.rows)), make([]float64, len(s.rows))
	for at, i := range s.rows {
		path := q.paths.Between(from, movedPlace(q.readings[i].Place, move))
		sumDB := 0.0
		for _, wall := range path.Walls {
			sumDB += q.start.WallLossDB[q.site.Floors[wall.Floor].Walls[wall.Wall].Material]
		}
		distancesDB[at] = 10 * math.Log10(max(path.DistanceM, 1))
		wallsDB[at] = mostWallsDB*math.Tanh(sumDB/mostWallsDB) + q.start.FloorsLossDB(path.Floors)
	}
	e := explanation{distances: s.whiten(distancesDB), walls: s.whiten(wallsDB)}
	slope, wallShare := e.fit(s.losses)
	for at, i := range s.rows {
		distancesDB[at] = q.rows[i].lossDB - slope*distancesDB[at] - wallShare*wallsDB[at]
	}
	floats.AddConst(-floats.Sum(distancesDB)/float64(len(s.rows)), distancesDB)
	e.spreadDB = floats.Norm(distancesDB, 2) / math.Sqrt(float64(len(s.rows)))
	return e
}

// fit is ridge regression of whitened losses on the two regressors, neither of which may turn into a gain.
func (e *explanation) fit(losses []float64) (slope, wallShare float64) {
	const slopePull, wallPull = usualErrorDB * usualErrorDB / (exponentSigma * exponentSigma), usualErrorDB * usualErrorDB / (wallShareSigma * wallShareSigma)
	dd, ww, dw := floats.Dot(e.distances, e.distances)+slopePull, floats.Dot(e.walls, e.walls)+wallPull, floats.Dot(e.distances, e.walls)
	dy, wy := floats.Dot(e.distances, losses)+slopePull*usualExponent, floats.Dot(e.walls, losses)+wallPull*usualWallShare
	wallShare = max(0, (wy*dd-dy*dw)/(dd*ww-dw*dw))
	slope = (dy - dw*wallShare) / dd
	if slope < 1 {
		slope, wallShare = 1, max(0, (wy-dw)/ww)
	}
	e.errors = floats.AddScaledTo(make([]float64, len(losses)), losses, -slope, e.distances)
	floats.AddScaled(e.errors, -wallShare, e.walls)
	// The least error keeps a near-perfect fit from counting as overwhelming evidence.
	const leastErrorDB = 1.5
	slopeOff, wallsOff := slope-usualExponent, wallShare-usualWallShare
	e.squares = floats.Dot(e.errors, e.errors) + slopePull*slopeOff*slopeOff + wallPull*wallsOff*wallsOff +
		leastErrorDB*leastErrorDB*float64(len(losses))
	return slope, wallShare
}

// gain is twice the log likelihood ratio of an explanation against the site as given, each with its own σ.
func (s *sample) gain(e explanation) float64 {
	return float64(len(s.rows)-1) * math.Log(s.asGiven.squares/e.squares)
}
