package page

import (
	"maps"
	"net/http"
	"slices"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/drawing/sitefile"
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
		"level": wallmaps.LevelScale(), "coverage": wallmaps.LevelScale(), "error": wallmaps.ErrorScale(), "uncertainty": wallmaps.UncertaintyScale(),
	}
}

func (s *Server) putSite(r *http.Request) (any, error) {
	var edited revisedBuilding
	if err := readJSON(r, &edited); err != nil {
		return nil, err
	}
	w := s.workspace()
	w.editing.Lock()
	defer w.editing.Unlock()
	snap, err := w.snapshot()
	if err != nil {
		return nil, err
	}
	if err := edited.prepareOver(snap); err != nil {
		return nil, err
	}
	// A request that is repeated finds its work done.
	if digest(w.id, buildingOf(edited.Site)) != snap.siteRevision {
		if edited.Revision != snap.siteRevision {
			return nil, errSiteChanged
		}
		if err := s.checkTransmitters(snap, edited.Site); err != nil {
			return nil, err
		}
		if w.practice {
			if err := s.real.keepWishes(snap.Site, edited.Site); err != nil {
				return nil, err
			}
		}
		err = sitefile.Save(w.dir, edited.Site)
		if w.forget(); err != nil {
			return nil, err
		}
		if snap, err = w.snapshot(); err != nil {
			return nil, err
		}
	}
	return map[string]string{"revision": snap.siteRevision}, nil
}

var errSiteChanged = refuse(http.StatusConflict, "the building was changed elsewhere in the meantime; make the change again")

// prepareOver checks the edited site. The files that it names stay as they are, so that no request can aim
// a wall table at a survey, or have any other file served as a picture.
func (b building) prepareOver(snap *snapshot) error {
	if b.Site == nil || len(b.Walls) != len(b.Site.Floors) {
		return refuse(http.StatusBadRequest, "the request needs a site, and a list of walls for each of its floors")
	}
	if !slices.EqualFunc(b.Site.Floors, snap.Site.Floors, func(a, b site.Floor) bool { return a.Name == b.Name && (a.Background == nil) == (b.Background == nil) }) {
		return errSiteChanged
	}
	for i, stored := range snap.Site.Floors {
		floor := &b.Site.Floors[i]
		floor.Walls, floor.WallsFile = b.Walls[i], stored.WallsFile
		if floor.Background != nil {
			floor.Background.Image = stored.Background.Image
		}
	}
	return b.Site.Prepare()
}

// checkTransmitters keeps readings from losing the transmitter, or the frequency, that they were taken of.
func (s *Server) checkTransmitters(snap *snapshot, edited *site.Site) error {
	readings, _, _ := snap.Readings() // a survey that cannot be read must not lock the building
	why := map[string]string{}
	for _, reading := range readings {
		why[reading.Tx] = "has readings, so its name and frequency stay; place another transmitter instead"
	}
	if st := s.station.Load(); st != nil {
		for _, tx := range st.session.Transmitters {
			why[tx.ID] = "is being measured; disconnect the analyser before changing its name or frequency"
		}
	}
	for _, before := range snap.Site.Transmitters {
		after, err := edited.Transmitter(before.ID)
		if why[before.ID] != "" && (err != nil || edited.FrequencyOfMHz(after) != snap.Site.FrequencyOfMHz(before)) {
			return refuse(http.StatusConflict, "%s %s", before.ID, why[before.ID])
		}
	}
	return nil
}
