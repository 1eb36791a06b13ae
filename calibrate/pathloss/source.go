package pathloss

import "github.com/wallfit/wallfit/surveys/site"

// Source is an antenna that is sending: a test transmitter, an installed antenna or a planned one.
type Source struct {
	site.Place
	site.Aim
	EIRPDBm      float64 // at the peak of its pattern
	FrequencyMHz float64 // 0: the model's
}

// SourceOf returns one of a site's transmitters as a source. One whose EIRP is not known gets 0 dBm.
func SourceOf(s *site.Site, tx site.Transmitter) Source {
	source := Source{Place: tx.Place, Aim: tx.Aim, FrequencyMHz: s.FrequencyOfMHz(tx)}
	if tx.EIRPDBm != nil {
		source.EIRPDBm = *tx.EIRPDBm
	}
	return source
}

// SentDBm returns a source's level at a place before the path loss: its EIRP toward that place, less what
// its frequency loses beyond the model's.
func (p *Predictor) SentDBm(from Source, to site.Place) float64 {
	sentDBm := from.EIRPDBm + p.GainDB(from, to)
	if from.FrequencyMHz != 0 {
		sentDBm -= p.FrequencyLossDB(from.FrequencyMHz)
	}
	return sentDBm
}

// GainDB returns a source's gain toward a place, relative to its peak. It is 0 if the source has no type. A source
// whose height is not known is level with its own floor's receivers.
func (p *Predictor) GainDB(from Source, to site.Place) float64 {
	if from.Type == "" {
		return 0
	}
	to = p.Receiver(from.Place, to)
	belowM := p.paths.ElevationM(p.floorOf(from.Place)) - p.paths.ElevationM(p.floorOf(to))
	if from.Z != nil && to.Z != nil {
		belowM += *from.Z - *to.Z
	}
	antenna, listed := p.site.AntennaTypes[from.Type]
	if !listed {
		panic("pathloss: " + p.site.CheckAim(from.Aim).Error()) // as for a floor that the site lacks
	}
	return antenna.GainDB(from.Aim, site.Point{X: to.X - from.X, Y: to.Y - from.Y}, belowM)
}

// Receiver returns a place as an antenna at from sees it: at ReceiverHeightM, if only the antenna's height is known.
func (m *Model) Receiver(from, to site.Place) site.Place {
	if from.Z != nil && to.Z == nil && m.ReceiverHeightM != 0 {
		to.Z = &m.ReceiverHeightM
	}
	return to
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
