package refined

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// Bands is how many ranges the angle of incidence is cut into. Within each, a wall's shadow has one depth.
const Bands = 5

var (
	// The tangents at which one band gives way to the next: 31, 48, 62 and 73 degrees.
	bandEdges = [Bands - 1]float64{0.6, 1.1, 1.9, 3.3}

	// LogSecants is the logarithm of 1 / cos θ in the middle of each band, over that of the first.
	LogSecants = [Bands]float64{0, 0.22, 0.5, 0.92, 1.45}
)

// Hit is a wall that a route crosses, with the band of the angle at which the signal meets it.
type Hit int32

// Wall returns the wall's index.
func (h Hit) Wall() int { return int(h) / Bands }

// Band returns 0 for a wall met head on, and more for one met obliquely.
func (h Hit) Band() int { return int(h) % Bands }

// hit takes the direction from the source.
func (l *Lattice) hit(wall int, direction geom.Point) Hit {
	along := l.walls[wall].B.Sub(l.walls[wall].A)
	sine, cosine := math.Abs(along.Dot(direction)), math.Abs(along.Cross(direction))
	band := 0
	for band < len(bandEdges) && sine > bandEdges[band]*cosine {
		band++
	}
	return Hit(wall*Bands + band)
}

// eachBand cuts the wall from a to b, as seen from the origin, into the pieces that lie in one band.
func eachBand(a, b geom.Point, visit func(a, b geom.Point, band int)) {
	along := b.Sub(a)
	area := math.Abs(a.Cross(b))
	first, last := a.Dot(along)/area, b.Dot(along)/area // signed tangents, which rise evenly along the wall
	from := a
	for i := range 2 * len(bandEdges) {
		band := len(bandEdges) - i
		var edge float64
		if band > 0 {
			edge = -bandEdges[band-1]
		} else {
			band, edge = -band, bandEdges[-band]
		}
		if edge >= last {
			visit(from, b, band)
			return
		}
		if edge > first {
			to := a.Add(along.Scale((edge - first) / (last - first)))
			visit(from, to, band)
			from = to
		}
	}
	visit(from, b, Bands-1)
}

// BandFactors returns what a wall's loss is multiplied by in each band.
func (s *Shape) BandFactors() (factors [Bands]float64) {
	for band, logSecant := range LogSecants {
		factors[band] = math.Exp(s.Obliquity * logSecant)
	}
	return factors
}
