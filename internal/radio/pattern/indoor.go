package pattern

import (
	"math"
	"slices"
)

// Indoors a signal leaves the antenna in many directions and still arrives. Most leaves near the direct line,
// spread about it as a Laplacian; the rest leaves any way round.
const (
	azimuthSpreadDeg   = 30.0 // RMS
	elevationSpreadDeg = 10.0 // RMS; floor and ceiling are near, so it is much less
	scatteredShare     = 1.0 / 3
)

const (
	stepDeg  = 5 // the smeared pattern is smooth at this scale
	azimuths = 360 / stepDeg
	rings    = 180/stepDeg + 1 // from straight up to straight down
)

// Indoor is a pattern as scattering fills it in. It has no null, and its peak is lower than the maker's.
type Indoor struct{ gainDB [rings][azimuths]float64 }

// Indoors smears the pattern.
func (p *Pattern) Indoors() *Indoor {
	power := p.freeSpacePower()
	var smeared [rings][360]float64
	for ring := range smeared {
		weights := laplacian(elevationSpreadDeg, 181, func(row int) int { return row - ring*stepDeg })
		for row, weight := range weights {
			for degree := range 360 {
				smeared[ring][degree] += weight * power[row][degree]
			}
		}
	}
	var anyWay float64
	for _, level := range smeared[rings/2] {
		anyWay += level / 360
	}
	indoor := &Indoor{}
	weights := laplacian(azimuthSpreadDeg, 360, func(turn int) int { return min(turn, 360-turn) })
	for ring := range smeared {
		for azimuth := range azimuths {
			var nearLine float64
			for turn, weight := range weights {
				nearLine += weight * smeared[ring][(azimuth*stepDeg+turn)%360]
			}
			indoor.gainDB[ring][azimuth] = 10 * math.Log10((1-scatteredShare)*nearLine+scatteredShare*anyWay)
		}
	}
	return indoor
}

// freeSpacePower is the power over the peak's, for each degree from straight up to straight down and each
// degree round. It sums the two cuts, and is nowhere deeper than the deeper of them.
func (p *Pattern) freeSpacePower() [][360]float64 {
	frontDB := make([]float64, 181)
	for row := range frontDB {
		frontDB[row] = p.Vertical.at(row - 90)
	}
	peaksDB := slices.Min(p.Horizontal[:]) + slices.Min(frontDB)
	deepestDB := max(slices.Max(p.Horizontal[:]), slices.Max(p.Vertical[:]))
	power := make([][360]float64, len(frontDB))
	for row := range power {
		for degree := range 360 {
			power[row][degree] = math.Pow(10, -min(p.Horizontal[degree]+frontDB[row]-peaksDB, deepestDB)/10)
		}
	}
	return power
}

// laplacian returns count weights that add up to 1, each for the angle that offDeg gives it.
func laplacian(spreadDeg float64, count int, offDeg func(i int) int) []float64 {
	weights, total := make([]float64, count), 0.0
	for i := range weights {
		weights[i] = math.Exp(-math.Sqrt2 * math.Abs(float64(offDeg(i))) / spreadDeg)
		total += weights[i]
	}
	for i := range weights {
		weights[i] /= total
	}
	return weights
}

// GainDB returns the gain, relative to the maker's peak, toward a point that lies so far to the right (+x), up the
// plan (+y) and below. The antenna is turned clockwise from +y by azimuthDeg, and tipped down by tiltDeg.
func (in *Indoor) GainDB(azimuthDeg, tiltDeg, x, y, below float64) float64 {
	const radians = math.Pi / 180
	sin, cos := math.Sincos(azimuthDeg * radians)
	ahead, right := x*sin+y*cos, x*cos-y*sin
	if tiltDeg != 0 {
		sin, cos = math.Sincos(tiltDeg * radians)
		ahead, below = ahead*cos+below*sin, below*cos-ahead*sin
	}
	return in.At(math.Atan2(right, ahead)/radians, math.Atan2(below, math.Sqrt(ahead*ahead+right*right))/radians)
}

// At returns the gain at an angle clockwise from the antenna's reference direction, and below its own horizon.
func (in *Indoor) At(roundDeg, belowDeg float64) float64 {
	if math.IsNaN(roundDeg + belowDeg) {
		return 0
	}
	if roundDeg < 0 {
		roundDeg += 360
	}
	column, across := math.Modf(max(roundDeg, 0) / stepDeg)
	row, down := math.Modf(max(0, min(belowDeg+90, 180-1e-9)) / stepDeg)
	along := func(ring *[azimuths]float64) float64 {
		return (1-across)*ring[int(column)%azimuths] + across*ring[int(column+1)%azimuths]
	}
	return (1-down)*along(&in.gainDB[int(row)]) + down*along(&in.gainDB[int(row)+1])
}

// IndoorsAheadAndBehindDB returns the gain indoors, relative to the maker's peak, along the beam and straight away from it.
func (p *Pattern) IndoorsAheadAndBehindDB() (aheadDB, behindDB float64) {
	indoor, beamDeg, tiltDeg := p.Indoors(), float64(p.Horizontal.PeakDeg()), float64(p.DowntiltDeg())
	return indoor.At(beamDeg, tiltDeg), indoor.At(beamDeg+180, tiltDeg)
}
