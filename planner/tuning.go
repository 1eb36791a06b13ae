package planner

import (
	"context"
	"math"

	"github.com/wallfit/wallfit/internal/model/chance"
)

// Tuning scores antennas that stay where they are at other powers, without tracing any path again. It is safe for
// concurrent use.
//
// Each place remembers the six antennas that were strongest there. So its figures are those of Score for powers
// within 10 dB of the first ones, unless a seventh comes to count, and are never clearly higher.
type Tuning struct {
	planner *Planner
	fields  [][]*field  // by band, then need
	baseDBm [][]float64 // the EIRPs that the fields are for, by band, then antenna
}

// Trial is what some powers give in one band. Leakage is not judged.
type Trial struct {
	CoveragePercent float64 // over all floors
	TargetMet       bool
	SparePoints     float64 // how far the tightest floor or zone is above its target percentage; negative if under it
}

// Tuning traces the paths from exactly these antennas, such as a Plan's.
func (p *Planner) Tuning(ctx context.Context, antennas []Antenna) (*Tuning, error) {
	const headroomDB = 10
	sources, err := p.sourcesByBand(antennas, nil)
	if err != nil {
		return nil, err
	}
	t := &Tuning{p, make([][]*field, len(p.bands)), make([][]float64, len(p.bands))}
	for b, band := range p.bands {
		for _, s := range sources[b] {
			t.baseDBm[b] = append(t.baseDBm[b], s.EIRPDBm)
		}
		for need, s := range band.recount() {
			f := newField(band.needs[need].Floor, s.points, max(1, min(chance.Counted, len(antennas))))
			band.light(ctx, f, sources[b], above(band.spanOf(need).weakestDBm-headroomDB))
			t.fields[b] = append(t.fields[b], f)
		}
	}
	return t, ctx.Err()
}

// Try returns a trial for each band. eirpsDBm is as for Score.
func (t *Tuning) Try(eirpsDBm [][]float64) ([]Trial, error) {
	if err := t.planner.checkShape(eirpsDBm, len(t.baseDBm[0])); err != nil {
		return nil, err
	}
	trials := make([]Trial, len(t.fields))
	for b, band := range t.planner.bands {
		changesDB := make([]float64, len(eirpsDBm[b]))
		for a := range changesDB {
			changesDB[a] = eirpsDBm[b][a] - t.baseDBm[b][a]
		}
		servedM2, spare := 0.0, 1.0
		for need, s := range band.recount() {
			share := s.shareAfter(t.fields[b][need], band.law, changesDB)
			spare = min(spare, share-band.needs[need].Share)
			if band.areas[need].Zone == "" {
				servedM2 += share * band.needs[need].AreaM2
			}
		}
		trials[b] = Trial{percent(servedM2 / band.floorsM2), spare >= 0, 100 * spare}
	}
	return trials, nil
}

// shareAfter is share, with each antenna's levels changed by its own amount.
func (s *sample) shareAfter(f *field, law chance.Law, changesDB []float64) float64 {
	sigmaDB, depth := law.SigmaDB(), law.Depth()
	return meanOver(len(s.points), func(i int) float64 {
		var room [chance.Counted]chance.Offer
		offers := room[:0]
		for _, offer := range f.at(i) {
			if offer.Antenna < 0 {
				break
			}
			offer.LevelDBm += changesDB[offer.Antenna]
			if sigmaDB == 0 && offer.LevelDBm >= s.neededDBm[i] {
				return 1
			}
			if len(offers) < depth {
				offers = append(offers, chance.Offer{LevelDBm: math.Inf(-1)})
			}
			insert(offers, offer)
		}
		return law.Served(offers, s.neededDBm[i], f.positions)
	})
}
