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

// Between returns the correlation of two separate readings, which share no nugget even at one place.
func (k Kernel) Between(a, b *Point) float64 {
	return k.Planar*math.Exp(-a.offset.Distance(b.offset)/k.RangeM) + k.Polar*math.Exp(-math.Sqrt(a.polarSquared(b))/k.AngleRad)
}

// weigh fills in the simple kriging weights of some neighbours, and returns the variance that they leave.
// noise gives each point's own variance; nil means the nugget.
func (k Kernel) weigh(at *Point, points []Point, noise []float64, neighbours []int32, weights []float64) float64 {
	// Cholesky's method by hand: gonum's allocates, and this runs for every cell of a map.
	var lower [maxNeighbours][maxNeighbours]float64
	variance := 1.0
	for i, a := range neighbours {
		row := &lower[i]
		diagonal, toPlace := 1.0, k.Between(at, &points[a])
		if noise != nil {
			diagonal += noise[a] - k.Nugget
		}
		for j, b := range neighbours[:i] {
			sum := k.Between(&points[a], &points[b])
			for l := range j {
				sum -= row[l] * lower[j][l]
			}
			row[j] = sum / lower[j][j]
			diagonal -= row[j] * row[j]
			toPlace -= row[j] * weights[j]
		}
		row[i] = math.Sqrt(diagonal)
		weights[i] = toPlace / row[i]
		variance -= weights[i] * weights[i]
	}
	for i := len(neighbours) - 1; i >= 0; i-- {
		for j := i + 1; j < len(neighbours); j++ {
			weights[i] -= lower[j][i] * weights[j]
		}
		weights[i] /= lower[i][i]
	}
	return variance
}
