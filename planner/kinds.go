package planner

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/planner/internal/kernel"
	"github.com/wallfit/wallfit/planner/internal/search"
	"github.com/wallfit/wallfit/surveys/site"
)

// A search knows an antenna's type, tilt and height only as a kind: an index of a list of antennas that stand for them.

// newKinds lists what a new antenna may be.
func (p *Planner) newKinds() (kinds []Antenna) {
	rules := p.site.Antennas
	for _, name := range rules.Types {
		kinds = append(kinds, Antenna{Aim: site.Aim{Type: name}})
	}
	if len(kinds) == 0 {
		kinds = []Antenna{{}}
	}
	for i := range kinds {
		kinds[i].Z = rules.HeightM
	}
	return kinds
}

// forSearch takes an antenna that has been checked.
func (p *Planner) forSearch(a Antenna, kind int) search.Antenna {
	floor, _ := p.site.FloorIndex(a.Floor)
	return search.Antenna{Floor: floor, At: geom.Point(a.Point()), EIRPDBm: a.EIRPDBm, Kind: kind, AzimuthDeg: math.Mod(a.AzimuthDeg+360, 360)}
}

func (p *Planner) antennaOf(kinds []Antenna, found search.Antenna) Antenna {
	a := kinds[found.Kind]
	a.X, a.Y, a.Floor, a.EIRPDBm = found.At.X, found.At.Y, p.site.Floors[found.Floor].Name, round(found.EIRPDBm, 6)-found.HandicapDB
	if !a.Installed {
		a.AzimuthDeg = found.AzimuthDeg
	}
	return a
}

// searchBand tabulates each kind for one band.
func (p *Planner) searchBand(kinds []Antenna) search.Band {
	type shape struct {
		aim    site.Aim
		aboveM float64
	}
	band, beams := search.Band{Building: p.kernel, SigmaDB: p.law.SigmaDB()}, map[shape]*kernel.Beam{}
	for _, kind := range kinds {
		s := p.sourceOf(kind)
		key := shape{site.Aim{Type: kind.Type, TiltDeg: kind.TiltDeg}, p.aboveM(s.Place, s.floor)}
		if beams[key] == nil {
			beams[key] = p.kernel.NewBeam(kernel.Pattern{AboveM: key.aboveM, GainDB: p.gainOf(key.aim)})
		}
		band.Kinds = append(band.Kinds, search.Kind{Beam: beams[key], OffsetDB: s.peakDBm - kind.EIRPDBm})
	}
	return band
}

// gainOf returns the pattern of an antenna that faces +y. The ripple of an omnidirectional one is left to the recount.
func (p *Planner) gainOf(aim site.Aim) func(turnDeg, downDeg float64) float64 {
	if aim.Type == "" {
		return nil
	}
	antenna := p.site.AntennaTypes[aim.Type]
	alike := !antenna.Directional() && aim.TiltDeg == 0
	return func(turnDeg, downDeg float64) float64 {
		if alike {
			turnDeg = 0
		}
		east, north := math.Sincos(turnDeg * math.Pi / 180)
		below, level := math.Sincos(downDeg * math.Pi / 180)
		return antenna.GainDB(aim, site.Point{X: east * level, Y: north * level}, below)
	}
}

// aboveM returns how far an antenna is above the receivers of a floor.
func (p *Planner) aboveM(from site.Place, floor int) float64 {
	own, _ := p.site.FloorIndex(from.Floor)
	aboveM := p.paths.ElevationM(own) - p.paths.ElevationM(floor)
	if to := p.predictor.Receiver(from, site.Place{}); to.Z != nil {
		aboveM += *from.Z - *to.Z
	}
	return aboveM
}
