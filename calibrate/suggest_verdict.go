package calibrate

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/calibrate/internal/design"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	// Twenty points are worth walking if they narrow the intervals by this much.
	worthWalkingPercent = 5
	// Moving a transmitter is worth the trouble if it gains this much more.
	worthMovingPercent = 5
)

// judge says whether to go on, to move a transmitter or to stop.
func (a *adviser) judge(ctx context.Context, result *Suggestion, on []int, after []*design.State) error {
	heard, stayingPercent := len(a.heard()), a.narrowingPercent(after, usualPoints)
	floorAdvice := a.adviseOnFloors(on[0], result.Places)
	result.Enough = heard >= thinWalk && stayingPercent < worthWalkingPercent && floorAdvice == ""
	switch {
	case len(after) == 0 && !result.Enough:
		result.Verdict = fmt.Sprintf("No unmeasured place is likely to be above the noise floor of %.4g dBm: check that, and the transmitter's position and EIRP.", a.noiseFloorDBm)
		return nil
	case len(after) == 0:
		result.Verdict = "More walking would no longer help: every place likely to be above the noise floor is measured."
	case result.Enough:
		result.Verdict = fmt.Sprintf("More walking would no longer help: the best %s would narrow the intervals by under %d%%.", pointsInWords(min(usualPoints, len(after))), worthWalkingPercent)
	case heard < thinWalk:
		result.Verdict = fmt.Sprintf("Keep walking: there are too few readings to judge by, and %s should narrow the intervals by about %.0f%%.", pointsInWords(len(result.Places)), result.NarrowingPercent)
	default:
		result.Verdict = fmt.Sprintf("Keep walking: %s should narrow the intervals by about %.0f%%.", pointsInWords(len(result.Places)), result.NarrowingPercent)
	}
	result.Verdict += floorAdvice
	a.noteUnreached(after)
	if heard < thinWalk {
		return nil
	}
	place, movedPercent, err := a.bestMove(ctx)
	if movedPercent >= stayingPercent+worthMovingPercent {
		floor := ""
		if len(a.site.Floors) > 1 {
			floor = " on " + words.Floor(place.Floor)
		}
		result.MoveTo = &place
		result.Verdict += fmt.Sprintf(" Moving %s to about (%g, %g)%s, under a new id, would help more: %s from there should narrow them by about %.0f%%.",
			a.site.Transmitters[on[0]].ID, place.X, place.Y, floor, pointsInWords(usualPoints), movedPercent)
	}
	return err
}

func pointsInWords(count int) string { return words.Count(count, "more point") }

// bestMove tries the spare transmitter in places spread over the building.
func (a *adviser) bestMove(ctx context.Context) (best site.Place, bestPercent float64, err error) {
	const places, candidates = 12, 200
	tried := 0
	for at := range a.spots(nil, 100*places) {
		if slices.ContainsFunc(a.site.Floors[at.floor].NoGo, func(g site.Polygon) bool { return g.Contains(at.Point) }) {
			continue
		}
		place, spare := a.placeOf(at), &a.site.Transmitters[a.spare]
		spare.X, spare.Y, spare.Floor = place.X, place.Y, place.Floor
		// Near its old place, it would cast the old shadows.
		const afreshM = 5
		if slices.ContainsFunc(a.rows, func(r row) bool { return at.within(a.spotOf(r.tx), afreshM) }) {
			continue
		}
		_, after, err := a.choose(ctx, []int{a.spare}, usualPoints, candidates)
		if err != nil {
			return site.Place{}, 0, err
		}
		if percent := a.narrowingPercent(after, usualPoints); percent > bestPercent {
			best, bestPercent = place, percent
		}
		tried++
		if tried == places {
			break
		}
	}
	return best, bestPercent, nil
}

// noteUnreached names the materials that would stay about as the catalogue has them.
func (a *adviser) noteUnreached(after []*design.State) {
	last := a.now
	if len(after) > 0 {
		last = after[len(after)-1]
	}
	var names []string
	for i, name := range a.materials {
		if u := firstMaterial + i; a.paths[u] == 0 && last.Sigma(u) > 0.99*a.unknowns[u].Sigma && a.unknowns[u].Sigma > 0 {
			names = append(names, name)
		}
	}
	if len(names) > 0 {
		a.notes = append(a.notes, fmt.Sprintf("neither the readings nor this route measure %s; for that, put a transmitter near such a wall, with room to stand behind it", strings.Join(names, ", ")))
	}
}
