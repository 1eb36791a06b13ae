package planner

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/planner/internal/search"
)

// Plan places the fewest antennas that it can, gives them the least power, and then leaves the most in hand.
//
// A target that is out of reach is no error: the best plan comes back with TargetMet false. Nor is a context that
// ends once there are antennas to show: the best plan so far comes back with Stopped set to "interrupted".
func (p *Planner) Plan(ctx context.Context, options Options) (*Plan, error) {
	if err := cmp.Or(options.Check(), ctx.Err()); err != nil {
		return nil, err
	}
	if options.Method == Retune {
		return p.retune(ctx, options)
	}
	method := cmp.Or(options.Method, Joint)
	warnings, err := p.checkRules(method)
	if err != nil {
		return nil, err
	}
	locked := slices.Clone(options.Locked)
	for i := range locked {
		locked[i].Locked = true
	}
	fixed, broken, err := p.withInstalled(locked, "L")
	if err != nil {
		return nil, err
	}
	j := p.newJob(ctx, p.newKinds(), fixed, options)
	run := search.Joint
	if method == Partition {
		run = search.Partition
	}
	result := run(ctx, j.Problem)
	if ctx.Err() != nil && len(result.Antennas) == 0 {
		return nil, ctx.Err()
	}
	result.Antennas = j.permitted(result.Antennas)
	if !result.Confirmed && j.Count == nil {
		const doneAtRepair = 0.97
		j.Progress("repairing with the full model", doneAtRepair)
		result.Antennas = j.repair(result.Antennas)
	}
	plan, err := j.finish(j.named(result.Antennas), result, options)
	if err != nil {
		return nil, err
	}
	if len(result.Antennas) >= search.MaxAntennas {
		warnings = append(warnings, fmt.Sprintf("the plan stops at %d antennas; check the target level, and that lengths are in metres", search.MaxAntennas))
	}
	plan.Warnings = slices.Concat(plan.Warnings, warnings, broken)
	if options.Trace {
		plan.Trace = p.trace(ctx, j.Problem, result)
	}
	return plan, nil
}

// retune keeps the installed antennas where they are.
func (p *Planner) retune(ctx context.Context, options Options) (*Plan, error) {
	installed := p.installed()
	if len(installed) == 0 {
		return nil, fault.At(siteFile, 0, "lists no installed antenna to retune", "list them under antennas: installed:, each with its eirp_dbm")
	}
	present := make([]search.Antenna, len(installed))
	for i := range installed {
		installed[i].Given, present[i] = true, p.forSearch(installed[i], i)
	}
	j := p.newJob(ctx, installed, nil, options)
	result := search.Retune(ctx, j.Problem, present)
	plan, err := j.finish(j.withFixed(result.Antennas), result, options)
	if err != nil {
		return nil, err
	}
	for _, a := range installed {
		if !hasID(plan.Antennas, a.ID) {
			plan.Spare = append(plan.Spare, a.ID)
		}
	}
	return plan, nil
}

func (p *Planner) checkRules(method string) (warnings []string, err error) {
	const quickLook, closeLook, turn = 16, 4000, 0.3 // spots that are tried for room to stand
	rules := p.site.Antennas
	places := 0
	for i, spots := range p.spots {
		name := p.site.Floors[i].Name
		if len(spots.Refused) > 0 {
			warnings = append(warnings, fmt.Sprintf("floor %q: %d of the mounting points, the first at (%g, %g), are not used: they are outside, in a no-go zone, or nearer to a wall than wall_clearance_m (%g)",
				name, len(spots.Refused), spots.Refused[0].X, spots.Refused[0].Y, rules.ClearanceM()))
		}
		places += len(spots.Mounts)
		if !spots.Mounted && (len(spots.Spread(quickLook, turn)) > 0 || len(spots.Spread(closeLook, turn)) > 0) {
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
