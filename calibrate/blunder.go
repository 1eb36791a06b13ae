package calibrate

import (
	"cmp"
	"context"
	"slices"

	"github.com/wallfit/wallfit/surveys/site"
)

// suspicion is one explanation of a survey's errors. docs/method/blunders.md gives the method.
type suspicion struct {
	tx   int // the transmitter at fault, or -1 for the whole survey
	text string
	// surplus is twice the log of its likelihood ratio, less what chance could give.
	surplus float64
}

// inquiry looks for field blunders in a survey.
type inquiry struct {
	*survey
	paths     *site.Paths
	low, high site.Point // the box round the building
	drawn     bool       // that box is of walls or outlines, not of the walk
	samples   []*sample
}

// blunders names the likeliest mistake made in the field, with its next step. Where single transmitters are at
// fault it names each.
func (v *survey) blunders(ctx context.Context) ([]string, error) {
	const leastHeard = 20
	if !v.placed() || len(v.heard()) < leastHeard {
		return []string{}, nil
	}
	q := &inquiry{survey: v, paths: v.site.Paths()}
	q.measureBuilding()
	if text := q.projectScale(); text != "" {
		return []string{text}, nil
	}
	order := v.walkOrder()
	dead, live, err := q.deadTransmitters(ctx, order)
	if err != nil {
		return nil, err
	}
	q.takeSamples(live)
	single, err := q.misplacedTransmitters(ctx)
	if err != nil {
		return nil, err
	}
	whole, err := q.wrongFrames(ctx, single)
	if err != nil {
		return nil, err
	}
	var texts []string
	for _, d := range dead {
		// Where a misplaced transmitter should be strong is not known.
		if !slices.ContainsFunc(single, func(s suspicion) bool { return s.tx == d.tx && s.surplus > 0 }) {
			texts = append(texts, d.text)
		}
	}
	texts = append(texts, likeliest(slices.Concat(single, whole, q.drifts(order)))...)
	if len(texts) > 0 {
		return texts, nil
	}
	// Any other blunder shifts the levels too, so the powers are judged last.
	return q.wrongEIRPs(ctx)
}

// likeliest returns the best cause of the whole survey, or the best of each transmitter if together they explain more.
func likeliest(all []suspicion) (texts []string) {
	const mostNamed = 5
	slices.SortStableFunc(all, func(a, b suspicion) int { return cmp.Compare(b.surplus, a.surplus) })
	var whole suspicion
	named, together := map[int]bool{}, 0.0
	for _, s := range all {
		if !(s.surplus > 0) || named[s.tx] {
			continue
		}
		named[s.tx] = true
		if s.tx < 0 {
			whole = s
		} else {
			texts, together = append(texts, s.text), together+s.surplus
		}
	}
	if whole.surplus > together {
		return []string{whole.text}
	}
	return texts[:min(len(texts), mostNamed)]
}

func (q *inquiry) measureBuilding() {
	var corners []site.Point
	for _, floor := range q.site.Floors {
		for _, wall := range floor.Walls {
			corners = append(corners, wall.A, wall.B)
		}
		corners = append(corners, slices.Concat(floor.Outline...)...)
	}
	q.drawn = len(corners) > 0
	if !q.drawn {
		for i := range q.rows {
			corners = append(corners, q.rows[i].at)
		}
	}
	q.low, q.high = boxRound(corners)
}

func boxRound(points []site.Point) (low, high site.Point) {
	low, high = points[0], points[0]
	for _, p := range points {
		low, high = site.Point{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, site.Point{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	return low, high
}

// rowsByTransmitter groups rows, keeping their order.
func (v *survey) rowsByTransmitter(rows []int) [][]int {
	groups := make([][]int, len(v.site.Transmitters))
	for _, i := range rows {
		groups[v.rows[i].tx] = append(groups[v.rows[i].tx], i)
	}
	return groups
}

// evenlyThinned keeps at most so many, evenly through the list.
func evenlyThinned(rows []int, most int) []int {
	kept := make([]int, min(most, len(rows)))
	for i := range kept {
		kept[i] = rows[i*len(rows)/len(kept)]
	}
	return kept
}

func middleOf(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
