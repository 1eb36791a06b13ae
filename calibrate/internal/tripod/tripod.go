// Package tripod finds the transmitters that stand together. Carriers sent from one spot cast the same shadows, so
// they are one piece of evidence about the building, however many ids they have.
package tripod

import (
	"math"

	"github.com/wallfit/wallfit/surveys/site"
)

// apartM is about how well a tripod is put back on its mark.
const apartM = 1

// Of returns, for each of the site's transmitters, the index of the first that stands in the same spot.
func Of(s *site.Site) []int {
	tripods, floors := make([]int, len(s.Transmitters)), make([]int, len(s.Transmitters))
	for i, tx := range s.Transmitters {
		floors[i], _ = s.FloorIndex(tx.Floor)
		tripods[i] = i
		for j, earlier := range s.Transmitters[:i] {
			if floors[j] == floors[i] && math.Hypot(tx.X-earlier.X, tx.Y-earlier.Y) < apartM {
				tripods[i] = tripods[j]
				break
			}
		}
	}
	return tripods
}
