package pathloss

import "github.com/wallfit/wallfit/surveys/site"

// Source is an antenna that is sending: a test transmitter, an installed antenna or a planned one.
type Source struct {
	site.Place
	EIRPDBm      float64 // at the peak of its pattern
	FrequencyMHz float64 // 0: the model's
}

// SourceOf returns one of a site's transmitters as a source. One whose EIRP is not known gets 0 dBm.
func SourceOf(s *site.Site, tx site.Transmitter) Source {
	source := Source{Place: tx.Place, FrequencyMHz: s.FrequencyOfMHz(tx)}
	if tx.EIRPDBm != nil {
		source.EIRPDBm = *tx.EIRPDBm
	}
	return source
}

// SentDBm returns a source's level at a place before the path loss: its EIRP toward that place, less what
// its frequency loses beyond the model's.
func (p *Predictor) SentDBm(from Source, to site.Place) float64 {
	sentDBm := from.EIRPDBm
	if from.FrequencyMHz != 0 {
		sentDBm -= p.FrequencyLossDB(from.FrequencyMHz)
	}
	return sentDBm
}

// LevelsDBm returns what an antenna of 0 dBi receives from a source at each place. Every level in wallfit is
// this one, or a copy that a test holds to it.
func (p *Predictor) LevelsDBm(from Source, to []site.Place) []float64 {
	levelsDBm := p.LossesDB(from.Place, to)
	for i, lossDB := range levelsDBm {
		levelsDBm[i] = p.SentDBm(from, to[i]) - lossDB
	}
	return levelsDBm
}

// LevelDBm is LevelsDBm at one place.
func (p *Predictor) LevelDBm(from Source, to site.Place) float64 {
	return p.SentDBm(from, to) - p.LossDB(from.Place, to)
}
