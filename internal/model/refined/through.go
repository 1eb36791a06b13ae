package refined

import "math"

// Through is the law of the paths that pass through at least Floors floors. Such a signal also goes round the slab,
// by stairs, shafts and the facade, so it is weakest for its distance straight above the source, and neither distance
// nor walls cost what they do on the source's own floor.
type Through struct {
	Floors int `json:"floors"`

	// ExtraDB is what the place straight above or below loses beyond the multi-wall floor loss.
	ExtraDB float64 `json:"extra_db"`

	// Exponent holds from there out to ReachM, the furthest that the walk heard. Beyond it, the usual one does.
	Exponent float64 `json:"exponent"`
	ReachM   float64 `json:"reach_m"`

	// WallShare is how much of the loss to soft walls remains.
	WallShare float64 `json:"wall_share"`
}

// LawThrough returns the index of the law for paths through so many floors, or -1. laws are by rising Floors.
func LawThrough(laws []Through, floors int) int {
	index := -1
	for index+1 < len(laws) && laws[index+1].Floors <= floors {
		index++
	}
	return index
}

// Stretch returns the distances between which Exponent holds, for a path that goes acrossM on the plan.
func (t *Through) Stretch(distanceM, acrossM float64) (fromM, toM float64) {
	riseM := math.Sqrt(max(1, distanceM*distanceM-acrossM*acrossM))
	return riseM, max(riseM, min(distanceM, t.ReachM))
}

func (t *Through) valid() bool {
	return t.Floors > 0 && min(t.Exponent, t.ReachM, t.WallShare) >= 0 && max(math.Abs(t.ExtraDB), t.Exponent, t.WallShare) < impossible
}
