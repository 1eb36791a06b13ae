package calibrate

import (
	"sync"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/surveys/site"
)

// Levels predicts what an antenna of 0 dBi receives from a site's test transmitters, each in the band of its own
// frequency. It is safe for concurrent use.
type Levels struct {
	result *Result
	site   *site.Site

	mutex sync.Mutex
	bands map[float64]bandLevels // by the band's frequency
}

type bandLevels struct {
	result    *Result
	predictor *pathloss.Predictor
}

// On ties the result to a site, whose walls must not change while the levels are in use.
func (r *Result) On(s *site.Site) *Levels {
	return &Levels{result: r, site: s, bands: map[float64]bandLevels{}}
}

func (l *Levels) bandOf(tx site.Transmitter) bandLevels {
	band := bandAt(l.site, l.site.FrequencyOfMHz(tx))
	if len(l.result.Bands) == 0 {
		// A model that knows of no bands was fitted to every frequency at once, and stands for all that are near.
		nearest, _ := l.site.BandOf(band.FrequencyMHz)
		band = l.site.AllBands()[nearest]
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	levels, made := l.bands[band.FrequencyMHz]
	if !made {
		levels.result = l.result.InBand(l.site, band.FrequencyMHz)
		levels.predictor = levels.result.PathLoss.On(l.site)
		l.bands[band.FrequencyMHz] = levels
	}
	return levels
}

// Fit returns the result that predicts a transmitter: that of the band of its frequency.
func (l *Levels) Fit(tx site.Transmitter) *Result { return l.bandOf(tx).result }

// EIRPDBm returns the EIRP that a transmitter's reference readings showed, else the site's, else the fitted one,
// else the mean of the others'.
// known is false if there is none of these, and the levels are then those of 0 dBm.
func (l *Levels) EIRPDBm(tx site.Transmitter) (eirpDBm float64, known bool) {
	if eirpDBm, known = l.Fit(tx).ReferenceEIRPDBm[tx.ID]; known {
		return eirpDBm, true
	}
	if tx.EIRPDBm != nil {
		return *tx.EIRPDBm, true
	}
	fittedDBm := l.Fit(tx).EIRPDBm
	if eirpDBm, known = fittedDBm[tx.ID]; known {
		return eirpDBm, true
	}
	sumDBm, count := 0.0, 0.0
	for _, other := range l.site.Transmitters {
		if otherDBm, fitted := fittedDBm[other.ID]; other.EIRPDBm != nil {
			sumDBm, count = sumDBm+*other.EIRPDBm, count+1
		} else if fitted {
			sumDBm, count = sumDBm+otherDBm, count+1
		}
	}
	return sumDBm / max(count, 1), count > 0
}

// At returns a transmitter's level at each place, and the σ of each. Every floor must be one of the site's.
// For readings that were taken at another frequency than the transmitter has now, give it that FrequencyMHz.
func (l *Levels) At(tx site.Transmitter, places []site.Place) (levelsDBm, sigmasDB []float64) {
	band, source := l.bandOf(tx), pathloss.SourceOf(l.site, tx)
	source.EIRPDBm, _ = l.EIRPDBm(tx)
	levelsDBm, sigmasDB = band.predictor.LevelsDBm(source, places), make([]float64, len(places))
	for i, place := range places {
		gainDB, share := band.predictor.Correction(tx, place)
		levelsDBm[i], sigmasDB[i] = levelsDBm[i]+gainDB, share*band.result.NewTransmitterRMSEDB
	}
	return levelsDBm, sigmasDB
}
