package site

import (
	"cmp"
	"fmt"
	"math"
)

// A frequency belongs to a band if it is within this share of the band's own.
const bandWidthShare = 0.1

const maxBands = 16

// Band is a frequency that the antennas must serve, with its target.
type Band struct {
	Name            string   `json:"name,omitempty"`
	FrequencyMHz    float64  `json:"frequency_mhz" need:"yes"`
	LevelDBm        *float64 `json:"level_dbm,omitempty"`        // nil: the site's
	CoveragePercent *float64 `json:"coverage_percent,omitempty"` // nil: the site's
	EIRPOffsetDB    float64  `json:"eirp_offset_db,omitempty"`   // an antenna's EIRP in this band, less that in the first
}

// Label returns the band's name, or its frequency if it has none.
func (b Band) Label() string { return cmp.Or(b.Name, fmt.Sprintf("%g MHz", b.FrequencyMHz)) }

// Holds reports whether a frequency is within 10% of the band's.
func (b Band) Holds(frequencyMHz float64) bool {
	return math.Abs(frequencyMHz-b.FrequencyMHz) <= bandWidthShare*b.FrequencyMHz*(1+1e-12)
}

// AllBands lists the site's bands. The first is that of its own frequency and target.
func (s *Site) AllBands() []Band {
	return append([]Band{{FrequencyMHz: s.FrequencyMHz}}, s.Bands...)
}

// BandOf returns the index in AllBands of the band nearest to a frequency, and whether that band holds it.
func (s *Site) BandOf(frequencyMHz float64) (index int, holds bool) {
	bands := s.AllBands()
	apart := func(b Band) float64 { return math.Abs(frequencyMHz-b.FrequencyMHz) / b.FrequencyMHz }
	for i, band := range bands {
		if apart(band) < apart(bands[index]) {
			index = i
		}
	}
	return index, bands[index].Holds(frequencyMHz)
}

// InBand returns the site as one band sees it: with that frequency and target, and no other band. Code that
// knows of one band only can work on it. It shares its floors with s. The band's EIRPOffsetDB is left to the caller.
func (s *Site) InBand(band Band) *Site {
	view := *s
	view.FrequencyMHz, view.Bands, view.givenAtMHz = band.FrequencyMHz, nil, s.GivenAtMHz()
	view.Target.LevelDBm = valueOr(band.LevelDBm, s.Target.LevelDBm)
	view.Target.CoveragePercent = valueOr(band.CoveragePercent, s.Target.CoveragePercent)
	return &view
}

// GivenAtMHz returns the frequency at which the losses in Materials and Model hold: the first band's, even in
// what InBand returns.
func (s *Site) GivenAtMHz() float64 { return cmp.Or(s.givenAtMHz, s.FrequencyMHz) }

func (c checker) bands(s *Site) {
	if len(s.Bands) >= maxBands {
		c.fail("keep the highest and the most demanding", "the site has %d bands, beyond the limit of %d", len(s.Bands)+1, maxBands)
	}
	labels, frequencies := map[string]bool{}, map[float64]bool{s.FrequencyMHz: true}
	for i, band := range s.Bands {
		c := c.at(i)
		c.frequency(band.FrequencyMHz)
		if frequencies[band.FrequencyMHz] {
			c.fail("list each once; frequency_mhz at the top of the file is the first band", "two bands are at %g MHz", band.FrequencyMHz)
		}
		frequencies[band.FrequencyMHz] = true
		c.name("band", band.Label(), labels)
		c.coverage(band.LevelDBm, band.CoveragePercent)
		c.within("eirp_offset_db", &band.EIRPOffsetDB, -60, 60)
	}
}
