package report

import (
	"fmt"
	"math"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
)

const (
	// With fewer errors of the usual 5 dB, their mean is not known to within its limit.
	readingsAtLeast = 20
	placesAtLeast   = 12
	placeM          = 0.5 // a step, so that a small room has places enough
	// Over less than this, one constant level would pass as well as any model.
	spanAtLeastDB = 6
	// The rows that could not be used may be the very ones that would fail.
	unusableShare = 0.2
)

// weakEvidence says why these readings cannot validate any model, however well they agree with it.
func (s *study) weakEvidence() []proof.Reason {
	kind := s.judgedError()
	var judged []*reading
	for i := range s.readings {
		if known(kind.of(&s.readings[i])) {
			judged = append(judged, &s.readings[i])
		}
	}
	var reasons []proof.Reason
	// A project has reasons of its own for a thin walk, and one of them is enough.
	if why := tooThin(judged); why != "" && len(s.unproven) == 0 {
		reasons = append(reasons, proof.Reason{Why: why, Next: fmt.Sprintf("take %d readings or more, spread over the building", readingsAtLeast)})
	}
	unusable := s.unusable()
	if all := len(s.readings) + len(s.leftOut); float64(unusable) > unusableShare*float64(all) {
		reasons = append(reasons, proof.Reason{Why: fmt.Sprintf("%d of the %d readings could not be used", unusable, all),
			Next: "mend those that the warnings name, and write a signal that was not heard as <-110, with the analyser's floor"})
	}
	if copied := s.count(func(r *reading) bool { return r.counts() && r.LevelDBm == r.simulatedDBm }); 2*copied > len(judged) && s.basis == foreign {
		reasons = append(reasons, proof.Reason{Why: "most simulated levels are exactly the measured ones, which no prediction achieves",
			Next: "check that one column is not a copy of the other"})
	}
	if s.dependent != "" {
		reasons = append(reasons, proof.Reason{Why: s.dependent, Next: "walk again, and do not import that walk"})
	}
	return reasons
}

// unusable counts the rows that were left out, as they were read or by the fit.
func (s *study) unusable() int {
	return len(s.leftOut) + s.count(func(r *reading) bool { return r.leftOut })
}

func tooThin(judged []*reading) string {
	places, weakestDBm, strongestDBm := map[any]bool{}, math.Inf(1), math.Inf(-1)
	for _, r := range judged {
		places[r.placeKey()] = true
		weakestDBm, strongestDBm = min(weakestDBm, r.expectedDBm()), max(strongestDBm, r.expectedDBm())
	}
	switch {
	case len(judged) == 0:
		return "there are no readings to test the model on"
	case len(judged) < readingsAtLeast:
		return fmt.Sprintf("%s %s too few to test a model", words.Count(len(judged), "reading"), words.Agree(len(judged), "is", "are"))
	case len(places) < placesAtLeast:
		return fmt.Sprintf("the readings come from only %s", words.Count(len(places), "place"))
	case strongestDBm-weakestDBm < spanAtLeastDB:
		return fmt.Sprintf("the simulated levels all lie within %d dB, so near and far places were not both tested", spanAtLeastDB)
	}
	return ""
}

// placeKey is equal for readings of one place, as far as their table tells.
func (r *reading) placeKey() any {
	switch {
	case r.placed():
		return r.square(placeM)
	case r.Point != "":
		return [2]string{r.Floor, r.Point}
	}
	return r.simulatedDBm
}
