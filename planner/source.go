package planner

import (
	"fmt"
	"math"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/chance"
	"github.com/wallfit/wallfit/surveys/site"
)

const greatestEIRPDBm = 200

// source is an antenna as one band's model wants it.
type source struct {
	pathloss.Source
	floor   int
	peakDBm float64 // its EIRP as if it were on the model's frequency
}

func (s *source) at() geom.Point { return geom.Point(s.Point()) }

func (p *Planner) sources(antennas []Antenna) ([]source, error) {
	for _, a := range antennas {
		if err := p.check(a); err != nil {
			return nil, err
		}
	}
	return p.checkedSources(antennas), nil
}

func (p *Planner) checkedSources(antennas []Antenna) []source {
	sources := make([]source, len(antennas))
	for i, a := range antennas {
		sources[i] = p.sourceOf(a)
	}
	return sources
}

func (p *Planner) check(a Antenna) error {
	_, err := p.locate(a.Place)
	if err == nil && a.Aim != (site.Aim{}) {
		err = p.site.CheckAim(a.Aim)
	}
	if err == nil && !(math.Abs(a.EIRPDBm) <= greatestEIRPDBm) {
		err = fmt.Errorf("an EIRP of %g dBm is not between -%d and %[2]d", a.EIRPDBm, greatestEIRPDBm)
	}
	if err != nil {
		return fmt.Errorf("antenna %q: %w", a.ID, err)
	}
	return nil
}

// sourceOf takes an antenna that has been checked. An installed one keeps its own frequency in the band nearest to it.
func (p *Planner) sourceOf(a Antenna) source {
	s := source{Source: pathloss.Source{Place: a.Place, Aim: a.Aim, EIRPDBm: a.EIRPDBm + p.band.EIRPOffsetDB, FrequencyMHz: p.band.FrequencyMHz}}
	if a.Z == nil && !a.Installed {
		s.Z = p.site.Antennas.HeightM
	}
	for i := 0; a.Installed && i < len(p.site.Antennas.Installed); i++ {
		if tx := &p.site.Antennas.Installed[i]; tx.ID == a.ID && tx.FrequencyMHz != 0 {
			if nearest, _ := p.whole.BandOf(tx.FrequencyMHz); nearest == p.bandIndex {
				s.FrequencyMHz = tx.FrequencyMHz
			}
		}
	}
	s.floor, _ = p.site.FloorIndex(a.Floor)
	s.peakDBm = s.EIRPDBm - p.predictor.FrequencyLossDB(s.FrequencyMHz)
	return s
}

func (p *Planner) positionOf(s *source) chance.Position {
	return chance.Position{X: s.X, Y: s.Y, Elevation: p.paths.ElevationM(s.floor)}
}

func (p *Planner) locate(place site.Place) (floor int, err error) {
	const farthestM = 1e9
	if !(math.Abs(place.X) < farthestM && math.Abs(place.Y) < farthestM && math.Abs(valueOr(place.Z, 0)) < farthestM) {
		return 0, fmt.Errorf("(%g, %g) is not a position in metres", place.X, place.Y)
	}
	return p.site.FloorIndex(place.Floor)
}

func (p *Planner) placeOf(floor int, at geom.Point) site.Place {
	return site.Place{X: at.X, Y: at.Y, Floor: p.site.Floors[floor].Name}
}

func (p *Planner) installed() (antennas []Antenna) {
	for _, tx := range p.site.Antennas.Installed {
		if tx.Floor == "" {
			tx.Floor = p.site.Floors[0].Name
		}
		antennas = append(antennas, Antenna{ID: tx.ID, Place: tx.Place, Aim: tx.Aim, EIRPDBm: valueOr(tx.EIRPDBm, 0), Installed: true})
	}
	return antennas
}
