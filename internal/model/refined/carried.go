package refined

import (
	"maps"
	"math"
	"slices"
)

// keptShare of a local correction holds in another band: in one building walked at 2.4 and 5 GHz, the two
// bands' residuals had this correlation.
const keptShare = 0.55

// Carried returns the constants for a band in which each material loses growth(material) times as much.
// A test transmitter's own residuals are dropped.
func (c *Constants) Carried(growth func(material string) float64) Constants {
	carried := *c
	carried.MaterialsDB = maps.Clone(c.MaterialsDB)
	var beforeDB, afterDB float64
	for _, material := range slices.Sorted(maps.Keys(c.MaterialsDB)) {
		carried.MaterialsDB[material] *= growth(material)
		beforeDB, afterDB = beforeDB+c.MaterialsDB[material], afterDB+carried.MaterialsDB[material]
	}
	if beforeDB > 0 {
		carried.Shape = c.Shape.stretched(afterDB / beforeDB)
	}
	carried.Floors = slices.Clone(c.Floors)
	for i := range carried.Floors {
		floor := &carried.Floors[i]
		floor.Walls, floor.Places, floor.Transmitters = slices.Clone(floor.Walls), slices.Clone(floor.Places), nil
		for w := range floor.Walls {
			floor.Walls[w][4] = float32(math.Pow(float64(floor.Walls[w][4]), keptShare))
		}
		for p := range floor.Places {
			floor.Places[p][3] *= keptShare
		}
	}
	return carried
}

// stretched returns the shape that turns sums of factor times the size into losses of factor times the size.
func (s *Shape) stretched(factor float64) Shape {
	stretched := *s
	for _, sizeDB := range []*float64{&stretched.Soft.DepthDB, &stretched.Bent.DepthDB, &stretched.KneeDB, &stretched.LimitDB, &stretched.DetourDBPerM} {
		*sizeDB *= factor
	}
	return stretched
}
