package calibrate

import (
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/surveys/site"
)

// Levels predicts what an antenna of 0 dBi receives from a site's test transmitters. It is safe for concurrent use.
type Levels struct {
	result    *Result
	site      *site.Site
	predictor *pathloss.Predictor
}

// On ties the result to a site, whose walls must not change while the levels are in use.
func (r *Result) On(s *site.Site) *Levels { return &Levels{r, s, r.PathLoss.On(s)} }

// EIRPDBm returns the site's EIRP for a transmitter, else the fitted one, else the mean of the others'.
// known is false if there is none of these, and the levels are then those of 0 dBm.
func (l *Levels) EIRPDBm(tx site.Transmitter) (eirpDBm float64, known bool) {
	if tx.EIRPDBm != nil {
		return *tx.EIRPDBm, true
	}
	if eirpDBm, known = l.result.EIRPDBm[tx.ID]; known {
		return eirpDBm, true
	}
	sumDBm, count := 0.0, 0.0
	for _, other := range l.site.Transmitters {
		if otherDBm, fitted := l.result.EIRPDBm[other.ID]; other.EIRPDBm != nil {
			sumDBm, count = sumDBm+*other.EIRPDBm, count+1
		} else if fitted {
			sumDBm, count = sumDBm+otherDBm, count+1
		}
	}
	return sumDBm / max(count, 1), count > 0
}

// At returns a transmitter's level at each place, and the σ of each. Every floor must be one of the site's.
func (l *Levels) At(tx site.Transmitter, places []site.Place) (levelsDBm, sigmasDB []float64) {
	source := pathloss.SourceOf(l.site, tx)
	source.EIRPDBm, _ = l.EIRPDBm(tx)
	levelsDBm, sigmasDB = l.predictor.LevelsDBm(source, places), make([]float64, len(places))
	for i, place := range places {
		gainDB, share := l.predictor.Correction(tx, place)
		levelsDBm[i], sigmasDB[i] = levelsDBm[i]+gainDB, share*l.result.NewTransmitterRMSEDB
	}
	return levelsDBm, sigmasDB
}
