package kernel

import "slices"

// Most floors of a tower are alike. An antenna moved straight up to such a floor sets the same bits, that many
// floors higher, and copying them costs a fiftieth of casting the rays again.

// findTwins numbers the floors so that those with the same walls and the same receivers share a number.
func (r *Receivers) findTwins() {
	sameBlock := func(a, b block) bool { return a.level == b.level && slices.Equal(a.points, b.points) }
	r.twin = make([]int, len(r.blocks))
	for floor := range r.twin {
		r.twin[floor] = floor
		for lower := range floor {
			if r.building.alike[lower] == r.building.alike[floor] && slices.EqualFunc(r.blocks[lower], r.blocks[floor], sameBlock) {
				r.twin[floor] = r.twin[lower]
				break
			}
		}
	}
}

// alikeFloors numbers the floors so that those with the same walls share a number.
func alikeFloors(floors []Floor) []int {
	alike := make([]int, len(floors))
	for i, floor := range floors {
		alike[i] = slices.IndexFunc(floors, func(other Floor) bool {
			return slices.Equal(floor.Walls, other.Walls) && slices.Equal(floor.LossesDB, other.LossesDB)
		})
	}
	return alike
}

// Twins reports whether two floors have the same walls and receivers.
func (r *Receivers) Twins(a, b int) bool { return r.twin[a] == r.twin[b] }

// CanRepeat reports whether an antenna's footprint holds all that Repeat needs for another floor.
func (r *Receivers) CanRepeat(a Sender, floor int) bool {
	const sameHeightM = 1e-6
	floors := r.building.floors
	for _, step := range []int{-1, 1} {
		for apart := 0; floor+apart >= 0 && floor+apart < len(floors); apart += step {
			floorsLoss, aboveM := r.building.between(floor, floor+apart, a.Beam)
			if apart != 0 && r.building.reachBehind(toTicks(a.EIRPDBm)-r.lowest-floorsLoss, 0) <= toReach(aboveM*aboveM) {
				break
			}
			from := a.Floor + apart
			if from < 0 || from >= len(floors) || !r.Twins(from, floor+apart) {
				return false
			}
			if _, fromAboveM := r.building.between(a.Floor, from, a.Beam); max(aboveM-fromAboveM, fromAboveM-aboveM) > sameHeightM {
				return false
			}
		}
	}
	return true
}

// Repeat returns a footprint as it is so many floors higher.
func (r *Receivers) Repeat(footprint Footprint, floorsUp int) Footprint {
	repeated := make(Footprint, 0, len(footprint))
	for _, word := range footprint {
		b := r.blockOfWord[word.Index]
		if floor := b.floor + floorsUp; floor >= 0 && floor < len(r.blocks) && r.Twins(floor, b.floor) {
			moved := r.Words[r.blocks[floor][b.onFloor].firstWord+int(word.Index)-b.firstWord]
			repeated = append(repeated, Word{moved.Index, moved.Group, word.Bits})
		}
	}
	return repeated
}
