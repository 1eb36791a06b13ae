package planner

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/planner/internal/search"
)

// Plan places the fewest antennas that it can, and then gives them the least power.
//
// A target that is out of reach is no error: the best plan comes back with TargetMet false. Nor is a context that
// ends once there are antennas to show: the best plan so far comes back with Stopped set to "interrupted".
func (p *Planner) Plan(ctx context.Context, options Options) (*Plan, error) {
	if err := cmp.Or(options.Check(), ctx.Err()); err != nil {
		return nil, err
	}
	method := cmp.Or(options.Method, Joint)
	swarm := DefaultSwarm(method)
	if options.Swarm != nil {
		usual := swarm
		swarm = *options.Swarm
		swarm.GridPerM2 = cmp.Or(swarm.GridPerM2, usual.GridPerM2)
	}
	warnings, err := p.checkRules(method)
	if err != nil {
		return nil, err
	}
	installed, err := p.sources(p.installed())
	if err != nil {
		return nil, err
	}
	go p.recount() // on a core that the search's start leaves idle
	problem := p.problem(ctx, installed, swarm, options)
	run := search.Joint
	if method == Partition {
		run = search.Partition
	}
	result := run(ctx, problem)
	if ctx.Err() != nil && len(result.Antennas) == 0 {
		return nil, ctx.Err()
	}
	if !result.Confirmed && problem.Count == nil {
		problem.Progress("repairing with the full model", 0.97)
		result.Antennas = p.repair(ctx, problem, installed, result.Antennas)
	}
	stopped := "finished"
	if ctx.Err() != nil {
		stopped = "interrupted"
	} else if result.Converged {
		stopped = "converged"
	}
	plan, err := p.score(context.WithoutCancel(ctx), p.named(result.Antennas))
	if err != nil {
		return nil, err
	}
	swarm.GridPerM2 = round(result.ReceiversPerM2, 4)
	plan.Method, plan.Seed, plan.Swarm, plan.Stopped = method, options.Seed, &swarm, stopped
	if len(result.Antennas) >= search.MaxAntennas {
		warnings = append(warnings, fmt.Sprintf("the plan stops at %d antennas; check the target level, and that lengths are in metres", search.MaxAntennas))
	}
	plan.Warnings = append(plan.Warnings, warnings...)
	if options.Trace {
		plan.Trace = p.trace(ctx, problem, result)
	}
	return plan, nil
}

func (p *Planner) checkRules(method string) (warnings []string, err error) {
	rules := p.site.Antennas
	places := 0
	for i, spots := range p.spots {
		name := p.site.Floors[i].Name
		if len(spots.Refused) > 0 {
			warnings = append(warnings, fmt.Sprintf("floor %q: %d of the mounting points, the first at (%g, %g), are not used: they are outside, in a no-go zone, or nearer to a wall than wall_clearance_m (%g)",
				name, len(spots.Refused), spots.Refused[0].X, spots.Refused[0].Y, rules.ClearanceM()))
		}
		if places += len(spots.Mounts); !spots.Mounted && (len(spots.Spread(16, 0.3)) > 0 || len(spots.Spread(4000, 0.3)) > 0) {
			places += search.MaxAntennas
		}
	}
	switch {
	case places == 0:
		warnings = append(warnings, "there is nowhere to put an antenna; check no_go, mounting_points and wall_clearance_m in "+siteFile)
	case rules.Count == nil:
	case method == Partition:
		return nil, fault.At(siteFile, 0, "fixes the count of antennas, which the partition method cannot do", "use the joint method, or remove count")
	case *rules.Count > min(places, search.MaxAntennas):
		return nil, fault.At(siteFile, 0, fmt.Sprintf("asks for %d antennas, and at most %d can be placed", *rules.Count, min(places, search.MaxAntennas)), "lower count, or add mounting points")
	}
	return warnings, nil
}

func (p *Planner) problem(ctx context.Context, installed []source, swarm Swarm, options Options) *search.Problem {
	problem := &search.Problem{
		Building: p.building, Spots: p.spots, Needs: slices.Clone(p.needs), SigmaDB: p.sigmaDB,
		StepsDBm: p.site.Antennas.EIRPStepsDBm(), Count: p.site.Antennas.Count,
		Swarm: search.Swarm(swarm), Seed: options.Seed, Record: options.Trace,
		Approximate: p.predictor.Refinement != nil, Progress: options.Progress,
		Confirm: func(design []search.Antenna) []float64 { return p.shares(p.lit(ctx, p.with(installed, design))) },
	}
	if problem.Progress == nil {
		problem.Progress = func(string, float64) {}
	}
	for _, s := range installed {
		problem.Installed = append(problem.Installed, s.Antenna)
	}
	// Aiming a hair above the target lets the plan meet it on other people's grids too.
	guard := 0.0004
	if p.sigmaDB >= 2 {
		guard = 0.0001
	}
	for i := range problem.Needs {
		need := &problem.Needs[i]
		need.Share += min(guard, (1-need.Share)/20)
	}
	return problem
}

func (p *Planner) with(sources []source, design []search.Antenna) []source {
	sources = slices.Clone(sources)
	for _, a := range design {
		place := p.placeOf(a.Floor, a.At)
		a.EIRPDBm -= p.predictor.FrequencyLossDB(p.site.FrequencyMHz)
		sources = append(sources, source{a, place})
	}
	return sources
}

// named lists the installed antennas, then the new ones floor by floor and from left to right.
func (p *Planner) named(design []search.Antenna) []Antenna {
	design = slices.SortedFunc(slices.Values(design), func(a, b search.Antenna) int {
		return cmp.Or(a.Floor-b.Floor, comparePoints(a.At, b.At))
	})
	antennas, taken := p.installed(), map[string]bool{}
	for _, a := range antennas {
		taken[a.ID] = true
	}
	for number := 1; len(design) > 0; number++ {
		if id := fmt.Sprintf("A%d", number); !taken[id] {
			antennas = append(antennas, Antenna{ID: id, Place: p.placeOf(design[0].Floor, design[0].At), EIRPDBm: round(design[0].EIRPDBm, 6)})
			design = design[1:]
		}
	}
	return antennas
}

func comparePoints(a, b geom.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) }
