// Package planner finds how many antennas a building needs, where, and at what power.
//
// New ties a site to a path loss model. Planner.Plan then searches, and Planner.Evaluate scores a given design.
// Each floor and each zone must meet its own target in every band. The same input and seed give the same plan on any number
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
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/chance"
	"github.com/wallfit/wallfit/planner/internal/area"
	"github.com/wallfit/wallfit/planner/internal/kernel"
	"github.com/wallfit/wallfit/planner/internal/search"
	"github.com/wallfit/wallfit/surveys/site"
)

const siteFile = "site.yaml"

// Planner is a site with a model for each band. It is safe for concurrent use; the site must not change meanwhile.
type Planner struct {
	*building
	bands []*Planner // those that it plans for, itself first

	// The rest is of its first band.
	site      *site.Site // as the band sees it
	band      site.Band
	bandIndex int
	predictor *pathloss.Predictor
	kernel    *kernel.Building
	sights    *sync.Pool

	law               chance.Law
	sigmaDB, marginDB float64
	needs             []search.Need // each floor that has an area, then each zone
	areas             []Area        // the same, as they are reported
	floorsM2          float64
	recount           func() []sample
	warnings          []string
}

// building is what the bands share.
type building struct {
	whole     *site.Site
	everyBand []*Planner // each for its own band alone
	paths     *site.Paths
	walls     [][]geom.Segment
	regions   []site.Region
	spots     []*area.Spots
	shell     func() *area.Shell
	ring      func() []geom.Point // where leakage is judged
}

// New prepares to plan. sigmaDB is the model's error for an antenna where no test transmitter stood, or 0 if
// that is not known; a σ or a margin in the site's target replaces it. Any further band of the site gets the
// model carried to its frequency; NewForBands takes a model for each.
func New(s *site.Site, model *pathloss.Model, sigmaDB float64) (*Planner, error) {
	models := []BandModel{{model, sigmaDB}}
	for _, band := range s.AllBands()[1:] {
		models = append(models, BandModel{new(model.CarriedTo(band.FrequencyMHz)), sigmaDB})
	}
	return NewForBands(s, models)
}

// NewForBands is New with a model for each of the site's AllBands. One set of antennas must then meet them all.
// Levels, Chances and Serve are of the first band; InBand gives the others'.
func NewForBands(s *site.Site, models []BandModel) (*Planner, error) {
	if bands := len(s.AllBands()); len(models) != bands {
		return nil, fmt.Errorf("planner: %s for %s", words.Count(len(models), "model"), words.Count(bands, "band"))
	}
	b := newBuilding(s)
	for i, model := range models {
		band, err := b.inBand(i, model)
		if err != nil {
			return nil, err
		}
		b.everyBand = append(b.everyBand, band)
	}
	p := *b.everyBand[0]
	p.bands = b.everyBand
	return &p, nil
}

func newBuilding(s *site.Site) *building {
	floors := len(s.Floors)
	b := &building{whole: s, paths: s.Paths(), walls: make([][]geom.Segment, floors), regions: make([]site.Region, floors), spots: make([]*area.Spots, floors)}
	parallel.For(floors, func(i int) {
		for _, wall := range s.Floors[i].Walls {
			b.walls[i] = append(b.walls[i], geom.Segment{A: geom.Point(wall.A), B: geom.Point(wall.B)})
		}
		b.regions[i] = s.Floors[i].Region()
		b.spots[i] = area.NewSpots(&s.Floors[i], b.regions[i], b.walls[i], geom.NewIndex(b.walls[i]), s.Antennas.ClearanceM())
	})
	b.shell = sync.OnceValue(func() *area.Shell { return area.NewShell(b.regions) })
	b.ring = sync.OnceValue(b.layRing)
	return b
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
		p.floorsM2 += p.needs[n].AreaM2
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

func valueOr(given *float64, usual float64) float64 {
	if given == nil {
		return usual
	}
	return *given
}

func round(value float64, decimals int) float64 {
	return math.Round(value*math.Pow10(decimals)) / math.Pow10(decimals)
}
