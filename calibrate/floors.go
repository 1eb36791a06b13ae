package calibrate

import "slices"

const (
	// The floors after the first cost 0.4 to 1.3 times what COST 231's curve gives them in published buildings
	// (ITU-R P.1238; Seidel and Rappaport 1992). This is the σ of that ratio.
	floorCurveSigma = 0.4

	// With fewer readings than this on each side of a slab, their difference is mostly shadowing.
	leastFloorContrast = 3
)

// believeInFloorCurve frees the loss of further floors if any path was heard through more than one.
func (f *linearFit) believeInFloorCurve(train []int) {
	heardThroughSeveral := func(i int) bool { return f.rows[i].floors > 1 && !f.rows[i].censored }
	if f.name != MotleyKeenan && f.unknowns[floorLoss].Sigma > 0 && slices.ContainsFunc(train, heardThroughSeveral) {
		u := &f.unknowns[furtherFloors]
		u.Sigma, u.Low, u.High = floorCurveSigma*max(f.start.FloorLossDB, leastUncertaintyDB), -highestLossDB, highestLossDB
	}
}

// floorContrast counts the heard paths through floors that can be set against a path on one floor with the same
// EIRP. Only those show the floor loss. The transmitters of known EIRP count as one.
func (v *survey) floorContrast() (paths int) {
	const known = -1
	within, through := map[int]int{}, map[int]int{}
	for _, i := range v.heard() {
		r, source := &v.rows[i], known
		if v.eirpUnknown(r) {
			source = r.tx
		}
		if r.floors == 0 {
			within[source]++
		} else {
			through[source]++
		}
	}
	if slices.Contains(v.site.Model.Pinned, "loss_at_1m_db") {
		within[known] = through[known]
	}
	for source, count := range through {
		paths += min(count, within[source])
	}
	return paths
}

// floorLossTradesWith names what the walk cannot tell the floor loss from, or returns "".
func (f *linearFit) floorLossTradesWith() string {
	switch {
	case f.unknowns[floorLoss].Sigma == 0 || f.paths[floorLoss] == 0 || f.floorContrast() >= min(leastFloorContrast, f.paths[floorLoss]):
		return ""
	case slices.ContainsFunc(f.rows, func(r row) bool { return r.floors > 0 && !r.censored && f.eirpUnknown(&r) }):
		return "a transmitter's unknown EIRP"
	}
	return "the loss at 1 m"
}

func (d describer) floorValues() []Value {
	values := []Value{d.value(floorLoss, "floor_loss_db", "dB")}
	if partner := d.floorLossTradesWith(); partner != "" {
		values[0].Note = "inseparable: the walk cannot tell it apart from " + partner + "; read one transmitter both on its own floor and on the next (suggest lists where)"
	}
	if d.unknowns[furtherFloors].Sigma > 0 {
		values = append(values, d.value(furtherFloors, "further_floors_db", "dB"))
	}
	return values
}
