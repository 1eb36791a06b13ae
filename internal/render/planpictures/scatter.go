package planpictures

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

const noFlight = nothingToShow("the search ended without flying the swarm")

// shownFlight returns the index of the flight to single out among those over a floor, or over any if it is
// empty, or else -1. Partition's first is over the whole floor; otherwise the longest has most to show.
func (d *drawing) shownFlight(floor string) int {
	flights, shown := d.plan.Trace.Flights, -1
	for i, flight := range flights {
		if len(flight.Iterations) == 0 || floor != "" && len(on(floor, flight.Iterations[0].Particles)) == 0 {
			continue
		}
		if shown < 0 && d.plan.Method == planner.Partition && len(flight.Iterations) >= snapshots {
			return i
		}
		if shown < 0 || len(flight.Iterations) >= len(flights[shown].Iterations) {
			shown = i
		}
	}
	return shown
}

func flightName(flights []planner.Flight, i int) string {
	return fmt.Sprintf("flight %d of %d, with %s at up to %g dBm", i+1, len(flights), words.Count(len(flights[i].Iterations[0].Best), "antenna"), flights[i].EIRPDBm)
}

// on returns the places that are on the floor with that name.
func on(floor string, places []site.Place) (points plotter.XYs) {
	for _, place := range places {
		if place.Floor == floor {
			points = append(points, plotter.XY{X: place.X, Y: place.Y})
		}
	}
	return points
}

const snapshots = 4

// snapshotsOf picks from that many iterations. The early ones are closer, as a swarm moves most at first.
func snapshotsOf(iterations int) []int {
	last := iterations - 1
	return slices.Compact([]int{0, min(last, max(1, last/8)), min(last, max(2, last/3)), last})
}

func (d *drawing) swarm(floor int) ([]byte, error) {
	name := d.project.Site.Floors[floor].Name
	shown := d.shownFlight(name)
	if shown < 0 {
		return nil, noFlight
	}
	flight := d.plan.Trace.Flights[shown]
	s := d.newSheet(d.title("Snapshots of the swarm", floor), fmt.Sprintf("%s in %s (%s)", words.Count(d.plan.Swarm.Particles, "particle"), flightName(d.plan.Trace.Flights, shown), d.run()))
	chosen, plan := snapshotsOf(len(flight.Iterations)), d.floorPlan(floor)
	if s.columns = min(2, len(chosen)); plan.isStrip() {
		s.columns = 1
	}
	for _, i := range chosen {
		at := flight.Iterations[i]
		particles, best := dots(on(name, at.Particles), blue, 4.5, draw.CircleGlyph{}), dots(on(name, at.Best), vermillion, 11, circle)
		plan.addTo(s, particles, best).Title.Text = fmt.Sprintf("Iteration %d: coverage %s%%, spread %.2f m", i, percent(at.CoveragePercent), at.SpreadM)
		s.keys = append([]key{{"where a particle has an antenna", particles}, {"the swarm's best", best}}, plan.keys()...)
	}
	return s.png()
}

// seedStyles differ in shape and size as well as colour, so that marks on one spot all show.
var seedStyles = []struct {
	colour   color.Color
	radiusPx vg.Length
	shape    outline
}{{ink, 17, circle}, {vermillion, 14, square}, {blue, 14, triangle}, {green, 13, diamond}, {purple, 14, wedge}, {orange, 6, circle}}

// plansBySeed returns the plan, and those of the seeds after its own. They are not saved.
func (d *drawing) plansBySeed() ([]*planner.Plan, error) {
	if d.bySeed == nil {
		d.bySeed = []*planner.Plan{&d.plan.Plan}
	}
	for n := len(d.bySeed); n < len(seedStyles); n++ {
		options := d.options
		options.Seed, options.Trace = d.plan.Seed+uint64(n), false
		options.Progress = func(text string, _ float64) { d.progress(fmt.Sprintf("plan %d of %d: %s", n+1, len(seedStyles), text)) }
		plan, err := d.planning.Planner.Plan(d.ctx, options)
		if err == nil {
			err = d.ctx.Err() // an interrupted plan is not its seed's
		}
		if err != nil {
			return nil, err
		}
		d.bySeed = append(d.bySeed, plan)
	}
	return d.bySeed, nil
}

func (d *drawing) seeds(floor int) ([]byte, error) {
	plans, err := d.plansBySeed()
	if err != nil {
		return nil, err
	}
	s := d.newSheet(d.title("Antenna positions over several seeds", floor),
		fmt.Sprintf("%d %s plans. Where the marks gather, the position matters; where they scatter, there is a choice", len(plans), d.plan.Method))
	var marks []*plotter.Scatter
	for i, plan := range plans {
		var places []site.Place
		for _, a := range newAntennas(plan) {
			places = append(places, a.Place)
		}
		style := seedStyles[i]
		marks = append(marks, dots(on(d.project.Site.Floors[floor].Name, places), style.colour, style.radiusPx, style.shape))
		text := fmt.Sprintf("seed %d: %s, %.0f mW, %s%%", plan.Seed, words.Count(len(plan.Antennas), "antenna"), plan.TotalPowerMW(), percent(plan.CoveragePercent))
		if verdict := proof.Judge(plan.TargetMet, d.plan.Reasons); verdict != proof.Pass {
			text += ", " + verdict.OfTarget()
		}
		s.keys = append(s.keys, key{text, marks[i]})
	}
	plan := d.floorPlan(floor)
	plan.addTo(s, marks...)
	s.keys = append(s.keys, plan.keys()...)
	return s.png()
}
