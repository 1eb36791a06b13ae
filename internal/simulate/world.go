// Package simulate invents buildings whose true losses are hidden, for the demo, for practice walks, and for
// testing that a fit finds them.
package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// World is a building with a hidden truth. It is safe for concurrent use.
type World struct {
	Truth pathloss.Model // the multi-wall model behind every level

	site      *site.Site
	predictor *pathloss.Predictor
	shadowing field
}

// Shadowing is the part of the loss that the walls do not explain.
type Shadowing struct {
	SigmaDB      float64
	CorrelationM float64 // the distance at which the correlation falls to 1/e
}

// NewWorld hides a truth that lies about as far from the site's starting model as real buildings do.
func NewWorld(s *site.Site, seed uint64, shadowing Shadowing) *World {
	random := rand.New(rand.NewPCG(seed, 1))
	truth, _ := pathloss.Starting(s)
	truth.Exponent += 0.5 * random.Float64()
	truth.LossAt1mDB += 3 * random.Float64()
	truth.FloorLossDB *= math.Exp(0.2 * random.NormFloat64())
	for _, name := range s.WallMaterials() {
		truth.WallLossDB[name] *= math.Exp(0.35 * random.NormFloat64())
	}
	return WorldOf(s, truth, seed, shadowing)
}

// WorldOf hides the given truth.
func WorldOf(s *site.Site, truth pathloss.Model, seed uint64, shadowing Shadowing) *World {
	return &World{Truth: truth, site: s, predictor: truth.On(s), shadowing: newField(rand.New(rand.NewPCG(seed, 2)), shadowing)}
}

// LossDB returns the true local mean loss between an antenna and a place, shadowing included.
func (w *World) LossDB(from, to site.Place) float64 {
	return -w.SourceLevelDBm(pathloss.Source{Place: from}, to)
}

// LevelDBm returns the true local mean level of a transmitter at a place. One with no EIRP sends 0 dBm.
func (w *World) LevelDBm(tx site.Transmitter, at site.Place) float64 {
	return w.SourceLevelDBm(pathloss.SourceOf(w.site, tx), at)
}

// SourceLevelDBm is LevelDBm for any source.
func (w *World) SourceLevelDBm(from pathloss.Source, at site.Place) float64 {
	floor, _ := w.site.FloorIndex(at.Floor)
	return w.predictor.LevelDBm(from, at) - w.shadowing.at(from.Point(), at.Point(), floor)
}

// FadingDB draws one sample of Rayleigh fading, whose mean power is 0 dB.
func FadingDB(random *rand.Rand) float64 { return 10 * math.Log10(random.ExpFloat64()) }

// Readings walks the places without an analyser: every transmitter at each, as the power mean of 36 faded samples
// would give it. Levels at or under noiseFloorDBm are censored.
func (w *World) Readings(places []site.Place, noiseFloorDBm float64, seed uint64) []surveys.Reading {
	const fadingLeftDB = 0.73
	random := rand.New(rand.NewPCG(seed, 3))
	readings := make([]surveys.Reading, 0, len(places)*len(w.site.Transmitters))
	for i, place := range places {
		for _, tx := range w.site.Transmitters {
			levelDBm := w.LevelDBm(tx, place) + fadingLeftDB*random.NormFloat64()
			readings = append(readings, surveys.Reading{
				Point: fmt.Sprintf("P%d", i+1), Tx: tx.ID, Place: place,
				LevelDBm: max(levelDBm, noiseFloorDBm), BelowFloor: levelDBm <= noiseFloorDBm,
				Simulated: true, File: "surveys/simulated.csv", Line: len(readings) + 2,
			})
		}
	}
	return readings
}
