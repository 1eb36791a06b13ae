package site

import (
	"maps"
	"path/filepath"
	"slices"
	"sync"

	"github.com/wallfit/wallfit/internal/base/spelling"
	"github.com/wallfit/wallfit/internal/radio/pattern"
)

const maxAntennaTypes = 200

// Aim is an antenna's type and the way that it points. With no type, it sends alike in every direction.
type Aim struct {
	Type       string  `json:"type,omitempty"`        // a key of Site.AntennaTypes
	AzimuthDeg float64 `json:"azimuth_deg,omitempty"` // clockwise from +y
	TiltDeg    float64 `json:"tilt_deg,omitempty"`    // positive downward
}

// AntennaType is a kind of antenna, by its gain and beamwidth or by its maker's pattern.
type AntennaType struct {
	GainDBi              *float64 `json:"gain_dbi,omitempty"`               // at the peak; nil: the pattern's
	BeamwidthDeg         float64  `json:"beamwidth_deg,omitempty"`          // between the -3 dB points; 0: omnidirectional
	VerticalBeamwidthDeg float64  `json:"vertical_beamwidth_deg,omitempty"` // 0: what the gain implies
	Pattern              string   `json:"pattern,omitempty"`                // an MSI, NSMA or Radio Mobile file inside the project folder

	// These are set by Load and Prepare.
	shape *antennaShape
}

type antennaShape struct {
	*pattern.Pattern
	indoor func() *pattern.Indoor
}

func shapeOf(p *pattern.Pattern) *antennaShape { return &antennaShape{p, sync.OnceValue(p.Indoors)} }

// shaped lets a type work that was built in code and not prepared, at the cost of speed.
func (t AntennaType) shaped() *antennaShape {
	if t.shape != nil {
		return t.shape
	}
	return shapeOf(pattern.OfBeam(valueOr(t.GainDBi, 0), t.BeamwidthDeg, t.VerticalBeamwidthDeg))
}

// PeakGainDBi returns the gain at the peak: EIRP = the power at the antenna's port + this.
func (t AntennaType) PeakGainDBi() float64 { return valueOr(t.GainDBi, valueOr(t.shaped().GainDBi, 0)) }

// Directional reports whether it matters which way an antenna of this type is turned.
func (t AntennaType) Directional() bool { return t.shaped().Directional() }

// CutsDB returns the free-space loss below the peak at each whole degree: clockwise from the antenna's reference
// direction, and down from its front horizon.
func (t AntennaType) CutsDB() (horizontal, vertical [360]float64) {
	shape := t.shaped()
	return shape.Horizontal, shape.Vertical
}

// GainDB returns the gain indoors, relative to the peak, of an antenna with that aim toward a point that is so far
// from it on the plan and so far below it. Scattering lowers the peak and leaves no null.
func (t AntennaType) GainDB(aim Aim, offset Point, belowM float64) float64 {
	return t.shaped().indoor().GainDB(aim.AzimuthDeg, aim.TiltDeg, offset.X, offset.Y, belowM)
}

// CheckAim says what is wrong with an antenna's type or direction, if anything is.
func (s *Site) CheckAim(aim Aim) error {
	var first *problem
	checker{first: &first}.aim(s, aim)
	return first.asError()
}

// readPatterns gives each type that names a pattern file its shape.
func (s *Site) readPatterns(dir string) error {
	for _, name := range slices.Sorted(maps.Keys(s.AntennaTypes)) {
		t := s.AntennaTypes[name]
		if t.Pattern == "" {
			continue
		}
		read, err := pattern.Read(filepath.Join(dir, t.Pattern))
		if err != nil {
			return err
		}
		s.Warnings = append(s.Warnings, read.Warnings...)
		if read.GainDBi == nil && t.GainDBi == nil {
			s.Warnings = append(s.Warnings, "antenna type "+name+" has no gain in its pattern file, so it is taken as 0 dBi; give its gain_dbi in site.yaml")
		}
		t.shape = shapeOf(read)
		s.AntennaTypes[name] = t
	}
	return nil
}

// shapeBeams gives each type that has no pattern file its shape.
func (s *Site) shapeBeams() {
	s.AntennaTypes = maps.Clone(s.AntennaTypes) // a copy of the site may be in use
	for name, t := range s.AntennaTypes {
		if t.Pattern = portable(t.Pattern); t.Pattern == "" {
			t.shape = nil
			t.shape = t.shaped()
		}
		s.AntennaTypes[name] = t
	}
}

func (c checker) antennaTypes(types map[string]AntennaType) {
	if len(types) > maxAntennaTypes {
		c.fail("keep those that the job uses", "%d antenna types are listed, beyond the limit of %d", len(types), maxAntennaTypes)
	}
	for _, name := range slices.Sorted(maps.Keys(types)) {
		c, t := c.at(name), types[name]
		c.name("type of antenna", name, map[string]bool{})
		c.within("gain_dbi", t.GainDBi, -30, 60)
		if t.BeamwidthDeg != 0 {
			c.within("beamwidth_deg", &t.BeamwidthDeg, 1, 360)
		}
		if t.VerticalBeamwidthDeg != 0 {
			c.within("vertical_beamwidth_deg", &t.VerticalBeamwidthDeg, 1, 360)
		}
		switch {
		case t.Pattern == "" && t.GainDBi == nil:
			c.fail("give its gain_dbi, or a pattern file", "antenna type %q has no gain", name)
		case t.Pattern != "" && t.BeamwidthDeg+t.VerticalBeamwidthDeg != 0:
			c.fail("keep one of the two", "antenna type %q has both a pattern file and a beamwidth", name)
		case t.Pattern != "":
			c.at("pattern").insideProject(portable(t.Pattern))
		}
	}
}

func (c checker) aim(s *Site, aim Aim) {
	c.within("azimuth_deg", &aim.AzimuthDeg, -360, 360)
	c.within("tilt_deg", &aim.TiltDeg, -90, 90)
	if aim.Type != "" {
		c.at("type").antennaType(s, aim.Type)
	} else if aim != (Aim{}) {
		c.fail("give it a type that is listed under antenna_types:", "an antenna has an azimuth or a tilt but no type, so they would do nothing")
	}
}

func (c checker) antennaType(s *Site, name string) {
	if _, listed := s.AntennaTypes[name]; listed {
		return
	}
	next := "add it under antenna_types: in site.yaml, such as " + name + ": {gain_dbi: 7, beamwidth_deg: 70}"
	if len(s.AntennaTypes) > 0 {
		next = "add it under antenna_types: in site.yaml, or " + spelling.Advice(name, slices.Sorted(maps.Keys(s.AntennaTypes)))
	}
	c.fail(next, "there is no antenna type %q", name)
}
