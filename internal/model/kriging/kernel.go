// Package kriging interpolates what a model got wrong round one transmitter. Each estimate rests on a few
// neighbours only, so the cost grows with the readings and not with their square (Vecchia 1988).
package kriging

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	// Nearer than this, a bearing from the transmitter means little: heights and antennas are as large.
	nearFieldM = 1.5

	// A shadow is longer than it is wide.
	radialSquash = 0.6
)

// Point is a place as its transmitter sees it.
type Point struct {
	offset geom.Point
	polar  [3]float64 // the direction as a vector, then the logarithm of the range
}

// NewPoint returns the place at an offset from the transmitter.
func NewPoint(offset geom.Point) Point {
	rangeM := math.Sqrt(offset.Dot(offset) + nearFieldM*nearFieldM)
	return Point{offset, [3]float64{offset.X / rangeM, offset.Y / rangeM, radialSquash * math.Log(rangeM)}}
}

func (p *Point) polarSquared(q *Point) float64 {
	x, y, z := p.polar[0]-q.polar[0], p.polar[1]-q.polar[1], p.polar[2]-q.polar[2]
	return x*x + y*y + z*z
}

// Kernel says how alike two errors are. Their variance of 1 has three parts: a nugget that no other place
// shares, a part that fades with distance (Gudmundson 1991), and a part that fades with bearing and relative
// range, as an antenna's pattern and an obstacle's shadow do.
type Kernel struct {
	Nugget   float64 `json:"nugget"`
	Planar   float64 `json:"planar"`
	Polar    float64 `json:"polar"`
	RangeM   float64 `json:"range_m"`
	AngleRad float64 `json:"angle_rad"`
}

// Valid reports whether the kernel is a covariance that can be solved.
func (k Kernel) Valid() bool {
	return k.Nugget >= 1e-3 && k.Planar >= 0 && k.Polar >= 0 && k.RangeM > 0 && k.AngleRad > 0 &&
		math.Abs(k.Nugget+k.Planar+k.Polar-1) < 1e-6
}

// Weakened returns the kernel with only a share of its correlation left.
func (k Kernel) Weakened(share float64) Kernel {
	k.Planar, k.Polar = share*k.Planar, share*k.Polar
	k.Nugget = 1 - k.Planar - k.Polar
	return k
}

// Between returns the correlation of two separate readings, which share no nugget even at one place.
func (k Kernel) Between(a, b *Point) float64 {
	return k.Planar*math.Exp(-a.offset.Distance(b.offset)/k.RangeM) + k.Polar*math.Exp(-math.Sqrt(a.polarSquared(b))/k.AngleRad)
}

// weigh fills in the simple kriging weights of some neighbours, and returns the variance that they leave.
// noise gives each point's own variance; nil means the nugget.
func (k Kernel) weigh(at *Point, points []Point, noise []float64, neighbours []int32, weights []float64) float64 {
	var pairRoom [maxNeighbours * (maxNeighbours + 1) / 2]float64
	var extraRoom [maxNeighbours]float64
	pairs, extra := pairRoom[:0], extraRoom[:0]
	eachPair(at, points, neighbours, func(a, b *Point) { pairs = append(pairs, k.Between(a, b)) })
	if noise != nil {
		for _, a := range neighbours {
			extra = append(extra, noise[a]-k.Nugget)
		}
	}
	return solveWeights(pairs, extra, weights[:len(neighbours)])
}

// eachPair pairs each neighbour in turn with those before it, and then with the place.
func eachPair(at *Point, points []Point, neighbours []int32, visit func(a, b *Point)) {
	for i, a := range neighbours {
		for _, b := range neighbours[:i] {
			visit(&points[a], &points[b])
		}
		visit(at, &points[a])
	}
}

// pairsOf returns how many pairs eachPair visits.
func pairsOf(neighbours int) int { return neighbours * (neighbours + 1) / 2 }

// solveWeights is weigh from correlations in the order of eachPair, which it overwrites. Each neighbour's variance
// is 1, and its extra if there are any.
//
// It is Cholesky's method by hand, as gonum's allocates, and this runs for every cell of a map. Each row of pairs
// becomes a row of the factor, with the reciprocal of the diagonal last.
func solveWeights(pairs, extra, weights []float64) (variance float64) {
	rowOf := func(i int) []float64 { return pairs[pairsOf(i):][:i+1] }
	variance = 1
	for i := range weights {
		row := rowOf(i)
		diagonal, toPlace := 1.0, row[i]
		if len(extra) > 0 {
			diagonal += extra[i]
		}
		for j := range i {
			above, sum := rowOf(j), row[j]
			for l, value := range above[:j] {
				sum -= row[l] * value
			}
			row[j] = sum * above[j]
			diagonal -= row[j] * row[j]
			toPlace -= row[j] * weights[j]
		}
		row[i] = 1 / math.Sqrt(diagonal)
		weights[i] = toPlace * row[i]
		variance -= weights[i] * weights[i]
	}
	for i := len(weights) - 1; i >= 0; i-- {
		row := rowOf(i)
		weights[i] *= row[i]
		for j, value := range row[:i] {
			weights[j] -= value * weights[i]
		}
	}
	return variance
}
