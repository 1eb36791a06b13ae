package accept

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
)

// clearOdds are those from which a fault is named without a word of doubt.
const clearOdds = 20

// receiverSetUp is what lowers every reading, just as a weak source does.
const receiverSetUp = "the receiver's set-up: its antenna, cable, attenuator and bandwidth"

// lowEverywhere reports whether the levels are well under the prediction in the mean, and nearly all by half as much.
func (c *comparison) lowEverywhere(meanErrorDB float64) bool {
	const leastDB, leastShare = 2 * offsetDB, 0.8
	var compared, low float64
	for _, cell := range c.cells {
		if cell.Count > 0 && cell.PredictedDBm != nil {
			if compared++; cell.LevelDBm == nil || *cell.LevelDBm-*cell.PredictedDBm < meanErrorDB/2 {
				low++
			}
		}
	}
	return meanErrorDB <= -leastDB && low >= leastShare*compared
}

// explain puts a diagnosis into sentences that a client can read.
func (r *Result) explain(d *Diagnosis, c *comparison, system *System) (text []string) {
	failed := c.failed()
	for _, suspect := range d.Blamed {
		text = append(text, suspect.explain(len(failed)))
	}
	switch {
	case len(d.Blamed) > 0:
	case c.lowEverywhere(d.MeanErrorDB):
		text = append(text, fmt.Sprintf("The whole system reads about %.0f dB under its prediction. Check the source and its trunk cable, and %s.", -d.MeanErrorDB, receiverSetUp))
		if r.LevelsFail() {
			text = append(text, "If those are sound, the prediction was too high. "+r.remedy(d, failed))
		}
	case r.LevelsFail():
		text = append(text, "The readings single out no part of the system as dead or weak. "+r.remedy(d, failed))
	}
	if d.Cells > 0 {
		where := ""
		if len(r.Bands) > 1 {
			where = " in " + d.Band
		}
		text = append(text, fmt.Sprintf("Measured minus predicted for %s%s: mean %+.1f dB and RMSE %.1f dB, over %s.", d.From, where, d.MeanErrorDB, d.RMSEDB, words.Count(d.Cells, "cell")))
	}
	if system.Unproven && len(d.Blamed) > 0 {
		text = append(text, "The model behind the prediction is unproven, so its own error could look like such a fault.")
	}
	return text
}

func (s Suspect) explain(failed int) string {
	name, state, check := s.Name, "dead", "its jumper, its connectors and the port that feeds it"
	if !s.Dead {
		state = fmt.Sprintf("about %.0f dB weak", s.LossDB)
	}
	if s.Kind == "branch" {
		name, check = fmt.Sprintf("%s, which feeds %s,", name, words.First(4, s.Antennas)), "it and its connectors"
	}
	if s.Kind == "branch" && s.ID == sourceID {
		check += ", and " + receiverSetUp
	}
	text := fmt.Sprintf("The readings are best explained by %s being %s. Check %s.", name, state, check)
	if s.Odds < clearOdds {
		text += " The evidence is weak: a reading or two close to it would settle that."
	}
	if s.Mends > 0 {
		text += fmt.Sprintf(" Mending it should bring back %d of the %s.", s.Mends, words.Count(failed, "failed cell"))
	}
	if len(s.Rivals) > 0 {
		text += fmt.Sprintf(" If it is sound, check %s.", words.List(s.Rivals))
	}
	return text
}

func (r *Result) remedy(d *Diagnosis, failed []cellPlaces) string {
	if len(failed) == 0 {
		return ""
	}
	worst := slices.MaxFunc(failed, func(a, b cellPlaces) int { return cmp.Compare(a.shortDB(), b.shortDB()) })
	near := fmt.Sprintf("another antenna near %s, at (%.0f, %.0f), which is served worst.", worst.Name, worst.At.X, worst.At.Y)
	if d.RaiseDB == nil {
		return "It needs " + near
	}
	return fmt.Sprintf("It would pass with %g dB more everywhere; failing that, try %s", *d.RaiseDB, near)
}
