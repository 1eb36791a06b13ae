// Package planner finds how many antennas a building needs, where, and at what power.
//
// New ties a site to a path loss model. Planner.Plan then searches, and Planner.Evaluate scores a given design.
// Each floor and each zone must meet its own target. The same input and seed give the same plan on any number
// of cores.
package planner

import (
	"fmt"
	"math"
	"sync"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/planner/internal/area"
	"github.com/wallfit/wallfit/planner/internal/kernel"
	"github.com/wallfit/wallfit/planner/internal/search"
	"github.com/wallfit/wallfit/surveys/site"
)

const siteFile = "site.yaml"

// Planner is a site with a model. It is safe for concurrent use; the site must not change meanwhile.
type Planner struct {
	site      *site.Site
	predictor *pathloss.Predictor
	building  *kernel.Building
	paths     *site.Paths
	regions   []site.Region
	spots     []*area.Spots

	sigmaDB, marginDB float64
	needs             []search.Need // each floor that has an area, then each zone
	areas             []Area        // the same, as they are reported
	recount           func() []sample
	warnings          []string
	sectors           sync.Pool
}

// New prepares to plan. sigmaDB is the model's error for an antenna where no test transmitter stood, or 0 if
// that is not known; a σ or a margin in the site's target replaces it.
func New(s *site.Site, model *pathloss.Model, sigmaDB float64) (*Planner, error) {
	if !(sigmaDB >= 0 && sigmaDB <= 100) {
		return nil, fmt.Errorf("planner: a σ of %g dB is not between 0 and 100", sigmaDB)
	}
	p := &Planner{site: s, predictor: model.On(s), paths: s.Paths(), sigmaDB: sigmaDB}
	if s.Target.MarginDB != nil {
		p.sigmaDB, p.marginDB = 0, *s.Target.MarginDB
	} else if s.Target.SigmaDB != nil {
		p.sigmaDB = *s.Target.SigmaDB
	}
	floors := make([]kernel.Floor, len(s.Floors))
	for i := range s.Floors {
		floors[i].ElevationM = p.paths.ElevationM(i)
		for j, wall := range s.Floors[i].Walls {
			floors[i].Walls = append(floors[i].Walls, geom.Segment{A: geom.Point(wall.A), B: geom.Point(wall.B)})
			floors[i].LossesDB = append(floors[i].LossesDB, p.predictor.LossOfWallDB(site.WallRef{Floor: i, Wall: j}))
		}
	}
	p.building = kernel.NewBuilding(floors, kernel.Law{
		DistanceLossDB: p.predictor.DistanceLossDB, WallsLossDB: p.predictor.WallsLossDB, FloorsLossDB: p.predictor.FloorsLossDB,
	})
	p.regions, p.spots = make([]site.Region, len(floors)), make([]*area.Spots, len(floors))
	parallel.For(len(floors), func(i int) {
		p.regions[i] = s.Floors[i].Region()
		p.spots[i] = area.NewSpots(&s.Floors[i], p.regions[i], floors[i].Walls, p.building.Index(i), s.Antennas.ClearanceM())
	})
	p.sectors.New = func() any { return p.building.NewSectors() }
	p.recount = sync.OnceValue(p.laySamples)
	return p, p.listNeeds()
}

// Region returns the area of the floor with that index. It is the floor's own Region, traced once.
func (p *Planner) Region(floor int) site.Region { return p.regions[floor] }

func (p *Planner) listNeeds() error {
	const leastM2, mostM2 = 1e-4, 1e8
	target := p.site.Target
	add := func(floor int, zone string, shape area.Shape, levelDBm, percent float64) bool {
		areaM2 := shape.AreaM2()
		if areaM2 >= leastM2 {
			p.needs = append(p.needs, search.Need{Floor: floor, Shape: shape, AreaM2: areaM2, LevelDBm: levelDBm + p.marginDB, Share: percent / 100})
			p.areas = append(p.areas, Area{Floor: p.site.Floors[floor].Name, Zone: zone, AreaM2: round(areaM2, 2), TargetLevelDBm: levelDBm, TargetPercent: percent})
		}
		return areaM2 >= leastM2
	}
	for i, region := range p.regions {
		if !add(i, "", area.Shape{Outline: region.Outline, Holes: region.Holes}, target.LevelDBm, target.CoveragePercent) {
			p.warnings = append(p.warnings, fmt.Sprintf("floor %q has no area, so it is left out; give it an outline in %s", p.site.Floors[i].Name, siteFile))
		}
	}
	if len(p.needs) == 0 {
		return fault.At(siteFile, 0, "no floor has an area to cover", "give a floor an outline, or walls that enclose it")
	}
	for n := range len(p.needs) {
		floor := p.needs[n].Floor
		if p.needs[n].AreaM2 > mostM2 {
			return fault.At(siteFile, 0, fmt.Sprintf("floor %q covers %.0f km²", p.areas[n].Floor, p.needs[n].AreaM2/1e6), "check that its lengths are in metres")
		}
		for _, zone := range p.site.Floors[floor].Zones {
			levelDBm := valueOr(zone.LevelDBm, target.LevelDBm)
			if !add(floor, zone.Name, p.needs[n].Shape.Clip(zone.Polygon), levelDBm, valueOr(zone.CoveragePercent, target.CoveragePercent)) {
				return fault.At(siteFile, 0, fmt.Sprintf("zone %q lies outside floor %q, or in a hole", zone.Name, p.areas[n].Floor), "check its polygon")
			}
			if levelDBm < target.LevelDBm {
				p.needs[n].Laxer = append(p.needs[n].Laxer, search.Laxer{Polygon: zone.Polygon, LevelDBm: levelDBm + p.marginDB})
			}
		}
	}
	return nil
}

// source is an antenna as the models want it.
type source struct {
	search.Antenna // with its EIRP at the model's frequency
	place          site.Place
}

func (p *Planner) sources(antennas []Antenna) ([]source, error) {
	sources := make([]source, len(antennas))
	for i, a := range antennas {
		floor, err := p.locate(a.Place)
		if err != nil {
			return nil, fmt.Errorf("antenna %q: %w", a.ID, err)
		}
		if !(math.Abs(a.EIRPDBm) <= 200) {
			return nil, fmt.Errorf("antenna %q: an EIRP of %g dBm is not between -200 and 200", a.ID, a.EIRPDBm)
		}
		frequencyMHz := p.site.FrequencyMHz
		for _, tx := range p.site.Antennas.Installed {
			if a.Installed && tx.ID == a.ID {
				frequencyMHz = p.site.FrequencyOfMHz(tx)
			}
		}
		sources[i] = source{search.Antenna{Floor: floor, At: geom.Point(a.Point()), EIRPDBm: a.EIRPDBm - p.predictor.FrequencyLossDB(frequencyMHz)}, a.Place}
	}
	return sources, nil
}

func (p *Planner) locate(place site.Place) (floor int, err error) {
	if !(math.Abs(place.X) < 1e9 && math.Abs(place.Y) < 1e9 && math.Abs(valueOr(place.Z, 0)) < 1e9) {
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
		antennas = append(antennas, Antenna{ID: tx.ID, Place: tx.Place, EIRPDBm: valueOr(tx.EIRPDBm, 0), Installed: true})
	}
	return antennas
}

func valueOr(given *float64, usual float64) float64 {
	if given == nil {
		return usual
	}
	return *given
}

func round(value float64, decimals int) float64 {
	return math.Round(value*math.Pow10(decimals)) / math.Pow10(decimals)
}
