package accept

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
)

// The verdicts of a test, beside proof.Pass and proof.Fail.
const (
	Retest     proof.Verdict = "retest"     // a floor may still pass on the finer grid
	Incomplete proof.Verdict = "incomplete" // nothing has failed it yet, but something is not measured
)

// worse returns the verdict that holds when two parts of a test have these.
func worse(a, b proof.Verdict) proof.Verdict {
	order := []proof.Verdict{proof.Pass, Retest, Incomplete, proof.Fail}
	return order[max(slices.Index(order, a), slices.Index(order, b))]
}

// State is how one cell stands.
type State string

// The states.
const (
	Unread  State = "unread"   // it has no level
	NoVoice State = "no voice" // its level will do, but its voice quality is needed and not filled in
	Passed  State = "pass"
	Failed  State = "fail"
)

// tally is what decides a grid.
type tally struct {
	cells, failed, open int
	touching            *[2]int // the first two failed cells that may not touch and do
}

func (g *Grid) tally(stateOf func(cell int) State) tally {
	t := tally{cells: len(g.Cells)}
	for i := range g.Cells {
		switch stateOf(i) {
		case Failed:
			t.failed++
		case Unread, NoVoice:
			t.open++
		case Passed:
		}
	}
	for i := 0; t.failed > 1 && t.touching == nil && i < len(g.Touching); i++ {
		if pair := &g.Touching[i]; stateOf(pair[0]) == Failed && stateOf(pair[1]) == Failed {
			t.touching = pair
		}
	}
	return t
}

// verdict is the one rule for a grid. retestAfter is the number of failures that earns a retest, or 0.
func (g *Grid) verdict(t tally, retestAfter int) proof.Verdict {
	broken := t.failed > g.Allowed || t.touching != nil
	switch {
	case broken && t.failed != retestAfter:
		return proof.Fail
	case t.open > 0 || t.cells == 0:
		return Incomplete
	case broken:
		return Retest
	}
	return proof.Pass
}

// why words a verdict, in terms that a client can read.
func (r *GridResult) why(t tally) string {
	noun, labels := "cell", map[State][]string{}
	if r.Zone != "" {
		noun = "point"
	}
	for _, c := range r.Results {
		labels[c.State] = append(labels[c.State], c.Label)
	}
	const mostNamed = 6
	which := func(state State) string {
		return words.Plural(len(labels[state]), noun) + " " + words.First(mostNamed, labels[state])
	}
	if t.cells == 0 {
		return "there is no area to test"
	}
	text := fmt.Sprintf("%d of %s failed, with %d allowed", t.failed, words.Count(t.cells, noun), r.Allowed)
	if t.failed > 0 {
		text += ": " + which(Failed)
	}
	if r.touch != "" && (t.failed <= r.Allowed || r.Verdict != proof.Fail) {
		text += "; " + r.touch + " touch"
	}
	switch unread := len(labels[Unread]); {
	case unread == t.cells:
		return "nothing has been read"
	case unread > 0:
		text += "; no reading in " + which(Unread)
	}
	if len(labels[NoVoice]) > 0 {
		text += "; no voice quality for " + which(NoVoice)
	}
	return text
}

// Share is how much of the area is covered, as far as the cells that were read can say.
type Share struct {
	CoveredPercent float64 `json:"covered_percent"`
	// The true share lies between these with 95% confidence.
	LowPercent  float64 `json:"covered_low_percent"`
	HighPercent float64 `json:"covered_high_percent"`

	Covered int `json:"cells_covered"`
	Judged  int `json:"cells_judged"`
}

// Tail is the chance that the true share is beyond one end of its interval.
const Tail = 0.025

// shareOf gives the exact binomial interval (Clopper and Pearson, Biometrika 26(4), 1934).
func shareOf(covered, judged int) Share {
	s := Share{HighPercent: 100, Covered: covered, Judged: judged}
	good, bad := float64(covered), float64(judged-covered)
	if covered > 0 {
		s.CoveredPercent = 100 * good / float64(judged)
		s.LowPercent = 100 * distuv.Beta{Alpha: good, Beta: bad + 1}.Quantile(Tail)
	}
	if covered < judged {
		s.HighPercent = 100 * distuv.Beta{Alpha: good + 1, Beta: bad}.Quantile(1-Tail)
	}
	return s
}

func (s Share) String() string {
	if s.Judged == 0 {
		return "no cell has been read"
	}
	return fmt.Sprintf("%.1f%% (%d of %s); with 95%% confidence the true share is from %.1f%% to %.1f%%",
		s.CoveredPercent, s.Covered, words.Count(s.Judged, "cell"), s.LowPercent, s.HighPercent)
}
