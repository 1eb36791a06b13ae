package calibrate

import (
	"math"

	"github.com/wallfit/wallfit/calibrate/internal/tripod"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/model/kriging"
)

// docs/method/errors.md has the evidence for these.
const (
	// The usual shared variance counts as this many places of the walk's own. A correlation from so many is
	// uncertain by 0.1, which is how far buildings differ.
	usualSharedPlaces = 100
	// Errors this near each other are mostly one error.
	sharedPlaceM = 3.0
	// No estimate is trusted beyond these.
	leastShared, mostShared       = 0.05, 0.9
	leastLikenessM, mostLikenessM = 1.0, 10.0

	// One position's errors have a mean of about this share of σ, which a fit to it takes for the building's.
	positionShare = 0.35
)

// errorsOf works out how the errors of planned antennas go together. kernel is how those of one transmitter do.
func (v *survey) errorsOf(c contest, kernel kriging.Kernel) *pathloss.Errors {
	e := pathloss.UsualErrors()
	if !v.placed() {
		return &e
	}
	// A path loses the same both ways, so moving an antenna changes its shadows as moving the receiver does. This is
	// the area under the part of that correlation which falls with distance.
	e.LikenessM = min(max(kernel.Planar*kernel.RangeM, leastLikenessM), mostLikenessM)
	shared, places := v.sharedVariance(v.standardErrors(c), &e)
	e.SharedVariance += (shared - e.SharedVariance) * places / (places + usualSharedPlaces)
	e.SharedVariance = min(max(e.SharedVariance, leastShared), mostShared)
	e.WholeDB = positionShare * c.newTransmitterDB / math.Sqrt(float64(max(c.positions.count, 1)))
	return &e
}

// standardErrors returns the heard rows' held-out errors, less their own transmitter's median, in robust σ.
// A blunder counts as no more than a large error.
func (v *survey) standardErrors(c contest) map[int]float64 {
	const sigmasPerMedian, mostSigmas, leastSigmaDB = 1.4826, 3.0, 0.1
	errors := map[int]float64{}
	var sizesDB []float64
	for _, rows := range c.positions.tested {
		rows = v.heardOf(rows)
		errorsDB := make([]float64, len(rows))
		for at, i := range rows {
			errorsDB[at] = v.errorDB(i, c.heldOut.plannedDBm[i])
		}
		middleDB := stats.Median(errorsDB)
		for at, i := range rows {
			errors[i] = errorsDB[at] - middleDB
			sizesDB = append(sizesDB, math.Abs(errors[i]))
		}
	}
	sigmaDB := max(sigmasPerMedian*stats.Median(sizesDB), leastSigmaDB)
	for i, errorDB := range errors {
		errors[i] = min(max(errorDB/sigmaDB, -mostSigmas), mostSigmas)
	}
	return errors
}

// sharedVariance returns the correlation of two positions' errors at one place, beyond what their likeness explains,
// and about how many independent places it rests on.
func (v *survey) sharedVariance(errors map[int]float64, e *pathloss.Errors) (shared, places float64) {
	// Each row is paired with the few before it at its place, which keeps the cost linear.
	const mostPartners = 8
	cellOf := func(r *row, sizeM float64) placeCell {
		return placeCell{r.floor, int(math.Floor(r.at.X / sizeM)), int(math.Floor(r.at.Y / sizeM))}
	}
	tripods, earlier, separate := tripod.Of(v.site), map[placeCell][]int{}, map[pathCell]bool{}
	var products, squares float64
	for i := range v.rows {
		r := &v.rows[i]
		if _, heard := errors[i]; !heard {
			continue
		}
		cell := cellOf(r, samePlaceM)
		partners := earlier[cell][max(0, len(earlier[cell])-mostPartners):]
		earlier[cell] = append(earlier[cell], i)
		for _, j := range partners {
			if tripods[r.tx] == tripods[v.rows[j].tx] {
				continue
			}
			a, b := v.site.Transmitters[r.tx].Point(), v.site.Transmitters[v.rows[j].tx].Point()
			likeness, square := e.Likeness(geom.Point(a).Distance(geom.Point(b))), (errors[i]*errors[i]+errors[j]*errors[j])/2
			products += errors[i]*errors[j] - likeness*square
			squares += (1 - likeness) * square
			separate[pathCell{tripods[r.tx], cellOf(r, sharedPlaceM)}] = true
		}
	}
	if squares == 0 {
		return 0, 0
	}
	return products / squares, float64(len(separate))
}
