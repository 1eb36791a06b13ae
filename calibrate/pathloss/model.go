// Package pathloss gives the loss between two places in a building.
//
// Starting returns the model to use before any reading, and package calibrate fits a better one.
// Model.On ties either to a building.
package pathloss

import (
	"fmt"
	"math"

	"github.com/wallfit/wallfit/surveys/site"
)

// Model holds the constants of
//
//	loss = L0 + 10 n log10(max(d, 1 m)) + the walls crossed + the floors crossed
//
// which covers the one-slope, dual-slope, Motley-Keenan and multi-wall models (COST 231 final report, 4.7.2).
type Model struct {
	FrequencyMHz float64 `json:"frequency_mhz"`
	LossAt1mDB   float64 `json:"loss_at_1m_db"`
	Exponent     float64 `json:"exponent"`

	// Beyond BreakM, unless that is 0, the exponent is FarExponent.
	BreakM      float64 `json:"break_m,omitempty"`
	FarExponent float64 `json:"far_exponent,omitempty"`

	// WallLossDB is by material. A material that is missing here has its starting loss.
	WallLossDB map[string]float64 `json:"wall_loss_db"`

	// FloorLossDB is the loss of one floor. Further floors cost less each, unless EqualFloors is set.
	FloorLossDB float64 `json:"floor_loss_db"`
	EqualFloors bool    `json:"equal_floors,omitempty"`
	// FurtherFloorsDB is added to FloorLossDB for the floors after the first, where a walk showed that they cost
	// more or less than COST 231's curve has them.
	FurtherFloorsDB float64 `json:"further_floors_db,omitempty"`

	// ReceiverHeightM is the height of a place that has none, as seen from an antenna that has one.
	// With 0, such a distance is in the plane.
	ReceiverHeightM float64 `json:"receiver_height_m,omitempty"`

	// AtLeastFreeSpace keeps the loss over any distance from falling below that of free space.
	AtLeastFreeSpace bool `json:"at_least_free_space,omitempty"`

	// Refinement, if there is one, replaces the plain sum of the walls crossed.
	Refinement *Refinement `json:"refinement,omitempty"`

	// Measured is how far the readings behind a fitted model reached.
	Measured *Reach `json:"measured,omitempty"`

	// Errors is nil in a model.json of the first release. A plan then counts only the strongest antenna at a place.
	Errors *Errors `json:"errors,omitempty"`
}

// FreeSpaceAt1mDB is Friis's 20 log10(4π d / λ) at d = 1 m.
func FreeSpaceAt1mDB(frequencyMHz float64) float64 {
	const lightMPerMicrosecond = 299.792458
	return 20 * math.Log10(4*math.Pi*frequencyMHz/lightMPerMicrosecond)
}

// One floor: ITU-R P.1238 office at 900 MHz, COST 231 at 1800 MHz, ITU-R P.1238 office at 5.8 GHz.
var floorSlab = material{samples: []sample{{900, 9}, {1800, 18.3}, {5800, 22}}}

// handHeightM is where a phone or a walked antenna is held.
const handHeightM = 1.5

// Starting returns the model before any fit: free space, and each loss from the site or else the catalogue.
// The warnings name the materials that neither knows.
func Starting(s *site.Site) (m Model, warnings []string) {
	m = Model{
		FrequencyMHz:    s.FrequencyMHz,
		LossAt1mDB:      FreeSpaceAt1mDB(s.FrequencyMHz),
		Exponent:        2,
		ReceiverHeightM: handHeightM,
		WallLossDB:      map[string]float64{},
		FloorLossDB:     floorSlab.lossAtDB(s.FrequencyMHz),
	}
	override(&m.Exponent, s.Model.Exponent)
	if given := s.Model.LossAt1mDB; given != nil {
		m.LossAt1mDB = *given + 20*math.Log10(s.FrequencyMHz/s.GivenAtMHz())
	}
	if given := s.Model.FloorLossDB; given != nil {
		m.FloorLossDB = *given * floorSlab.growth(s.GivenAtMHz(), s.FrequencyMHz)
	}
	for _, name := range s.WallMaterials() {
		prior, known := MaterialPrior(s, name)
		m.WallLossDB[name] = prior.LossDB
		if !known {
			warnings = append(warnings, fmt.Sprintf("material %q is not in the catalogue, so it starts from a generic %.1f ± %.1f dB; give its loss_db under materials: in site.yaml if you know it",
				name, prior.LossDB, prior.UncertaintyDB))
		}
	}
	if len(m.WallLossDB) > 0 && (s.FrequencyMHz < 400 || s.FrequencyMHz > 6000) {
		warnings = append(warnings, fmt.Sprintf("the catalogue's losses are for 400 MHz to 6 GHz, and may be far off at %g MHz", s.FrequencyMHz))
	}
	return m, warnings
}

// MaterialPrior returns a material's starting loss on a site, and whether the site or the catalogue knows it.
func MaterialPrior(s *site.Site, name string) (Prior, bool) {
	prior, known := Catalogue(name, s.FrequencyMHz)
	given := s.Materials[name]
	growth := materialGrowth(name, s.GivenAtMHz(), s.FrequencyMHz)
	if given.LossDB != nil {
		lossDB := *given.LossDB * growth
		prior, known = Prior{lossDB, max(prior.UncertaintyDB, lossDB/2), "site.yaml"}, true
	}
	if given.UncertaintyDB != nil {
		prior.UncertaintyDB = *given.UncertaintyDB * growth
	}
	return prior, known
}

func override(value, given *float64) {
	if given != nil {
		*value = *given
	}
}

// DistanceLossDB returns the loss over a distance with nothing in the way.
func (m *Model) DistanceLossDB(distanceM float64) float64 {
	lossDB := m.LossAt1mDB
	if m.Refinement == nil {
		lossDB += 10 * m.Exponent * math.Log10(max(distanceM, 1))
	} else {
		shape := &m.Refinement.constants.Shape
		lossDB += 10*m.Exponent*shape.Decades(distanceM) + shape.FarDB(distanceM)
	}
	if m.BreakM > 0 && distanceM > m.BreakM {
		lossDB += 10 * (m.FarExponent - m.Exponent) * math.Log10(distanceM/m.BreakM)
	}
	if m.AtLeastFreeSpace {
		return max(lossDB, m.freeSpaceDB(distanceM))
	}
	return lossDB
}

// freeSpaceDB takes one logarithm, as the loss depends on distance and frequency only through their product.
func (m *Model) freeSpaceDB(distanceM float64) float64 {
	return FreeSpaceAt1mDB(m.FrequencyMHz * max(distanceM, 1))
}

// FloorsLossDB returns the loss through k floors: COST 231's Lf c, where c = k^((k+2)/(k+1) - 0.46), and then
// FurtherFloorsDB × (c - 1).
func (m *Model) FloorsLossDB(floors int) float64 {
	k := float64(floors)
	if m.EqualFloors || floors <= 1 {
		return m.FloorLossDB * k
	}
	slabs := math.Pow(k, (k+2)/(k+1)-0.46)
	return m.FloorLossDB*slabs + m.FurtherFloorsDB*(slabs-1)
}

// FrequencyLossDB returns what a signal on another frequency loses beyond one on the model's, as in free space.
func (m *Model) FrequencyLossDB(frequencyMHz float64) float64 {
	return 20 * math.Log10(frequencyMHz/m.FrequencyMHz)
}
