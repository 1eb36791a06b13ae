package calibrate

import (
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys/site"
)

// So many readings on each side of a slab give its loss to about the shadowing's σ.
const readingsPerFloor = 4

// floorsToSettle lists a floor for each reading of a transmitter that the floor loss still needs: above it, below
// it, and on its own floor to compare them with. The floors take turns, so that a short route visits each.
func (a *adviser) floorsToSettle(tx int) (floors []int) {
	if tx == a.spare || len(a.storeys) < 2 || a.unknowns[floorLoss].Sigma == 0 || a.floorContrast() >= handful {
		return nil
	}
	read := make([]int, len(a.site.Floors))
	for i := range a.rows {
		if a.rows[i].tx == tx {
			read[a.rows[i].floor]++
		}
	}
	home := a.spotOf(tx).floor
	for turn := range readingsPerFloor {
		for _, floor := range []int{home, home + 1, home - 1} {
			if slices.ContainsFunc(a.storeys, func(s storey) bool { return s.floor == floor }) && read[floor] <= turn {
				floors = append(floors, floor)
			}
		}
	}
	return floors
}

// adviseOnFloors returns a sentence on the places that settle the floor loss, if it needs any. If the route has none
// on those floors, it leaves a note instead.
func (a *adviser) adviseOnFloors(tx int, route []site.Place) string {
	wanted, id := a.floorsToSettle(tx), a.site.Transmitters[tx].ID
	var names []string
	for floor := range a.site.Floors {
		name := a.site.Floors[floor].Name
		if slices.Contains(wanted, floor) && slices.ContainsFunc(route, func(p site.Place) bool { return p.Floor == name }) {
			names = append(names, name)
		}
	}
	home := a.site.Floors[a.spotOf(tx).floor].Name
	switch {
	case len(wanted) == 0:
		return ""
	case len(names) == 0 || a.paths[floorLoss] == 0 && slices.Equal(names, []string{home}):
		a.notes = append(a.notes, fmt.Sprintf("neither the readings nor this route settle the floor loss; for that, %s must be heard on its own floor and the next, so raise its power or ask for more points", id))
		return ""
	}
	return fmt.Sprintf(" The floor loss is not settled: the points on %s %s measure it, so leave %s as it is between floors.",
		words.Plural(len(names), "floor"), words.List(names), id)
}
