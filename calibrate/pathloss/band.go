package pathloss

import (
	"maps"

	"github.com/wallfit/wallfit/surveys/site"
)

// CarriedTo returns the model as it would probably be at another frequency, for want of a walk there. The exponent
// stays, the loss at 1 m moves as in free space, and each other loss grows as the catalogue's does. What a
// Refinement learnt of single walls and places is kept only in part.
func (m *Model) CarriedTo(frequencyMHz float64) Model {
	carried := *m
	carried.FrequencyMHz = frequencyMHz
	carried.LossAt1mDB += m.FrequencyLossDB(frequencyMHz)
	carried.FloorLossDB *= floorSlab.growth(m.FrequencyMHz, frequencyMHz)
	carried.FurtherFloorsDB *= floorSlab.growth(m.FrequencyMHz, frequencyMHz)
	growth := func(material string) float64 { return materialGrowth(material, m.FrequencyMHz, frequencyMHz) }
	carried.WallLossDB = maps.Clone(m.WallLossDB)
	for material := range carried.WallLossDB {
		carried.WallLossDB[material] *= growth(material)
	}
	if m.Refinement != nil {
		carried.Refinement = &Refinement{m.Refinement.constants.Carried(growth)}
	}
	return carried
}

// materialGrowth returns a material's loss at one frequency over its loss at another, by the catalogue.
func materialGrowth(name string, fromMHz, toMHz float64) float64 {
	found, _ := lookUp(name)
	return found.growth(fromMHz, toMHz)
}

func (m material) growth(fromMHz, toMHz float64) float64 {
	return m.lossAtDB(toMHz) / m.lossAtDB(fromMHz)
}

// seenAt returns the site at the model's frequency, so that its starting losses suit the model.
func (m *Model) seenAt(s *site.Site) *site.Site {
	band := site.Band{FrequencyMHz: m.FrequencyMHz}
	if m.FrequencyMHz == 0 || band.Holds(s.FrequencyMHz) {
		return s
	}
	return s.InBand(band)
}
