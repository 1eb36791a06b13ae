package planner

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/planner/internal/search"
)

// job is one search, and what turns its antennas into the planner's.
type job struct {
	*search.Problem
	ctx     context.Context
	planner *Planner
	kinds   []Antenna // those that the search may choose, and then each fixed antenna
	fixed   []Antenna
}

func (p *Planner) newJob(ctx context.Context, choices, fixed []Antenna, options Options) *job {
	for _, band := range p.bands {
		go band.recount() // on a core that the search's start leaves idle
	}
	j := &job{ctx: ctx, planner: p, kinds: slices.Concat(choices, fixed), fixed: fixed}
	j.Problem = &search.Problem{
		Choices: len(choices), Spots: p.spots, StepsDBm: options.stepsDBm(p.site.Antennas), Count: p.site.Antennas.Count,
		Swarm: search.Swarm(options.swarm()), Seed: options.Seed, Record: options.Trace, Progress: options.Progress,
		Confirm:  func(design []search.Antenna) []float64 { return p.shares(ctx, j.withFixed(design)) },
		InHandDB: func(design []search.Antenna) float64 { return p.inHandDB(ctx, j.withFixed(design), j.Needs) },
	}
	j.Allowed = p.leakageRule(ctx, j.kinds, j.StepsDBm)
	if j.Progress == nil {
		j.Progress = func(string, float64) {}
	}
	for i, a := range fixed {
		j.Installed = append(j.Installed, p.forSearch(a, len(choices)+i))
		if j.Count != nil && !a.Installed {
			j.Count = new(max(*j.Count-1, 0))
		}
	}
	for i, band := range p.bands {
		j.Bands = append(j.Bands, band.searchBand(j.kinds))
		j.Approximate, j.Cautious = j.Approximate || band.predictor.Refinement != nil, j.Cautious || band.law.Depth() > 1
		for _, need := range band.needs {
			need.Band, need.Share = i, band.aimAt(need.Share)
			j.Needs = append(j.Needs, need)
		}
	}
	return j
}

// aimAt returns a share a hair above the one wanted, so that the plan meets it on other people's grids too.
func (p *Planner) aimAt(share float64) float64 {
	const sharpGuard, fadingGuard, mostOfTheRest = 0.0004, 0.0001, 0.05 // the guards are the recount's own scatter
	guard := sharpGuard
	if p.law.SigmaDB() >= fadingSigmaDB {
		guard = fadingGuard
	}
	return share + min(guard, (1-share)*mostOfTheRest)
}

// permitted gives each antenna the power that it may have. One that may have none is left out, unless the count is fixed.
func (j *job) permitted(design []search.Antenna) (permitted []search.Antenna) {
	if j.Allowed == nil {
		return design
	}
	for _, a := range design {
		if a, ok := j.Allowed(a); ok || j.Count != nil {
			permitted = append(permitted, a)
		}
	}
	return permitted
}

func (j *job) antennas(design []search.Antenna) (antennas []Antenna) {
	for _, a := range j.permitted(design) {
		antennas = append(antennas, j.planner.antennaOf(j.kinds, a))
	}
	return antennas
}

func (j *job) withFixed(design []search.Antenna) []Antenna {
	return slices.Concat(j.fixed, j.antennas(design))
}

// named lists the fixed antennas, then the new ones floor by floor and from left to right.
func (j *job) named(design []search.Antenna) []Antenna {
	antennas := j.withFixed(slices.SortedFunc(slices.Values(design), func(a, b search.Antenna) int {
		return cmp.Or(a.Floor-b.Floor, cmp.Compare(a.At.X, b.At.X), cmp.Compare(a.At.Y, b.At.Y))
	}))
	next := len(j.fixed)
	for number := 1; next < len(antennas); number++ {
		if id := fmt.Sprintf("A%d", number); !hasID(j.fixed, id) {
			antennas[next].ID = id
			next++
		}
	}
	return antennas
}

// finish scores the result, even if the search was stopped.
func (j *job) finish(antennas []Antenna, result search.Result, options Options) (*Plan, error) {
	stopped := "finished"
	if j.ctx.Err() != nil {
		stopped = "interrupted"
	} else if result.Converged {
		stopped = "converged"
	}
	plan, err := j.planner.Score(context.WithoutCancel(j.ctx), antennas, nil)
	if err != nil {
		return nil, err
	}
	swarm := options.swarm()
	swarm.GridPerM2 = round(result.ReceiversPerM2, 4)
	plan.Method, plan.Seed, plan.Swarm, plan.Stopped = cmp.Or(options.Method, Joint), options.Seed, &swarm, stopped
	if fewer := result.Fewer; fewer != nil && fewer.Count == len(result.Antennas)-1 && j.ctx.Err() == nil {
		plan.OneFewer = j.oneFewer(fewer)
		if plan.DecidingBand != "" && plan.TargetMet && plan.OneFewer.Antennas > 0 && j.Count == nil {
			plan.DecidingBand = plan.OneFewer.Band
		}
	}
	return plan, nil
}

func (j *job) oneFewer(fewer *search.Fewer) *OneFewer {
	furthest := 0
	for i, need := range j.Needs {
		if need.Share-fewer.Shares[i] > j.Needs[furthest].Share-fewer.Shares[furthest] {
			furthest = i
		}
	}
	band, need := j.planner.needAt(furthest)
	a := band.areas[need]
	one := &OneFewer{Antennas: len(j.fixed) + fewer.Count, CoveragePercent: percent(fewer.Shares[furthest]), TargetPercent: a.TargetPercent, Floor: a.Floor, Zone: a.Zone}
	if len(j.planner.everyBand) > 1 {
		one.Band = band.band.Label()
	}
	return one
}
