package accept

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/model/chance"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/surveys/site"
)

// trials give a chance to within 0.8 point, as one σ. They run in batches that each have a seed, so the result is
// the same on any number of cores.
const trials, batches = 4000, 8

// Chance is how likely a system is to pass on its levels, if it is built as planned.
type Chance struct {
	Percent          float64 `json:"percent"`            // in the end: a retest may be needed
	FirstTimePercent float64 `json:"first_time_percent"` // with no retest
	SigmaDB          float64 `json:"sigma_db"`           // of the first band
	SigmaAssumed     bool    `json:"sigma_assumed"`      // nothing gave the model's error
	// WantedPercent is the chance that was planned for, or 0.
	WantedPercent float64 `json:"wanted_percent,omitempty"`
}

// Short reports whether the chance is less than was wanted.
func (c *Chance) Short() bool { return c != nil && c.Percent < c.WantedPercent }

func (c *Chance) String() string {
	text := percentInWords(c.Percent)
	if c.FirstTimePercent < c.Percent-1 {
		text += fmt.Sprintf(" (%s with no retest)", percentInWords(c.FirstTimePercent))
	}
	if c.SigmaAssumed {
		text += fmt.Sprintf(", if the unmeasured model errs by %g dB", c.SigmaDB)
	}
	return text
}

// percentInWords claims no certainty, which no model has.
func percentInWords(percent float64) string {
	switch {
	case percent > 99:
		return "over 99%"
	case percent < 1:
		return "under 1%"
	}
	return fmt.Sprintf("%.0f%%", math.Floor(percent))
}

// prospect is what one test point may read.
type prospect struct {
	// offers are the strongest antennas' levels, and rest the others', each as a multiple of the level needed.
	offers []float64
	rest   float64
	// mixing is a Cholesky factor: it turns independent errors into the antennas' own, in nepers of power.
	mixing [][]float64
}

// gridProspect is a grid in one band. The finer grid is nil where there is no retest.
type gridProspect struct {
	*Grid
	points        []prospect
	common, whole float64 // one σ, in nepers of power
	finer         *gridProspect
}

const nepersPerDB, diceStream = math.Ln10 / 10, 7

// ChanceOfPassing draws the model's errors at every test point, and applies the rules to each draw.
func (l *Layout) ChanceOfPassing(ctx context.Context, system *System) (*Chance, error) {
	grids, err := l.prospects(ctx, system)
	if err != nil {
		return nil, err
	}
	c, err := l.play(ctx, grids, 0)
	c.SigmaDB = math.Round(system.Bands[0].SigmaDB*100) / 100
	return c, err
}

// ShortOfChanceDB returns how much higher every level would have to be for a chance of passing, up to 30 dB.
func (l *Layout) ShortOfChanceDB(ctx context.Context, system *System, percent float64) (float64, error) {
	const stepDB, steps = 0.25, 120
	grids, err := l.prospects(ctx, system)
	if err != nil {
		return 0, err
	}
	return stepDB * float64(sort.Search(steps, func(step int) bool {
		c, _ := l.play(ctx, grids, stepDB*float64(step)) // it fails only with ctx
		return c.Percent >= percent
	})), ctx.Err()
}

func (l *Layout) play(ctx context.Context, grids []*gridProspect, raiseDB float64) (*Chance, error) {
	var passes, firstTimes [batches]int
	err := parallel.Try(ctx, batches, func(ctx context.Context, batch int) error {
		d := dice{Rand: rand.New(rand.NewPCG(uint64(batch), diceStream)), raise: nepersPerDB * raiseDB}
		for i := 0; i < trials/batches && ctx.Err() == nil; i++ {
			switch d.test(grids, l.Rules.Retest.AfterFailures) {
			case proof.Pass:
				passes[batch]++
				firstTimes[batch]++
			case Retest:
				passes[batch]++
			}
		}
		return ctx.Err()
	})
	c := &Chance{}
	for batch := range batches {
		c.Percent, c.FirstTimePercent = c.Percent+float64(passes[batch]), c.FirstTimePercent+float64(firstTimes[batch])
	}
	c.Percent, c.FirstTimePercent = math.Round(1000*c.Percent/trials)/10, math.Round(1000*c.FirstTimePercent/trials)/10
	return c, err
}

func (l *Layout) prospects(ctx context.Context, system *System) (grids []*gridProspect, err error) {
	for b, band := range l.Site.AllBands() {
		for _, floor := range l.Floors {
			all := append([]*Grid{floor.Retest()}, floor.grids()...)
			made := make([]*gridProspect, len(all))
			for i, g := range all {
				if made[i], err = l.prospectOf(ctx, g, band, &system.Bands[b]); err != nil {
					return nil, err
				}
			}
			if len(floor.Retest().Cells) > 0 {
				made[1].finer = made[0]
			}
			grids = append(grids, made[1:]...)
		}
	}
	return grids, nil
}

func (l *Layout) prospectOf(ctx context.Context, g *Grid, band site.Band, system *SystemBand) (*gridProspect, error) {
	places := make([]site.Place, len(g.Cells))
	for i := range places {
		places[i] = g.Cells[i].Place()
	}
	byAntennaMW, err := system.milliwattsAt(ctx, places)
	if err != nil {
		return nil, err
	}
	p := &gridProspect{Grid: g, common: nepersPerDB * system.SigmaDB * math.Sqrt(system.Errors.SharedVariance), whole: nepersPerDB * system.Errors.WholeDB}
	strongest := make([]int, len(system.Sources))
	for i := range places {
		for a := range strongest {
			strongest[a] = a
		}
		slices.SortStableFunc(strongest, func(a, b int) int { return cmp.Compare(byAntennaMW[b][i], byAntennaMW[a][i]) })
		counted := strongest[:min(len(strongest), chance.Counted)]
		point, neededMW := prospect{mixing: system.mixing(counted)}, power.Milliwatts(l.neededDBm(&g.Cells[i], band))
		for rank, a := range strongest {
			if rank < len(counted) {
				point.offers = append(point.offers, byAntennaMW[a][i]/neededMW)
			} else {
				point.rest += byAntennaMW[a][i] / neededMW
			}
		}
		p.points = append(p.points, point)
	}
	return p, nil
}

// mixing factors the covariance of some antennas' own errors. Antennas at one place make it singular.
func (b *SystemBand) mixing(antennas []int) [][]float64 {
	own := nepersPerDB * b.Errors.OwnDB(b.SigmaDB)
	rows := make([][]float64, len(antennas))
	for i, a := range antennas {
		rows[i] = make([]float64, i+1)
		for j := range rows[i] {
			rest := own * own * b.Errors.Likeness(b.Predictor.Path(b.Sources[a].Place, b.Sources[antennas[j]].Place).DistanceM)
			for k := range j {
				rest -= rows[i][k] * rows[j][k]
			}
			if j == i {
				rows[i][j] = math.Sqrt(max(rest, 0))
			} else if rows[j][j] > math.Sqrt(rounding) {
				rows[i][j] = rest / rows[j][j]
			}
		}
	}
	return rows
}

// dice plays tests.
type dice struct {
	*rand.Rand
	raise  float64 // of every level, in nepers of power
	states []State
}

// test returns Pass, Fail, or Retest for a pass that needed one.
func (d *dice) test(grids []*gridProspect, retestAfter int) proof.Verdict {
	whole, outcome := d.NormFloat64(), proof.Pass
	for _, g := range grids {
		after := retestAfter
		if g.finer == nil {
			after = 0
		}
		verdict := d.walk(g, whole, after)
		if verdict == Retest {
			outcome, verdict = Retest, d.walk(g.finer, whole, 0)
		}
		if verdict != proof.Pass {
			return proof.Fail
		}
	}
	return outcome
}

func (d *dice) walk(g *gridProspect, whole float64, retestAfter int) proof.Verdict {
	d.states = d.states[:0]
	for i := range g.points {
		d.states = append(d.states, d.read(&g.points[i], d.raise+g.whole*whole+g.common*d.NormFloat64()))
	}
	return g.verdict(g.tally(func(cell int) State { return d.states[cell] }), retestAfter)
}

func (d *dice) read(p *prospect, common float64) State {
	var draws [chance.Counted]float64
	needed, total := math.Exp(-common), p.rest
	for i := 0; i < len(p.offers) && total < needed; i++ {
		draws[i] = d.NormFloat64()
		own := 0.0
		for k, weight := range p.mixing[i] {
			own += weight * draws[k]
		}
		total += p.offers[i] * math.Exp(own)
	}
	if total < needed {
		return Failed
	}
	return Passed
}
