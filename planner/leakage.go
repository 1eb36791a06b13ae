package planner

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/chance"
	"github.com/wallfit/wallfit/planner/internal/area"
	"github.com/wallfit/wallfit/planner/internal/search"
	"github.com/wallfit/wallfit/surveys/site"
)

// Leakage is the strongest level that the model predicts at a distance outside the building, at any floor's height.
type Leakage struct {
	site.Place
	LevelDBm  float64  `json:"level_dbm"`
	DistanceM float64  `json:"distance_m"`
	Antenna   string   `json:"antenna"`
	Band      string   `json:"band,omitempty"`      // where the site has several
	LimitDBm  *float64 `json:"limit_dbm,omitempty"` // nil if the site sets none
	TargetMet bool     `json:"target_met"`
}

func (l *Leakage) shortfall() string {
	return fmt.Sprintf("antenna %s leaks %.1f dBm at (%.1f, %.1f), %g m outside floor %q, where at most %g dBm is allowed",
		l.Antenna, l.LevelDBm, l.X, l.Y, l.DistanceM, l.Floor, *l.LimitDBm)
}

func (b *building) leakageDistanceM() float64 {
	const usualM = 10 // about the far side of a street
	if limit := b.whole.Target.Leakage; limit != nil {
		return limit.DistanceM
	}
	return usualM
}

func (b *building) layRing() []geom.Point {
	const stepM, most, clearOfWallM = 0.25, 6000, 0.05 // the step is narrower than what any door lets through
	return b.shell().Ring(max(b.leakageDistanceM(), clearOfWallM), stepM, most)
}

// leakage returns the worst band's, or nil if there is no antenna.
func (p *Planner) leakage(ctx context.Context, antennas []Antenna, sourcesByBand [][]source) (worst *Leakage) {
	strongestDBm := float64(NoSignalDBm)
	for i, band := range p.bands {
		found := band.strongestOutside(ctx, sourcesByBand[i], strongestDBm)
		if found.LevelDBm <= strongestDBm {
			continue
		}
		strongestDBm = found.LevelDBm
		worst = &Leakage{Place: p.roundedPlace(found.floor, found.at), LevelDBm: math.Ceil(strongestDBm*100) / 100, DistanceM: p.leakageDistanceM()}
		worst.Antenna, worst.TargetMet = antennas[found.Antenna].ID, true
		if len(p.everyBand) > 1 {
			worst.Band = band.band.Label()
		}
		if limit := p.whole.Target.Leakage; limit != nil {
			worst.LimitDBm, worst.TargetMet = new(limit.LevelDBm), strongestDBm <= limit.LevelDBm
		}
	}
	return worst
}

type outside struct {
	chance.Offer
	floor int
	at    geom.Point
}

// strongestOutside returns the strongest level on the ring, or weakestDBm if there is none above that.
func (p *Planner) strongestOutside(ctx context.Context, sources []source, weakestDBm float64) outside {
	best, ring := outside{Offer: chance.Offer{LevelDBm: weakestDBm}}, p.ring()
	if len(ring) == 0 {
		return best
	}
	// Each antenna's own floor comes first, as that rules out nearly all the others.
	for _, ownFloor := range []bool{true, false} {
		for n := range sources {
			s := &sources[n]
			nearest := sync.OnceValue(func() geom.Point { return area.Nearest(ring, s.at()) })
			for floor := range p.regions {
				if (floor == s.floor) != ownFloor {
					continue
				}
				if b := (beacon{source: s, riseM: p.aboveM(s.Place, floor)}); p.atBestDBm(b, floor, geom.Box{Min: nearest(), Max: nearest()}) <= best.LevelDBm {
					continue
				}
				f := newField(floor, ring, 1)
				p.light(ctx, f, sources[n:n+1], above(best.LevelDBm))
				for i, offer := range f.offers {
					if offer.LevelDBm > best.LevelDBm {
						best = outside{chance.Offer{LevelDBm: offer.LevelDBm, Antenna: n}, floor, ring[i]}
					}
				}
			}
		}
	}
	return best
}

// excessDB returns how far an antenna's leakage is over the site's limit, or leastDB if that is more.
func (p *Planner) excessDB(ctx context.Context, s source, leastDB float64) float64 {
	const guardDB = 0.05 // for the places between the ring's points
	limitDBm := p.whole.Target.Leakage.LevelDBm - guardDB
	return p.strongestOutside(ctx, []source{s}, limitDBm+leastDB).LevelDBm - limitDBm
}

// LeakageCeilingsDBm returns the greatest EIRP at which each antenna keeps the site's limit on leakage, by band and
// then antenna, as Score takes them. They are +Inf if there is no limit.
func (p *Planner) LeakageCeilingsDBm(ctx context.Context, antennas []Antenna) (ceilingsDBm [][]float64, err error) {
	sources, err := p.sourcesByBand(antennas, nil)
	if err != nil {
		return nil, err
	}
	for b, band := range p.bands {
		ceilingsDBm = append(ceilingsDBm, slices.Repeat([]float64{math.Inf(1)}, len(antennas)))
		for a := 0; p.whole.Target.Leakage != nil && a < len(antennas); a++ {
			ceilingsDBm[b][a] = sources[b][a].EIRPDBm - band.excessDB(ctx, sources[b][a], -greatestEIRPDBm)
		}
	}
	return ceilingsDBm, ctx.Err()
}

// leakageRule returns a search's Allowed, or nil if the site sets no limit. The limit is on the strongest antenna,
// so each has a greatest power that depends on its own place and aim alone.
func (p *Planner) leakageRule(ctx context.Context, kinds []Antenna, stepsDBm []float64) func(search.Antenna) (search.Antenna, bool) {
	if p.whole.Target.Leakage == nil {
		return nil
	}
	var ceilingsDBm sync.Map // by antenna at full power
	fullDBm := slices.Max(stepsDBm)
	for _, kind := range kinds {
		if kind.Installed {
			fullDBm = max(fullDBm, kind.EIRPDBm)
		}
	}
	return func(a search.Antenna) (search.Antenna, bool) {
		key := a
		key.EIRPDBm, key.HandicapDB = fullDBm, 0
		known, found := ceilingsDBm.Load(key)
		if !found {
			excessDB := 0.0
			for _, band := range p.bands {
				// A stopped search must still keep the limit.
				excessDB = max(excessDB, band.excessDB(context.WithoutCancel(ctx), band.sourceOf(p.antennaOf(kinds, key)), 0))
			}
			known = fullDBm - excessDB
			ceilingsDBm.Store(key, known)
		}
		ceilingDBm := known.(float64)
		if a.EIRPDBm <= ceilingDBm {
			return a, true
		}
		step := sort.SearchFloat64s(stepsDBm, ceilingDBm) - 1
		a.EIRPDBm = stepsDBm[max(step, 0)]
		return a, step >= 0
	}
}
