package page

import (
	"net/http"

	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

type reading struct {
	ID    string `json:"id"`
	Point string `json:"point"`
	Tx    string `json:"tx"`
	site.Place
	LevelDBm   float64 `json:"level_dbm"` // at a 0 dBi antenna, so that it compares with the layers
	BelowFloor bool    `json:"below_floor"`
	Samples    int     `json:"samples"`
	Simulated  bool    `json:"simulated"`
}

func (s *Server) getReadings(*http.Request) (any, error) {
	snap, err := s.workspace().snapshot()
	if err != nil {
		return nil, err
	}
	stored, warnings, err := snap.Readings()
	if err != nil {
		warnings = []string{err.Error()} // the rest of the page still works
	}
	readings := make([]reading, len(stored))
	for i, r := range stored {
		if r.Floor == "" {
			r.Floor = snap.Site.Floors[0].Name
		}
		readings[i] = reading{r.ID, r.Point, r.Tx, r.Place, r.LevelDBm - r.ReceiverGainDB(), r.BelowFloor, r.Samples, r.Simulated}
	}
	return map[string]any{"readings": readings, "warnings": warnings}, nil
}

// postCorrection moves or withdraws readings. The store makes a repeat harmless.
func (s *Server) postCorrection(r *http.Request) (any, error) {
	var correction struct {
		Readings []string    `json:"readings"`
		Withdraw bool        `json:"withdraw"`
		MoveTo   *site.Place `json:"move_to"`
	}
	if err := readJSON(r, &correction); err != nil {
		return nil, err
	}
	if len(correction.Readings) == 0 || correction.Withdraw == (correction.MoveTo != nil) {
		return nil, refuse(http.StatusBadRequest, "give readings, and one of withdraw and move_to")
	}
	snap, err := s.workspace().snapshot()
	if err != nil {
		return nil, err
	}
	store, err := surveys.Open(snap.Dir)
	if err != nil {
		return nil, err
	}
	if correction.Withdraw {
		return done, store.Withdraw(correction.Readings...)
	}
	if _, err := snap.Site.FloorIndex(correction.MoveTo.Floor); err != nil {
		return nil, err
	}
	_, err = store.Move(correction.Readings, *correction.MoveTo)
	return done, err
}
