package planner

import (
	"slices"

	"github.com/wallfit/wallfit/planner/internal/search"
)

// repair closes gaps that only the recount sees: slivers between a search's receivers, and places where the full
// model is harsher than the search's. It mends one need at a time, and leaves alone any that it cannot mend.
func (j *job) repair(design []search.Antenna) []search.Antenna {
	shares := j.Confirm(design)
	for i, need := range j.Needs {
		if shares[i] >= need.Share || j.ctx.Err() != nil {
			continue
		}
		m := &mender{job: j, wanted: need.Share}
		m.band, m.need = j.planner.needAt(i)
		if mended, ok := m.mend(slices.Clone(design)); ok {
			design, shares = mended, j.Confirm(mended)
		}
	}
	return design
}

// mender closes the gap in one need.
type mender struct {
	*job
	band   *Planner
	need   int
	wanted float64

	field   *field
	indexes []int // every stride-th of the places that are missed more often than allowed
	stride  int
}

// mend raises a power if that closes a fair part of the gap, and else adds the antenna that closes most.
func (m *mender) mend(design []search.Antenna) ([]search.Antenna, bool) {
	const fairPart, hopelessPart = 0.1, 0.01
	s := m.band.recount()[m.need]
	for m.ctx.Err() == nil && len(design) < search.MaxAntennas {
		m.field = m.band.lit(m.ctx, m.need, m.band.checkedSources(m.withFixed(design)))
		short := (m.wanted - s.share(m.field, m.band.law, 0)) * float64(len(s.points))
		if short <= 0 {
			return design, m.ctx.Err() == nil
		}
		m.findGaps()
		if i, raised, gain := m.bestRaise(design); gain > fairPart*short {
			design[i] = raised
			continue
		}
		added, gain := m.bestAddition(design, short)
		if gain <= hopelessPart*short {
			break
		}
		design = append(design, added)
	}
	return nil, false
}

func (m *mender) served(f *field, n, i int) float64 {
	return m.band.law.Served(f.at(n), m.band.recount()[m.need].neededDBm[i], f.positions)
}

func (m *mender) findGaps() {
	const judged = 1500
	missed := m.field.where(func(i int) bool { return m.served(m.field, i, i) < m.wanted })
	m.stride, m.indexes = len(missed)/judged|1, nil
	for n := m.stride / 2; n < len(missed); n += m.stride {
		m.indexes = append(m.indexes, missed[n])
	}
}

// gain returns about how many more places would be served with an antenna added. One that stands where a weaker
// one does replaces it, as stacked antennas count as one.
func (m *mender) gain(a search.Antenna) (gain float64) {
	after := m.field.part(m.indexes)
	m.band.light(m.ctx, after, m.band.checkedSources(m.antennas([]search.Antenna{a})), m.band.spanOf(m.need))
	for n, i := range m.indexes {
		gain += m.served(after, n, i) - m.served(m.field, i, i)
	}
	return gain * float64(m.stride)
}

func (m *mender) bestRaise(design []search.Antenna) (index int, raised search.Antenna, most float64) {
	for i, a := range design {
		step := slices.Index(m.StepsDBm, a.EIRPDBm) + 1
		if a.Floor != m.field.floor || step == len(m.StepsDBm) {
			continue
		}
		a.EIRPDBm = m.StepsDBm[step]
		if gain := m.gain(a); gain > most {
			index, raised, most = i, a, gain
		}
	}
	return index, raised, most
}

// bestAddition returns the antenna that closes most, at the weakest step that closes the whole gap with a little over.
func (m *mender) bestAddition(design []search.Antenna, short float64) (best search.Antenna, most float64) {
	const tried, ample = 12, 1.2
	floor := m.field.floor
	for n := 0; n < len(m.indexes); n += 1 + len(m.indexes)/tried {
		at, ok := m.Spots[floor].Nearest(m.field.points[m.indexes[n]])
		if !ok || slices.ContainsFunc(design, func(a search.Antenna) bool { return a.Floor == floor && a.At == at }) {
			continue
		}
		for _, a := range m.permitted(m.Variants(search.Antenna{Floor: floor, At: at, EIRPDBm: slices.Max(m.StepsDBm)}, 0)) {
			if gain := m.gain(a); gain > most {
				best, most = a, gain
			}
		}
	}
	for _, eirpDBm := range m.StepsDBm {
		weaker := best
		weaker.EIRPDBm = eirpDBm
		if most > 0 && eirpDBm < best.EIRPDBm && m.gain(weaker) >= min(most, ample*short) {
			return weaker, most
		}
	}
	return best, most
}
