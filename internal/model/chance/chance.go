// Package chance gives the chance that a place is served: that at least one antenna reaches the target there,
// though the model errs for each. Every expected coverage in wallfit is a mean of Law.Served.
package chance

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/stats"
)

// Counted is how many antennas count at a place. A seventh matters only where six are likely to fail.
const Counted = 6

// ReachSigmas is how far under the target an antenna's level may be for it to count: it then serves one time in 740.
const ReachSigmas = 3

// Antennas within sameSpotM of each other have the same walls in the way, whatever a fitted likeness says, so they
// count as one. From apartM on they count in full.
const sameSpotM, apartM = 1.0, 2.5

// Law is how the model errs at a place. The error for an antenna is a normal part that all antennas share, plus
// one of its own. The own parts of two antennas d apart correlate by exp(-d / LikenessM) (Gudmundson, 1991).
//
// With no own part, only the strongest antenna counts. The zero value is a model that never errs.
type Law struct {
	CommonDB, OwnDB float64 // one σ of each part
	LikenessM       float64
}

// Position is where an antenna is, in metres.
type Position struct{ X, Y, Elevation float64 }

// Offer is what one antenna gives at a place, by the model.
type Offer struct {
	LevelDBm float64
	Antenna  int // an index of the positions
}

// SigmaDB returns the whole error for one antenna.
func (l Law) SigmaDB() float64 { return math.Sqrt(l.CommonDB*l.CommonDB + l.OwnDB*l.OwnDB) }

// Depth returns how many of a place's offers Served looks at.
func (l Law) Depth() int {
	if l.OwnDB == 0 {
		return 1
	}
	return Counted
}

// OfOne is the chance that one antenna serves a place, given its margin by the model.
func OfOne(marginDB, sigmaDB float64) float64 {
	switch {
	case sigmaDB > 0:
		return stats.NormalCDF(marginDB / sigmaDB)
	case marginDB >= 0:
		return 1
	}
	return 0
}

// Served returns the chance that any of the offers, which come strongest first, reaches a level.
//
// The chance that all fail is taken one antenna at a time, each given that those before it failed, with the errors
// that remain treated as normal again (Mendell and Elston, 1974).
func (l Law) Served(offers []Offer, neededDBm float64, positions []Position) float64 {
	const certain = 1e-5
	if len(offers) == 0 {
		return 0
	}
	sigmaDB := l.SigmaDB()
	count, depth := 1, min(len(offers), l.Depth())
	for count < depth && offers[count].LevelDBm > neededDBm-ReachSigmas*sigmaDB {
		count++
	}
	if count == 1 {
		return OfOne(offers[0].LevelDBm-neededDBm, sigmaDB)
	}
	var e remaining
	e.start(l, offers[:count], positions)
	failed := 1.0
	for k := 0; k < count && failed > certain; k++ {
		if e.credit[k] > 0 {
			failed *= e.fail(k, count, (neededDBm-offers[k].LevelDBm)/sigmaDB)
		}
	}
	return 1 - failed
}

// remaining is what is known of the antennas' errors, in units of σ, given the failures so far.
type remaining struct {
	mean       [Counted]float64
	covariance [Counted][Counted]float64 // the upper triangle
	credit     [Counted]float64          // 0 beside a stronger antenna, and 1 well away from all
}

func (e *remaining) start(l Law, offers []Offer, positions []Position) {
	const unlikeRanges = 6 // likeness is then under 0.003
	shared := l.CommonDB * l.CommonDB / (l.CommonDB*l.CommonDB + l.OwnDB*l.OwnDB)
	farM := max(apartM, unlikeRanges*l.LikenessM)
	for j := range offers {
		e.covariance[j][j], e.credit[j] = 1, 1
		b := &positions[offers[j].Antenna]
		for i := range j {
			a := &positions[offers[i].Antenna]
			x, y, z := a.X-b.X, a.Y-b.Y, a.Elevation-b.Elevation
			e.covariance[i][j] = shared
			squaredM2 := x*x + y*y + z*z
			if squaredM2 >= farM*farM {
				continue
			}
			distanceM := math.Sqrt(squaredM2)
			if l.LikenessM > 0 {
				e.covariance[i][j] += (1 - shared) * math.Exp(-distanceM/l.LikenessM)
			}
			if e.credit[i] > 0 {
				e.credit[j] = min(e.credit[j], max(0, distanceM-sameSpotM)/(apartM-sameSpotM))
			}
		}
	}
}

// fail returns the chance that antenna k's error is under a limit, and takes it as known that it is.
func (e *remaining) fail(k, count int, limit float64) float64 {
	perSigma := 1 / math.Sqrt(e.covariance[k][k])
	z := (limit - e.mean[k]) * perSigma
	under, fall := cutAt(z)
	narrowing, credit := max(0, fall*(z+fall)), e.credit[k]
	for i := k + 1; i < count; i++ {
		link := e.covariance[k][i] * perSigma * credit
		e.mean[i] -= link * fall
		for j := i; j < count; j++ {
			e.covariance[i][j] -= link * e.covariance[k][j] * perSigma * narrowing
		}
	}
	return 1 - credit*(1-under)
}

const tableSigmas, stepsPerSigma = 6, 64 // between its entries, a straight line errs by under 1e-5

type cut struct{ under, fall float64 }

var cuts = func() (table [2*tableSigmas*stepsPerSigma + 2]cut) {
	for i := range table {
		z := float64(i)/stepsPerSigma - tableSigmas
		table[i] = cut{stats.NormalCDF(z), stats.InverseMills(-z)}
	}
	return table
}()

// cutAt returns the chance that a standard normal variable is under z, and how far its mean falls if it is.
func cutAt(z float64) (under, fall float64) {
	at := (max(-tableSigmas, min(tableSigmas, z)) + tableSigmas) * stepsPerSigma
	low, high, share := &cuts[int(at)], &cuts[int(at)+1], at-float64(int(at))
	return low.under + share*(high.under-low.under), low.fall + share*(high.fall-low.fall)
}
