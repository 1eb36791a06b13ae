package accept

import (
	"context"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/surveys/site"
)

// System is the antennas that are meant to be installed, with the model that predicts them.
type System struct {
	From     string   // where they are listed, in plain words, such as "the plan"
	IDs      []string // of the antennas
	Bands    []SystemBand
	Branches []Branch
	Unproven bool // the model was not tested on this
}

// SystemBand is the system in one of the site's AllBands.
type SystemBand struct {
	Predictor *pathloss.Predictor
	Sources   []pathloss.Source // one for each antenna
	SigmaDB   float64
	Errors    pathloss.Errors
}

// Branch is a part of the feed that several antennas hang under.
type Branch struct {
	ID       string
	Name     string // in plain words, such as "splitter S2"
	Antennas []int  // indexes of System.IDs
}

// milliwattsAt returns what each antenna gives at each place.
func (b *SystemBand) milliwattsAt(ctx context.Context, places []site.Place) ([][]float64, error) {
	byAntenna := make([][]float64, len(b.Sources))
	err := parallel.Try(ctx, len(b.Sources), func(_ context.Context, a int) error {
		byAntenna[a] = b.Predictor.LevelsDBm(b.Sources[a], places)
		for i, levelDBm := range byAntenna[a] {
			byAntenna[a][i] = power.Milliwatts(levelDBm)
		}
		return nil
	})
	return byAntenna, err
}

// together adds up the antennas at each place, as they all send the same signal.
func together(byAntenna [][]float64, places int) []float64 {
	totalsMW := make([]float64, places)
	for _, levelsMW := range byAntenna {
		for i, levelMW := range levelsMW {
			totalsMW[i] += levelMW
		}
	}
	return totalsMW
}
