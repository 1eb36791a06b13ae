package walk

import (
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys"
)

// keepScores gives a retake's readings the uplink and voice quality of those that they replace, as a new level says
// nothing of either. It returns the ids that can then be replaced with no score lost.
func (s *Session) keepScores(oldIDs []string, readings []surveys.Reading) (replaced, warnings []string) {
	if s.Acceptance() == "" || len(oldIDs) == 0 {
		return oldIDs, nil
	}
	test, err := accept.Load(s.Dir, s.Site, s.Acceptance())
	if err != nil {
		return nil, []string{fmt.Sprintf("the earlier reading stands beside this one, as its scores could not be read: %v", err)}
	}
	replaced = slices.Clone(oldIDs)
	var kept []string
	for _, old := range test.Readings {
		if !slices.Contains(oldIDs, old.ID) || old.UplinkDBm == nil && old.VoiceQuality == nil {
			continue
		}
		heir := slices.IndexFunc(readings, func(r surveys.Reading) bool { return r.Tx == old.Tx && r.UplinkDBm == nil && r.VoiceQuality == nil })
		if heir < 0 {
			replaced = slices.DeleteFunc(replaced, func(id string) bool { return id == old.ID })
			warnings = append(warnings, fmt.Sprintf("the earlier reading of %s still stands, as no new one takes over its scores", old.Tx))
			continue
		}
		readings[heir].UplinkDBm, readings[heir].VoiceQuality = old.UplinkDBm, old.VoiceQuality
		if old.UplinkDBm != nil {
			kept = append(kept, fmt.Sprintf("uplink of %g dBm", *old.UplinkDBm))
		}
		if old.VoiceQuality != nil {
			kept = append(kept, fmt.Sprintf("voice quality of %g", *old.VoiceQuality))
		}
	}
	if slices.Sort(kept); len(kept) > 0 {
		warnings = append(warnings, "the point keeps its "+words.List(slices.Compact(kept))+"; to change a score, give it again")
	}
	return replaced, warnings
}
