package page

import (
	"cmp"
	"net/http"

	"github.com/wallfit/wallfit/surveys/site"
)

type reading struct {
	ID    string `json:"id"`
	Point string `json:"point"`
	Tx    string `json:"tx"`
	site.Place
	LevelDBm     float64 `json:"level_dbm"` // at a 0 dBi antenna, so that it compares with the layers
	BelowFloor   bool    `json:"below_floor"`
	Band         int     `json:"band"` // the nearest of the site's
	FrequencyMHz float64 `json:"frequency_mhz"`
	Samples      int     `json:"samples"`
	Simulated    bool    `json:"simulated"`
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
		tx, _ := snap.Site.Transmitter(r.Tx) // a reading of any other is left out
		frequencyMHz := cmp.Or(r.FrequencyMHz, snap.Site.FrequencyOfMHz(tx))
		band, _ := snap.Site.BandOf(frequencyMHz)
		readings[i] = reading{r.ID, r.Point, r.Tx, r.Place, r.LevelDBm - r.ReceiverGainDB(), r.BelowFloor, band, frequencyMHz, r.Samples, r.Simulated}
	}
	return map[string]any{"readings": readings, "warnings": warnings}, nil
}
