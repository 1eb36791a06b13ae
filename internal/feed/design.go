package feed

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/base/spelling"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/feed/route"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// MaxAntennas is the most that one source may feed.
const MaxAntennas = 500

// Request is what a network must do.
type Request struct {
	route.Building
	Catalogue *catalogue.Catalogue
	Loads     []Load // at least one

	// Try returns the coverage in each band if the loads have those EIRPs, by band and then by load.
	Try      func(eirpsDBm [][]float64) []planner.Trial
	Progress progress.Func
}

// designer is one search for a network.
type designer struct {
	Request
	bands    []Band
	cables   []catalogue.Part
	router   *route.Router
	gainsDBi []float64
	shortest []*route.Node // by band: the tree with the least cable that the source can drive, if any

	goals     []goal      // by band
	enoughDBm [][]float64 // by band, then load: EIRPs that are sure to reach the goal
	wantedDBm [][]float64 // the higher of those and the plan's
}

// goal is the least that will do.
type goal struct{ sparePoints, coveragePercent float64 }

// beatenBy returns how many points a trial is above the goal.
func (g goal) beatenBy(trial planner.Trial) float64 {
	return min(trial.SparePoints-g.sparePoints, trial.CoveragePercent-g.coveragePercent)
}

// Design returns the cheapest network that it can find at which the target holds. If the source is too weak for
// any, it returns the one that needs least. An error is the context's or a *route.Problem.
func Design(ctx context.Context, request Request) (*Result, error) {
	d := &designer{Request: request, bands: bandsOf(request.Site, request.Catalogue)}
	var terminals []route.Terminal
	for _, load := range d.Loads {
		terminals, d.gainsDBi = append(terminals, route.Terminal{ID: load.ID, Place: load.Place}), append(d.gainsDBi, load.gainDBi(d.Site))
	}
	var err error
	if d.cables, err = Cables(d.Site, d.Catalogue); err != nil {
		return nil, err
	}
	if d.router, err = route.New(d.Building, terminals); err != nil {
		return nil, err
	}
	d.setGoals()
	chosen, limitsDBm, shortDB := d.choose(ctx, d.solveAll(ctx))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if d.holds(chosen, limitsDBm) {
		chosen = d.refined(chosen, limitsDBm)
		d.fixPads(ctx, chosen, limitsDBm)
	}
	set := d.tune(chosen, limitsDBm)
	turnedDownDB := make([]float64, len(d.bands))
	for b, ratedDBm := range d.ratedDBm() {
		turnedDownDB[b] = ratedDBm - set.sourceDBm[b]
	}
	result := Budget(d.Site, d.Catalogue, d.networkOf(chosen, set), d.Loads, turnedDownDB)
	result.ShortDB = shortDB
	if outside := d.router.Outside; len(outside) > 0 {
		result.Warnings = append(result.Warnings, fmt.Sprintf("cable must leave the floor to reach %s; check that it can", words.First(5, outside)))
	}
	return result, ctx.Err()
}

// Cables returns the site's cable, and then its trunk cable if it has one. An error is a *route.Problem.
func Cables(s *site.Site, parts *catalogue.Catalogue) (cables []catalogue.Part, err error) {
	for _, key := range [][2]string{{"cable", cmp.Or(s.Feed.Cable, parts.Cables()[0])}, {"trunk_cable", s.Feed.TrunkCable}} {
		if cable, found := parts.Find(key[1]); found && cable.Kind == catalogue.Cable {
			cables = append(cables, cable)
		} else if key[1] != "" {
			return nil, &route.Problem{Keys: []any{"feed", key[0]}, Cause: fmt.Sprintf("the catalogue has no cable %q", key[1]), Next: spelling.Advice(key[1], parts.Cables())}
		}
	}
	return cables, nil
}

// plannedDBm returns the plan's EIRPs, each band's raised by its own amount as far as the ceilings allow.
func (d *designer) plannedDBm(raisesDB []float64) [][]float64 {
	eirpsDBm := make([][]float64, len(d.bands))
	for b := range d.bands {
		for _, load := range d.Loads {
			eirpsDBm[b] = append(eirpsDBm[b], min(load.PlannedDBm[b]+raisesDB[b], load.CeilingsDBm[b]))
		}
	}
	return eirpsDBm
}

// setGoals finds how far the plan's powers could fall together, or must rise. Where no power meets the target, the
// goal is to come close to the plan, both where it is worst and as a whole.
func (d *designer) setGoals() {
	const (
		guardPoints, closePoints = 0.02, 0.1 // the guard is for rounding, and for other people's grids
		farthestDB, closeDB      = 40.0, 0.02
	)
	bands := len(d.bands)
	failsDB, holdsDB := slices.Repeat([]float64{-farthestDB}, bands), make([]float64, bands)
	planned := d.Try(d.plannedDBm(holdsDB))
	fullest := d.Try(d.plannedDBm(slices.Repeat([]float64{farthestDB}, bands)))
	for b := range bands {
		switch {
		case planned[b].TargetMet:
			d.goals = append(d.goals, goal{sparePoints: min(guardPoints, planned[b].SparePoints/2)})
		case fullest[b].TargetMet:
			d.goals, holdsDB[b] = append(d.goals, goal{sparePoints: min(guardPoints, fullest[b].SparePoints/2)}), farthestDB
		default:
			d.goals = append(d.goals, goal{planned[b].SparePoints - closePoints, planned[b].CoveragePercent - closePoints})
		}
	}
	for widthDB := 2 * farthestDB; widthDB > closeDB; widthDB /= 2 {
		middlesDB := make([]float64, bands)
		for b := range bands {
			middlesDB[b] = (failsDB[b] + holdsDB[b]) / 2
		}
		for b, trial := range d.Try(d.plannedDBm(middlesDB)) {
			if d.goals[b].beatenBy(trial) >= 0 {
				holdsDB[b] = middlesDB[b]
			} else {
				failsDB[b] = middlesDB[b]
			}
		}
	}
	d.enoughDBm = d.plannedDBm(holdsDB)
	for b := range bands {
		holdsDB[b] = max(holdsDB[b], 0)
	}
	d.wantedDBm = d.plannedDBm(holdsDB)
}

// ratedDBm returns the most that the source gives in each band, in the power that the band's target counts.
func (d *designer) ratedDBm() (levelsDBm []float64) {
	for _, band := range d.bands {
		levelsDBm = append(levelsDBm, band.RatedDBm-band.ShareDB())
	}
	return levelsDBm
}

// balancedDBm is ratedDBm, but no more than lets a handset be heard wherever it hears the source. By reciprocity,
// both directions have the same loss.
func (d *designer) balancedDBm() []float64 {
	levelsDBm := d.ratedDBm()
	if up := d.Site.Feed.Uplink; up != nil {
		for b, band := range d.Site.AllBands() {
			levelsDBm[b] = min(levelsDBm[b], d.Site.InBand(band).Target.LevelDBm+up.HandsetDBm-up.BodyLossDB-up.SensitivityDBm)
		}
	}
	return levelsDBm
}

// choose returns a network, the most that its source may give in each band, and by how much that is too little.
func (d *designer) choose(ctx context.Context, solved []solution) (chosen *candidate, limitsDBm []float64, shortDB float64) {
	var lean, all []*candidate
	limitsDBm = d.balancedDBm()
	for _, s := range solved {
		const aboveLeastDB = 0.01
		lean = append(lean, d.candidateOf(s, s.LeastDBm()+aboveLeastDB))
		if s.LeastDBm()+aboveLeastDB < limitsDBm[s.lead] {
			all = append(all, d.candidateOf(s, limitsDBm[s.lead]))
		}
	}
	all = append(all, lean...)
	slices.SortStableFunc(all, func(a, b *candidate) int { return cmp.Compare(a.cost, b.cost) })
	d.Progress.Sayf("checking the coverage")
	for _, c := range all {
		if ctx.Err() != nil || d.holds(c, limitsDBm) {
			return c, limitsDBm, 0
		}
	}
	ratedDBm := d.ratedDBm()
	chosen, liftDB := d.leanest(ctx, lean, limitsDBm)
	if chosen == nil {
		return d.closest(all, ratedDBm), ratedDBm, 0
	}
	if slices.Equal(limitsDBm, ratedDBm) {
		return chosen, ratedDBm, liftDB
	}
	// The uplink cannot keep up with any network, so it gets the one that loses least.
	for b := range limitsDBm {
		limitsDBm[b] = min(limitsDBm[b]+liftDB, ratedDBm[b])
	}
	if d.holds(chosen, limitsDBm) {
		return chosen, limitsDBm, 0
	}
	chosen, shortDB = d.leanest(ctx, lean, ratedDBm)
	return chosen, ratedDBm, shortDB
}

// leanest returns the candidate that holds with the least lift of the limits, in whole tenths of a dB. It is nil if
// no lift will do.
func (d *designer) leanest(ctx context.Context, candidates []*candidate, limitsDBm []float64) (best *candidate, liftDB float64) {
	const tenthsPerDB, mostTenths = 10, 4000
	holdsWith := func(c *candidate, tenths int) bool {
		lifted := slices.Clone(limitsDBm)
		for b := range lifted {
			lifted[b] += float64(tenths) / tenthsPerDB
		}
		return ctx.Err() == nil && d.holds(c, lifted)
	}
	least := mostTenths
	for _, c := range slices.SortedStableFunc(slices.Values(candidates), func(a, b *candidate) int { return cmp.Compare(a.LeastDBm(), b.LeastDBm()) }) {
		if least > 0 && holdsWith(c, least-1) {
			best, least = c, sort.Search(least-1, func(tenths int) bool { return holdsWith(c, tenths) })
		}
	}
	return best, float64(least) / tenthsPerDB
}

// closest returns the candidate that misses the goal by least.
func (d *designer) closest(candidates []*candidate, limitsDBm []float64) (best *candidate) {
	bestPoints := math.Inf(-1)
	for _, c := range candidates {
		if points := d.overGoalPoints(c, limitsDBm); points > bestPoints {
			best, bestPoints = c, points
		}
	}
	return best
}

func (d *designer) holds(c *candidate, limitsDBm []float64) bool {
	return d.overGoalPoints(c, limitsDBm) >= 0
}

func (d *designer) overGoalPoints(c *candidate, limitsDBm []float64) float64 {
	least := math.Inf(1)
	for b, trial := range d.Try(d.tune(c, limitsDBm).eirpsDBm) {
		least = min(least, d.goals[b].beatenBy(trial))
	}
	return least
}
