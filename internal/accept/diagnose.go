package accept

import (
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	// A fault is named at these odds against none. With a test that passes, or a fault named already, there is
	// less call to look for one.
	blameOdds, unaskedOdds = 1.5, 100
	mostFaults             = 3
	// A rival is named too if it is at least this likely, beside the first.
	rivalShare = 0.2

	// Readings that are close together err together, so a cell gives only a few to the evidence, some way apart.
	mostSpots   = 4
	spotsApartM = 4
	// mostPredicted is how many of a cell's readings its prediction is the mean of.
	mostPredicted = 32
)

// Diagnosis sets a test beside the plan.
type Diagnosis struct {
	From string `json:"from"` // such as "the plan"
	Band string `json:"band"` // the one that fails most
	// Measured minus predicted, over the cells with a level.
	Cells       int     `json:"cells"`
	MeanErrorDB float64 `json:"mean_error_db"`
	RMSEDB      float64 `json:"rmse_db"`
	// Blamed are the faults that the readings show, the clearest first.
	Blamed []Suspect `json:"blamed"`
	// RaiseDB is how much more level everywhere would make the levels pass; nil if they do, or if none is known to.
	RaiseDB *float64 `json:"raise_db,omitempty"`
	Text    []string `json:"text"` // all of it in sentences, with the remedy
}

// Suspect is an antenna or a branch of the feed that is dead or weak.
type Suspect struct {
	ID       string   `json:"id"`
	Kind     string   `json:"kind"` // "antenna" or "branch"
	Name     string   `json:"name"`
	Antennas []string `json:"antennas"`
	Dead     bool     `json:"dead"`
	LossDB   float64  `json:"loss_db"`          // roughly
	Odds     float64  `json:"odds"`             // of a fault against none, up to a million
	Rivals   []string `json:"rivals,omitempty"` // the names of others that would explain the readings nearly as well
	// Mends counts the failed cells that should pass once it is mended.
	Mends int `json:"mends"`

	Places []site.Place `json:"-"` // of its antennas

	share float64
}

// cellPlaces is a cell with the stretch of a list of places that is its own.
type cellPlaces struct {
	*CellResult
	first, end int
}

// comparison is one band's cells beside the system.
type comparison struct {
	cells       []cellPlaces
	places      []site.Place
	readings    []*surveys.Reading // at each place; nil at the point of an unread cell
	byAntennaMW [][]float64
}

func (c cellPlaces) meanDBm(levelsMW []float64) float64 {
	sumMW := 0.0
	for _, levelMW := range levelsMW[c.first:c.end] {
		sumMW += levelMW
	}
	return power.DBm(sumMW / float64(c.end-c.first))
}

// Diagnose predicts each cell from the system, and sets the Diagnosis. With no antenna or reading it does nothing.
func (r *Result) Diagnose(ctx context.Context, system *System) error {
	var worst *comparison
	band, mostFailed := 0, -1
	for b := range r.Bands {
		index, holds := r.Layout.Site.BandOf(r.Bands[b].FrequencyMHz)
		if !holds || len(system.IDs) == 0 {
			continue
		}
		c, err := r.compare(ctx, b, &system.Bands[index])
		if err != nil {
			return err
		}
		if failed := len(c.failed()); failed > mostFailed && slices.ContainsFunc(c.cells, func(c cellPlaces) bool { return c.Count > 0 }) {
			worst, band, mostFailed = c, b, failed
		}
	}
	if worst == nil {
		return nil
	}
	d := &Diagnosis{From: system.From, Band: r.Bands[band].Label(), RaiseDB: r.leastRaiseDB()}
	d.Cells, d.MeanErrorDB, d.RMSEDB = worst.errorsDB()
	index, _ := r.Layout.Site.BandOf(r.Bands[band].FrequencyMHz)
	d.Blamed = worst.blame(system, &system.Bands[index], r.LevelsFail())
	d.Text, r.Diagnosis = r.explain(d, worst, system), d
	return nil
}

func (r *Result) compare(ctx context.Context, band int, system *SystemBand) (c *comparison, err error) {
	c = &comparison{}
	for _, f := range r.Floors {
		for _, g := range f.Grids() {
			for i := 0; f.BandIndex == band && i < len(g.Results); i++ {
				c.add(&g.Results[i])
			}
		}
	}
	if c.byAntennaMW, err = system.milliwattsAt(ctx, c.places); err != nil {
		return nil, err
	}
	totalsMW := together(c.byAntennaMW, len(c.places))
	for _, cell := range c.cells {
		if levelDBm := cell.meanDBm(totalsMW); !math.IsInf(levelDBm, 0) {
			cell.PredictedDBm = new(math.Round(levelDBm*100) / 100)
		}
	}
	return c, nil
}

func (c *comparison) add(cell *CellResult) {
	first := len(c.places)
	read := slices.DeleteFunc(slices.Clone(cell.Readings), func(r *surveys.Reading) bool { return !HasLevel(r) })
	count := min(len(read), mostPredicted)
	for i := range count {
		r := read[i*len(read)/count]
		c.places, c.readings = append(c.places, r.Place), append(c.readings, r)
	}
	if count == 0 {
		c.places, c.readings = append(c.places, cell.Place()), append(c.readings, nil)
	}
	c.cells = append(c.cells, cellPlaces{cell, first, len(c.places)})
}

// failed lists the cells whose level falls short.
func (c *comparison) failed() []cellPlaces {
	return slices.DeleteFunc(slices.Clone(c.cells), func(cell cellPlaces) bool { return cell.shortDB() <= 0 })
}

// shortDB is how far a cell's level is under what it needs, and infinite if it was not heard.
func (c *CellResult) shortDB() float64 {
	switch {
	case c.Count == 0:
		return 0
	case c.LevelDBm == nil:
		return math.Inf(1)
	}
	return c.NeededDBm - *c.LevelDBm
}

func (c *comparison) errorsDB() (cells int, meanDB, rmseDB float64) {
	for _, cell := range c.cells {
		if cell.LevelDBm != nil && cell.PredictedDBm != nil && !cell.Borrowed {
			errorDB := *cell.LevelDBm - *cell.PredictedDBm
			cells, meanDB, rmseDB = cells+1, meanDB+errorDB, rmseDB+errorDB*errorDB
		}
	}
	n := float64(max(cells, 1))
	return cells, math.Round(meanDB/n*100) / 100, math.Round(math.Sqrt(rmseDB/n)*100) / 100
}

// evidence picks the places that count, and averages the readings at each.
func (c *comparison) evidence() (e *evidence) {
	e = &evidence{byAntennaMW: make([][]float64, len(c.byAntennaMW))}
	totalsMW, used := together(c.byAntennaMW, len(c.places)), map[*surveys.Reading]bool{}
	for _, cell := range c.cells {
		for _, i := range c.spread(cell) {
			if r := c.readings[i]; !used[r] && totalsMW[i] > 0 {
				used[r], e.spots = true, append(e.spots, cell.spotAt(r))
				for a, levelsMW := range c.byAntennaMW {
					e.byAntennaMW[a] = append(e.byAntennaMW[a], levelsMW[i])
				}
			}
		}
	}
	return e
}

// spread picks a few of a cell's places, each as far as can be from those before it.
func (c *comparison) spread(cell cellPlaces) (picked []int) {
	for len(picked) < mostSpots && cell.Count > 0 {
		next, farthestM := -1, float64(spotsApartM)
		for i := cell.first; i < cell.end; i++ {
			nearestM := math.Inf(1)
			for _, j := range picked {
				nearestM = min(nearestM, apartM(c.places[i].Point(), c.places[j].Point()))
			}
			if nearestM > farthestM {
				next, farthestM = i, nearestM
			}
		}
		if next < 0 {
			break
		}
		picked = append(picked, next)
	}
	return picked
}

func (c *CellResult) spotAt(first *surveys.Reading) spot {
	var heardDBm []float64
	for _, r := range c.Readings {
		if HasLevel(r) && !r.BelowFloor && samePoint(r.Place.Point(), first.Place.Point()) {
			heardDBm = append(heardDBm, IsotropicDBm(r))
		}
	}
	switch {
	case len(heardDBm) == 0 && first.LevelDBm <= surveyfile.UnheardDBm:
		return spot{c.NeededDBm, true}
	case len(heardDBm) == 0:
		return spot{IsotropicDBm(first), true}
	}
	return spot{levelDBm: power.MeanDBm(heardDBm)}
}

func (c *comparison) blame(system *System, band *SystemBand, failing bool) (blamed []Suspect) {
	const leastSigmaDB = 2
	e, groups := c.evidence(), groupsOf(system)
	if e.sigmaDB, e.offsetDB = max(band.SigmaDB, leastSigmaDB), math.Hypot(offsetDB, band.Errors.WholeDB); system.Unproven {
		e.offsetDB = max(e.offsetDB, unprovenOffsetDB)
	}
	for len(blamed) < mostFaults && len(groups) > 0 {
		ranked, odds := e.rank(groups)
		if !(odds >= unaskedOdds || odds >= blameOdds && failing && len(blamed) == 0) {
			break
		}
		first := ranked[0]
		for _, rival := range ranked[1:min(len(ranked), 3)] {
			if rival.share >= rivalShare*first.share {
				first.Rivals = append(first.Rivals, rival.Name)
			}
		}
		first.Mends, first.Odds = c.mends(first), min(odds, 1e6)
		blamed = append(blamed, first.Suspect)
		e.accept(first)
		groups = slices.DeleteFunc(groups, func(g group) bool {
			return slices.ContainsFunc(g.antennas, func(a int) bool { return slices.Contains(first.antennas, a) })
		})
	}
	return blamed
}

// mends counts the failed cells that would reach their level if a group gave what the model says.
func (c *comparison) mends(g group) (count int) {
	var own [][]float64
	for _, a := range g.antennas {
		own = append(own, c.byAntennaMW[a])
	}
	ownMW := together(own, len(c.places))
	for _, cell := range c.failed() {
		if power.Milliwatts(cell.meanDBm(ownMW))+power.Milliwatts(cell.NeededDBm-cell.shortDB()) >= power.Milliwatts(cell.NeededDBm) {
			count++
		}
	}
	return count
}

// LevelsFail reports whether the downlink levels alone fail the test, or call for a retest.
func (r *Result) LevelsFail() bool { return !r.passesWith(0) }

// passesWith reports whether no level would fail the test if all were higher by raiseDB.
func (r *Result) passesWith(raiseDB float64) bool {
	for _, f := range r.Floors {
		for _, g := range append([]*GridResult{f.Deciding()}, f.Critical...) {
			t := g.tally(func(cell int) State {
				if g.Results[cell].shortDB() > raiseDB {
					return Failed
				}
				return Passed
			})
			if g.verdict(t, 0) == proof.Fail {
				return false
			}
		}
	}
	return true
}

func (r *Result) leastRaiseDB() *float64 {
	const stepDB, mostDB = 0.5, 60
	for raiseDB := stepDB; raiseDB <= mostDB && r.LevelsFail(); raiseDB += stepDB {
		if r.passesWith(raiseDB) {
			return &raiseDB
		}
	}
	return nil
}
