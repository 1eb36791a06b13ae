package page

import (
	"maps"
	"net/http"
	"slices"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	wallmaps "github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/surveys/site"
)

// building is all that Prepare edits.
type building struct {
	Site  *site.Site    `json:"site"`
	Walls [][]site.Wall `json:"walls"` // by floor
}

func buildingOf(s *site.Site) building {
	b := building{Site: s}
	for _, floor := range s.Floors {
		b.Walls = append(b.Walls, floor.Walls)
	}
	return b
}

type revisedBuilding struct {
	Revision string `json:"revision"`
	building
}

type siteReply struct {
	revisedBuilding
	Outlines     [][]site.Polygon          `json:"outlines"` // by floor: as drawn, or else as traced
	Materials    []material                `json:"materials"`
	EIRPStepsDBm []float64                 `json:"eirp_steps_dbm"`
	Directional  []string                  `json:"directional"` // the antenna types that can be turned
	Scales       map[string]wallmaps.Scale `json:"scales"`
	Warnings     []string                  `json:"warnings"`
}

type material struct {
	Name   string  `json:"name"`
	LossDB float64 `json:"loss_db"` // before any fit
	Colour string  `json:"colour"`
}

func (s *Server) getSite(*http.Request) (any, error) {
	snap, err := s.workspace().snapshot()
	if err != nil {
		return nil, err
	}
	reply := siteReply{
		revisedBuilding: revisedBuilding{snap.siteRevision, buildingOf(snap.Site)},
		Materials:       materialsOf(snap.Site), EIRPStepsDBm: snap.Site.Antennas.EIRPStepsDBm(),
		Scales: scales(), Warnings: snap.Site.Warnings,
	}
	for _, name := range slices.Sorted(maps.Keys(snap.Site.AntennaTypes)) {
		if snap.Site.AntennaTypes[name].Directional() {
			reply.Directional = append(reply.Directional, name)
		}
	}
	for _, region := range snap.regions() {
		reply.Outlines = append(reply.Outlines, region.Outline)
	}
	return reply, nil
}

// materialsOf lists those in use first, in the colours that they have on every other map.
func materialsOf(s *site.Site) (materials []material) {
	names := s.WallMaterials()
	for _, name := range append(slices.Sorted(maps.Keys(s.Materials)), pathloss.CatalogueNames()...) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	colours := wallmaps.MaterialColours(names)
	for _, name := range names {
		prior, _ := pathloss.MaterialPrior(s, name)
		materials = append(materials, material{name, prior.LossDB, colours[name]})
	}
	return materials
}

func scales() map[string]wallmaps.Scale {
	return map[string]wallmaps.Scale{
		"level": wallmaps.LevelScale(), "coverage": wallmaps.LevelScale(), "served": wallmaps.ServedScale(),
		"error": wallmaps.ErrorScale(), "uncertainty": wallmaps.UncertaintyScale(),
	}
}
