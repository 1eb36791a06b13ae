// Package site describes a building: its floors, walls, zones and test transmitters, the coverage that it needs,
// and the walls that a path crosses.
//
// Load reads one from a project folder. A Site built in code needs a call to Prepare.
// Lengths are in metres; x runs right and y runs up.
package site

import (
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/spelling"
)

// Site is a building and what is asked of it. The json tags are the keys of site.yaml.
type Site struct {
	Format       int                    `json:"format"`
	Name         string                 `json:"name"`
	FrequencyMHz float64                `json:"frequency_mhz" need:"yes"`
	Bands        []Band                 `json:"bands,omitempty"` // beyond the first, which is FrequencyMHz with Target
	Materials    map[string]Material    `json:"materials,omitempty"`
	Model        ModelValues            `json:"model,omitzero"`
	Floors       []Floor                `json:"floors" need:"yes"` // from the bottom up
	AntennaTypes map[string]AntennaType `json:"antenna_types,omitempty"`
	Transmitters []Transmitter          `json:"transmitters,omitempty"`
	Target       Target                 `json:"target"`
	Antennas     AntennaRules           `json:"antennas,omitzero"`
	Feed         *Feed                  `json:"feed,omitempty"`
	Acceptance   *Acceptance            `json:"acceptance,omitempty"`
	Report       Report                 `json:"report,omitzero"`

	// Warnings are what Load or Prepare found odd but usable.
	Warnings []string `json:"-"`

	givenAtMHz float64 // set by InBand
}

// Report says whose job it is, for the first page of each report.
type Report struct {
	Client   string `json:"client,omitempty"`
	Engineer string `json:"engineer,omitempty"`
	Logo     string `json:"logo,omitempty"` // a PNG or JPEG inside the project folder
}

// Material is what the user knows about one kind of wall.
type Material struct {
	LossDB        *float64 `json:"loss_db,omitempty"`        // nil: the catalogue's
	UncertaintyDB *float64 `json:"uncertainty_db,omitempty"` // one σ; nil: the catalogue's
	Pinned        bool     `json:"pinned,omitempty"`         // a fit leaves the loss alone
}

// ModelValues replace the model's usual starting values.
type ModelValues struct {
	Exponent    *float64 `json:"exponent,omitempty"`
	LossAt1mDB  *float64 `json:"loss_at_1m_db,omitempty"`
	FloorLossDB *float64 `json:"floor_loss_db,omitempty"`
	Pinned      []string `json:"pinned,omitempty"` // those of the keys above that a fit leaves alone
}

// Floor is one storey.
type Floor struct {
	Name           string      `json:"name"`
	WallsFile      string      `json:"walls,omitempty"`    // inside the project folder
	HeightM        float64     `json:"height_m,omitempty"` // from this floor to the next; 0 means 3 m
	Outline        []Polygon   `json:"outline,omitempty"`  // one per separate part; none: Region traces the walls
	Holes          []Polygon   `json:"holes,omitempty"`    // neither served nor allowed an antenna
	NoGo           []Polygon   `json:"no_go,omitempty"`    // served, but allowed no antenna
	Zones          []Zone      `json:"zones,omitempty"`
	MountingPoints []Point     `json:"mounting_points,omitempty"` // if any, the only places on this floor for new antennas
	Background     *Background `json:"background,omitempty"`
	DrawingOrigin  *Point      `json:"drawing_origin,omitempty"` // the point of the imported drawing that became (0, 0)

	Walls []Wall `json:"-"`
}

// Bounds returns the corners of the box round the floor's walls and outline. known is false if it has neither.
func (f *Floor) Bounds() (low, high Point, known bool) {
	box := geom.BoxOf(f.segments())
	for _, corner := range slices.Concat(f.Outline...) {
		box = box.Extend(geom.Point(corner))
	}
	return Point(box.Min), Point(box.Max), box.Min.X <= box.Max.X
}

// Wall is the centre line of a straight wall, door or window.
type Wall struct {
	A        Point  `json:"a"`
	B        Point  `json:"b"`
	Material string `json:"material"`
}

// Zone is an area with a target of its own.
type Zone struct {
	Name            string   `json:"name"`
	Polygon         Polygon  `json:"polygon" need:"yes"`
	LevelDBm        *float64 `json:"level_dbm,omitempty"`        // nil: the site's
	CoveragePercent *float64 `json:"coverage_percent,omitempty"` // nil: the site's
	Critical        bool     `json:"critical,omitempty"`         // an acceptance test gives it points and a share of its own
}

// Background is a picture of the floor that lies under its maps.
type Background struct {
	Image          string  `json:"image" need:"yes"`           // a PNG or JPEG inside the project folder
	MetresPerPixel float64 `json:"metres_per_pixel,omitempty"` // 0: not scaled yet
	Origin         Point   `json:"origin,omitzero"`            // where its bottom left corner lies
}

// Point is a position on a plan.
type Point struct {
	X float64 `json:"x" need:"yes"`
	Y float64 `json:"y" need:"yes"`
}

// Place is a position in the building.
type Place struct {
	X     float64  `json:"x" need:"yes"`
	Y     float64  `json:"y" need:"yes"`
	Z     *float64 `json:"z,omitempty"`     // above its own floor; nil if not known
	Floor string   `json:"floor,omitempty"` // empty: the first floor listed
}

// Point returns where the place is on its floor's plan.
func (p Place) Point() Point { return Point{p.X, p.Y} }

// Transmitter is a test transmitter, or an antenna that is already installed.
type Transmitter struct {
	ID string `json:"id" need:"yes"`
	Place
	FrequencyMHz float64  `json:"frequency_mhz,omitempty"` // 0: the site's
	EIRPDBm      *float64 `json:"eirp_dbm,omitempty"`      // at the peak; nil if not known
	Aim
}

// Target is the coverage that a plan must give.
type Target struct {
	LevelDBm        float64  `json:"level_dbm"`
	CoveragePercent float64  `json:"coverage_percent"`
	SigmaDB         *float64 `json:"sigma_db,omitempty"`  // shadowing to plan for, in place of the fit's held-out error
	MarginDB        *float64 `json:"margin_db,omitempty"` // a fixed margin, in place of any σ
	Leakage         *Leakage `json:"leakage,omitempty"`
}

// Leakage limits the level outside the building.
type Leakage struct {
	LevelDBm  float64 `json:"level_dbm" need:"yes"`  // at most this,
	DistanceM float64 `json:"distance_m" need:"yes"` // that far outside the outline
}

// AntennaRules bound what a plan may ask for. A nil field takes the default in its comment.
type AntennaRules struct {
	MinEIRPDBm     *float64      `json:"min_eirp_dbm,omitempty"`     // 0
	MaxEIRPDBm     *float64      `json:"max_eirp_dbm,omitempty"`     // 21
	StepDB         *float64      `json:"step_db,omitempty"`          // 3
	WallClearanceM *float64      `json:"wall_clearance_m,omitempty"` // 0.25
	Count          *int          `json:"count,omitempty"`            // new antennas; as few as will do
	Installed      []Transmitter `json:"installed,omitempty"`        // each needs its EIRP
	Types          []string      `json:"types,omitempty"`            // those of Site.AntennaTypes that a plan may choose; none: no pattern
	HeightM        *float64      `json:"height_m,omitempty"`         // of a new antenna above its floor; distances are in the plane
}

// New returns a site with no floors and the usual target: -85 dBm over 95% of the area.
func New(name string, frequencyMHz float64) *Site {
	return &Site{Format: format, Name: name, FrequencyMHz: frequencyMHz, Target: Target{LevelDBm: -85, CoveragePercent: 95}}
}

// EIRPStepsDBm lists the powers that a new antenna may have, weakest first.
func (r AntennaRules) EIRPStepsDBm() []float64 {
	lowest, highest, step := r.eirpRangeDBm()
	var steps []float64
	for i := 0.0; lowest+i*step < highest-1e-9; i++ {
		steps = append(steps, lowest+i*step)
	}
	return append(steps, highest)
}

func (r AntennaRules) eirpRangeDBm() (lowest, highest, stepDB float64) {
	highest = valueOr(r.MaxEIRPDBm, max(21, valueOr(r.MinEIRPDBm, 0)))
	return valueOr(r.MinEIRPDBm, min(0, highest)), highest, valueOr(r.StepDB, 3)
}

// ClearanceM returns how far a new antenna must be from every wall.
func (r AntennaRules) ClearanceM() float64 { return valueOr(r.WallClearanceM, 0.25) }

func valueOr(given *float64, usual float64) float64 {
	if given == nil {
		return usual
	}
	return *given
}

// FloorIndex finds a floor by name. The empty name is the first floor's.
func (s *Site) FloorIndex(name string) (int, error) {
	for i := range s.Floors {
		if name == "" || s.Floors[i].Name == name {
			return i, nil
		}
	}
	names := make([]string, len(s.Floors))
	for i := range s.Floors {
		names[i] = s.Floors[i].Name
	}
	return 0, fault.At("", 0, fmt.Sprintf("floor %q is not in site.yaml", name), spelling.Advice(name, names))
}

// Transmitter finds a test transmitter by its id.
func (s *Site) Transmitter(id string) (Transmitter, error) {
	for _, tx := range s.Transmitters {
		if tx.ID == id {
			return tx, nil
		}
	}
	next := "add it under transmitters: as {id: " + id + ", x: ..., y: ...}"
	if len(s.Transmitters) > 0 {
		ids := make([]string, len(s.Transmitters))
		for i, tx := range s.Transmitters {
			ids[i] = tx.ID
		}
		next = "add it under transmitters:, or " + spelling.Advice(id, ids)
	}
	return Transmitter{}, fault.At("", 0, fmt.Sprintf("transmitter %q is not in site.yaml", id), next)
}

// FrequencyOfMHz returns the frequency that a transmitter sends on.
func (s *Site) FrequencyOfMHz(tx Transmitter) float64 {
	if tx.FrequencyMHz == 0 {
		return s.FrequencyMHz
	}
	return tx.FrequencyMHz
}

// TargetAtDBm returns the level that a point of the floor with that index must get: the highest of those that its
// zones set, or else the site's.
func (s *Site) TargetAtDBm(floor int, at Point) float64 {
	levelDBm, zoned := s.Target.LevelDBm, false
	for _, zone := range s.Floors[floor].Zones {
		if zone.LevelDBm != nil && (!zoned || *zone.LevelDBm > levelDBm) && zone.Polygon.Contains(at) {
			levelDBm, zoned = *zone.LevelDBm, true
		}
	}
	return levelDBm
}

// WallMaterials lists the materials that the walls are made of, sorted.
func (s *Site) WallMaterials() []string {
	var names []string
	for i := range s.Floors {
		for _, wall := range s.Floors[i].Walls {
			if at, found := slices.BinarySearch(names, wall.Material); !found {
				names = slices.Insert(names, at, wall.Material)
			}
		}
	}
	return names
}
