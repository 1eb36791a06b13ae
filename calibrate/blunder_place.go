package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys/site"
)

// The gain that a search for a better place must beat, for one transmitter. More transmitters give chance more tries.
const placeByChance = 20

func (q *inquiry) chanceOfAny(byChance float64) float64 {
	return byChance + 2*math.Log(float64(len(q.samples)))
}

// misplacedTransmitters returns a suspicion for each sample that fits much better from elsewhere.
func (q *inquiry) misplacedTransmitters(ctx context.Context) (found []suspicion, err error) {
	// A nearer place, or one that hardly helps, only makes up for what the model lacks.
	const leastMoveM, mostSpreadLeft = 3, 0.85
	for _, s := range q.samples {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		tx := q.site.Transmitters[s.tx]
		place, best := q.bestPlace(s)
		movedM := math.Hypot(place.X-tx.X, place.Y-tx.Y)
		if movedM < leastMoveM && place.Floor == tx.Floor || best.spreadDB > mostSpreadLeft*s.asGiven.spreadDB {
			continue
		}
		surplus := s.gain(best) - q.chanceOfAny(placeByChance)
		if surplus < placeByChance && place.Floor == tx.Floor && q.peakDistanceM(s, tx.Place)-q.peakDistanceM(s, place) < leastMoveM {
			continue // a corridor or an antenna's pattern can pull the fit aside, but the levels still peak in the right place
		}
		where := fmt.Sprintf("(%.1f, %.1f), which is %.0f m from", place.X, place.Y, movedM)
		if place.Floor != tx.Floor {
			where = fmt.Sprintf("(%.1f, %.1f) on %s, not at", place.X, place.Y, words.Floor(place.Floor))
		}
		found = append(found, suspicion{s.tx, fmt.Sprintf("the position of %s looks wrong: its readings fit best from about %s the (%g, %g) in site.yaml (their error falls from %.1f to %.1f dB); check where it stood, correct site.yaml and fit again",
			tx.ID, where, tx.X, tx.Y, s.asGiven.spreadDB, best.spreadDB), surplus})
	}
	return found, nil
}

func (q *inquiry) strongestFirst(s *sample) []int {
	return slices.SortedStableFunc(slices.Values(s.rows), func(a, b int) int { return cmp.Compare(q.rows[a].lossDB, q.rows[b].lossDB) })
}

// peakDistanceM returns how far a sample's strongest readings typically lie from a place.
func (q *inquiry) peakDistanceM(s *sample, from site.Place) float64 {
	var distancesM []float64
	for _, i := range q.strongestFirst(s)[:max(3, len(s.rows)/12)] {
		distancesM = append(distancesM, math.Hypot(q.rows[i].at.X-from.X, q.rows[i].at.Y-from.Y))
	}
	return middleOf(distancesM)
}

// bestPlace tries a grid over the walk and the places of the strongest readings, then closes in on the best few.
func (q *inquiry) bestPlace(s *sample) (site.Place, explanation) {
	const strongestTried = 6
	type trial struct {
		site.Place
		explanation
	}
	try := func(place site.Place, x, y float64) trial {
		place.X, place.Y = x, y
		return trial{place, q.explain(s, place, unmoved)}
	}
	given := q.site.Transmitters[s.tx].Place
	trials := []trial{{given, s.asGiven}}
	strongest := q.strongestFirst(s)
	start := given
	if floor, _ := q.site.FloorIndex(given.Floor); floor != q.rows[strongest[0]].floor {
		start.Floor = q.site.Floors[q.rows[strongest[0]].floor].Name
		trials = append(trials, try(start, given.X, given.Y))
	}
	var walked []site.Point
	for rank, i := range strongest {
		walked = append(walked, q.rows[i].at)
		if rank < strongestTried {
			trials = append(trials, try(start, walked[rank].X, walked[rank].Y))
		}
	}
	side, starts := 14, 3
	if len(q.samples) > 6 {
		side, starts = 5, 1
	}
	low, high := boxRound(walked)
	marginM := s.radiusM / 3
	for i := range side * side {
		across, up := (float64(i%side)+0.5)/float64(side), (float64(i/side)+0.5)/float64(side)
		trials = append(trials, try(start, low.X-marginM+across*(high.X-low.X+2*marginM), low.Y-marginM+up*(high.Y-low.Y+2*marginM)))
	}
	better := func(a, b trial) int { return cmp.Compare(a.squares, b.squares) }
	slices.SortStableFunc(trials, better)
	for i := range starts {
		for stepM, rounds := s.radiusM/4, 0; rounds < 7; rounds++ {
			from := trials[i]
			for turn := range 6 {
				sin, cos := math.Sincos((float64(turn) + float64(rounds)/2) * math.Pi / 3)
				if next := try(from.Place, from.X+stepM*cos, from.Y+stepM*sin); next.squares < trials[i].squares {
					trials[i] = next
				}
			}
			if trials[i].squares == from.squares {
				stepM /= 2
			}
		}
	}
	best := slices.MinFunc(trials[:starts], better)
	return best.Place, best.explanation
}
