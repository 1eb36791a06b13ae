package search

import (
	"math/bits"
	"slices"
)

// expectedCount guesses the count from what a few well-placed antennas serve in the hardest band. It also marks
// the floors of any band that those antennas serve wherever they serve the hardest, so that no board counts them.
func (j *joint) expectedCount() float64 {
	const (
		overlap                      = 1.3 // discs that cover a plane overlap by at least 1.21 (Kershner, 1939)
		receivers, least, rays, turn = 3000, 100, 128, 0.4
		tried                        = 32
	)
	antennas := j.spread(tried)
	hardest, counts, footprints := 0, make([]float64, len(j.Bands)), make([][]*placed, len(j.Bands))
	for band := range j.Bands {
		b := j.newBoard(j.floorsIn(band), grid{receivers / j.floorAreaM2(), least, rays, turn})
		footprints[band] = b.placeAll(antennas)
		shares := []float64{0}
		for _, p := range footprints[band] {
			if len(p.footprint) > 0 || j.Allowed == nil {
				shares = append(shares, b.alone(p))
			}
		}
		slices.Sort(shares)
		upperQuartile := shares[len(shares)*3/4]
		counts[band] = min(overlap/upperQuartile, MaxAntennas)
		if counts[band] > counts[hardest] {
			hardest = band
		}
	}
	for band := range j.Bands {
		if band != hardest && j.isEasier(band, hardest) && serveAsMuch(footprints[band], footprints[hardest]) {
			for i := range j.Needs {
				j.Needs[i].implied = j.Needs[i].implied || j.Needs[i].Band == band && !j.Needs[i].isZone()
			}
		}
	}
	if j.Count != nil {
		const mostPerAsked = 4 // too few antennas are not worth a board for all that the site would need
		return max(min(counts[hardest], mostPerAsked*float64(*j.Count)), float64(*j.Count))
	}
	return counts[hardest]
}

// isEasier reports whether one band asks no greater share than another, on a board of the same layout.
func (j *joint) isEasier(band, than int) bool {
	if (j.Bands[band].SigmaDB > 0) != (j.Bands[than].SigmaDB > 0) {
		return false
	}
	return slices.EqualFunc(j.floorsIn(band), j.floorsIn(than), func(a, b Need) bool { return a.Share <= b.Share && len(a.Laxer)+len(b.Laxer) == 0 })
}

// serveAsMuch reports whether each antenna sets all of the bits on one board that it sets on another, and clearly more.
func serveAsMuch(easy, hard []*placed) bool {
	const strayShare, clearlyMore = 0.002, 1.2
	var hardBits, easyBits, strays int
	for i := range hard {
		set := map[int32]uint64{}
		for _, word := range easy[i].footprint {
			set[word.Index], easyBits = word.Bits, easyBits+bits.OnesCount64(word.Bits)
		}
		for _, word := range hard[i].footprint {
			hardBits, strays = hardBits+bits.OnesCount64(word.Bits), strays+bits.OnesCount64(word.Bits&^set[word.Index])
		}
	}
	return float64(strays) <= strayShare*float64(hardBits) && float64(easyBits) > clearlyMore*float64(hardBits)
}
