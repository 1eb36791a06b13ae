package report

import (
	"fmt"
	"math"

	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/base/words"
)

// A reading below the noise floor has no error, so no statistic shows a dead antenna. These rules do.
const (
	// likelyDB above the floor, a model that passes is heard at least three times in four.
	likelyDB = 10
	// clearDB above it is 2.5 times the RMSE limit, which chance hides less than once in a hundred.
	clearDB = 20
	// convincingDB is the least that a group's silent readings must be missing in all, so that one or two near the
	// floor condemn nothing.
	convincingDB = 40
	// scatteredShare of all the clear readings may be silent.
	scatteredShare = 0.05
	areaM          = 5
)

// hearing counts the readings of a group that the model expects to be heard.
type hearing struct {
	expected, silent int
	missingDB        float64 // how far above the floor the silent ones were expected, summed
	first            *reading
}

func (h *hearing) add(r *reading, marginDB float64) {
	h.expected++
	if !r.BelowFloor {
		return
	}
	if h.silent == 0 {
		h.first = r
	}
	h.silent, h.missingDB = h.silent+1, h.missingDB+marginDB
}

func (h *hearing) silentIn(share float64) bool {
	return float64(h.silent) > share*float64(h.expected) && h.missingDB >= convincingDB
}

func (h *hearing) String() string {
	return fmt.Sprintf("at %d of %s where the model expects a clear signal, on average %.0f dB above the noise floor",
		h.silent, words.Count(h.expected, "reading"), h.missingDB/float64(h.silent))
}

// expectedDBm is the level that the model gives without having seen the reading, where that is known.
func (r *reading) expectedDBm() float64 {
	if known(r.heldOutDBm) {
		return r.heldOutDBm
	}
	return r.simulatedDBm
}

// hearings groups the readings that are expected at least leastDB above the floor, in the order of their first.
// It leaves out those that groupOf refuses.
func hearings[K comparable](s *study, leastDB float64, groupOf func(*reading) (K, bool)) []*hearing {
	var floorsDBm []float64
	for i := range s.readings {
		if s.readings[i].BelowFloor {
			floorsDBm = append(floorsDBm, s.readings[i].LevelDBm)
		}
	}
	usualFloorDBm, groups := stats.Median(floorsDBm), map[K]*hearing{}
	var inOrder []*hearing
	for i := range s.readings {
		r := &s.readings[i]
		marginDB := r.expectedDBm() - usualFloorDBm
		if r.BelowFloor {
			marginDB = r.expectedDBm() - r.LevelDBm
		}
		key, wanted := groupOf(r)
		if !wanted || marginDB < leastDB {
			continue
		}
		if groups[key] == nil {
			groups[key] = &hearing{}
			inOrder = append(inOrder, groups[key])
		}
		groups[key].add(r, marginDB)
	}
	return inOrder
}

// square is a cell of a grid over one floor.
type square struct {
	floor       string
	column, row float64
}

func (r *reading) placed() bool { return known(r.X) && known(r.Y) }

func (r *reading) square(sideM float64) square {
	return square{r.Floor, math.Floor(r.X / sideM), math.Floor(r.Y / sideM)}
}

// silences names each transmitter, and then each area, that is not heard where the model expects it.
func (s *study) silences() []string {
	var found []string
	dead := map[string]bool{}
	for _, h := range hearings(s, likelyDB, func(r *reading) (string, bool) { return r.Tx, true }) {
		if h.silentIn(0.5) {
			found, dead[h.first.Tx] = append(found, fmt.Sprintf("%s %v", notHeard(h.first.Tx), h)), true
		}
	}
	for _, h := range hearings(s, clearDB, func(r *reading) (square, bool) { return r.square(areaM), r.placed() && !dead[r.Tx] }) {
		if h.silent > 1 && h.silentIn(0.5) {
			found = append(found, fmt.Sprintf("near %s, the signal was not heard %v", h.first.where(), h))
		}
	}
	if len(found) > 0 {
		return found
	}
	// A transmitter that is silent in part, or now and then.
	for _, h := range hearings(s, clearDB, func(r *reading) (string, bool) { return r.Tx, true }) {
		if h.silent > 1 && h.silentIn(scatteredShare) {
			found = append(found, fmt.Sprintf("%s %v, such as at %s", notHeard(h.first.Tx), h, h.first.where()))
		}
	}
	return found
}

func notHeard(tx string) string {
	if tx == "" {
		return "the signal was not heard"
	}
	return tx + " was not heard"
}

func (r *reading) where() string {
	switch {
	case r.placed() && r.Floor != "":
		return fmt.Sprintf("x %.0f m, y %.0f m on %s", r.X, r.Y, r.Floor)
	case r.placed():
		return fmt.Sprintf("x %.0f m, y %.0f m", r.X, r.Y)
	case r.Point != "":
		return "point " + r.Point
	}
	return fmt.Sprintf("row %d", r.Line)
}
