package page

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/drawing/sitefile"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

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
	if err := edited.prepareOver(w, snap); err != nil {
		return nil, err
	}
	// A request that is repeated finds its work done.
	if digest(w.id, buildingOf(edited.Site)) != snap.siteRevision {
		if edited.Revision != snap.siteRevision {
			return nil, errSiteChanged
		}
		if err := s.saveSite(w, snap, edited.Site); err != nil {
			return nil, err
		}
		if snap, err = w.snapshot(); err != nil {
			return nil, err
		}
	}
	return map[string]string{"revision": snap.siteRevision}, nil
}

var errSiteChanged = refuse(http.StatusConflict, "the building was changed elsewhere in the meantime; make the change again")

func (s *Server) saveSite(w *workspace, snap *snapshot, edited *site.Site) error {
	if err := cmp.Or(s.checkTransmitters(snap, edited), checkFloors(snap, edited), s.checkDesigns(edited)); err != nil {
		return err
	}
	if w.practice {
		if err := s.real.keepWishes(snap.Site, edited); err != nil {
			return err
		}
	}
	defer w.forget()
	return sitefile.Save(w.dir, edited)
}

// prepareOver checks the edited site. It may name only files that the site has named or the page has made, so that
// no request can aim a wall table at a survey, or have any other file read as a picture or a pattern.
func (b building) prepareOver(w *workspace, snap *snapshot) error {
	if b.Site == nil || len(b.Walls) != len(b.Site.Floors) {
		return refuse(http.StatusBadRequest, "the request needs a site, and a list of walls for each of its floors")
	}
	for i := range b.Site.Floors {
		floor := &b.Site.Floors[i]
		floor.Walls, floor.WallsFile = b.Walls[i], wallsFileOf(floor, snap.Site)
	}
	for _, name := range attachmentsOf(b.Site) {
		if _, known := w.attachments.Load(name); !known {
			return refuse(http.StatusConflict, "%q is not one of the building's files; reload the page, and make the change again", name)
		}
	}
	return b.Site.Prepare()
}

// wallsFileOf returns a floor's table, or that of the floor that it was renamed or copied from, or nothing.
func wallsFileOf(floor *site.Floor, stored *site.Site) (name string) {
	for _, old := range stored.Floors {
		if old.Name == floor.Name {
			return old.WallsFile
		} else if old.WallsFile == floor.WallsFile {
			name = old.WallsFile
		}
	}
	return name
}

// attachmentsOf lists the files that a site names, but for its wall tables.
func attachmentsOf(s *site.Site) []string {
	bare := *s
	bare.Floors = slices.Clone(s.Floors)
	for i := range bare.Floors {
		bare.Floors[i].WallsFile = ""
	}
	return bare.Files()
}

// everyReading lists those of the surveys and of the acceptance tests, as far as they can be read.
func (snap *snapshot) everyReading() []surveys.Reading {
	readings, _, _ := snap.Readings()
	for _, name := range accept.Names(snap.Dir) {
		if test, err := accept.Load(snap.Dir, snap.Site, name); err == nil {
			readings = slices.Concat(readings, test.Readings)
		}
	}
	return readings
}

// checkFloors keeps each reading on its floor. One that names no floor is on the first, whichever that is.
func checkFloors(snap *snapshot, edited *site.Site) error {
	for _, reading := range snap.everyReading() {
		name := cmp.Or(reading.Floor, snap.Site.Floors[0].Name)
		if at, err := edited.FloorIndex(reading.Floor); err != nil || edited.Floors[at].Name != name {
			return refuse(http.StatusConflict, "%s has readings, which this change would lose or put on another floor", words.Floor(name))
		}
	}
	return nil
}

// checkDesigns keeps a design from losing the floor or the type of one of its antennas.
func (s *Server) checkDesigns(edited *site.Site) error {
	snap, err := s.real.snapshot()
	if err != nil {
		return err
	}
	after := &project.Project{Site: edited}
	for _, design := range snap.Designs() {
		// One that is beyond mending already must not lock the building.
		if snap.CheckAntennas(design.Antennas, maxAntennas) == nil && after.CheckAntennas(design.Antennas, maxAntennas) != nil {
			return refuse(http.StatusConflict, "%s has an antenna on that floor or of that type; change the design first", design.Name)
		}
	}
	return nil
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
