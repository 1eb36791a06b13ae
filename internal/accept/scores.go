package accept

import (
	"errors"

	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/surveys"
)

// Scores are what a person adds to a reading. A nil one is left as it was.
type Scores struct {
	UplinkDBm    *float64
	VoiceQuality *float64
}

// Score adds scores to readings of one of a project's tests, such as a cell's, and returns them as they then stand,
// with new ids. It only appends, needs no analyser, and does nothing more if it is repeated.
func Score(dir, name string, readings []*surveys.Reading, scores Scores) ([]surveys.Reading, error) {
	if cause := surveyfile.ImpossibleScores(scores.UplinkDBm, scores.VoiceQuality); cause != "" {
		return nil, errors.New(cause)
	}
	var ids []string
	for _, r := range readings {
		if r.ID != "" {
			ids = append(ids, r.ID)
		}
	}
	if len(ids) == 0 {
		return nil, errors.New("there is no reading to add that to; read the level there first")
	}
	store, err := surveys.OpenAcceptance(dir, name)
	if err != nil {
		return nil, err
	}
	return store.Score(ids, scores.UplinkDBm, scores.VoiceQuality)
}
