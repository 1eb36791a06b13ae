package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/planner/internal/kernel"
	"github.com/wallfit/wallfit/surveys/site"
)

// Evaluate scores a design as Plan scores its own. The site's installed antennas are added, unless the design
// has one with the same id. An antenna that breaks a rule of the site still counts, and gets a warning.
func (p *Planner) Evaluate(ctx context.Context, design []Antenna) (*Plan, error) {
	installed := p.installed()
	antennas := slices.DeleteFunc(slices.Clone(installed), func(a Antenna) bool {
		return slices.ContainsFunc(design, func(b Antenna) bool { return a.ID == b.ID })
	})
	var warnings []string
	for i, a := range design {
		a.ID = cmp.Or(a.ID, fmt.Sprintf("D%d", i+1))
		floor, err := p.locate(a.Place)
		if err != nil {
			return nil, fmt.Errorf("antenna %q: %w", a.ID, err)
		}
		a.Floor = p.site.Floors[floor].Name
		a.Installed = slices.ContainsFunc(installed, func(b Antenna) bool { return a.ID == b.ID })
		a.Given = a.Installed
		if broken := p.ruleBroken(floor, a); broken != "" && !a.Installed {
			warnings = append(warnings, fmt.Sprintf("antenna %s at (%.2f, %.2f) %s", a.ID, a.X, a.Y, broken))
		}
		antennas = append(antennas, a)
	}
	plan, err := p.score(ctx, antennas)
	if err != nil {
		return nil, err
	}
	plan.Method, plan.Warnings = "given", append(plan.Warnings, warnings...)
	return plan, nil
}

func (p *Planner) ruleBroken(floor int, a Antenna) string {
	steps := p.site.Antennas.EIRPStepsDBm()
	switch {
	case !p.regions[floor].Contains(a.Point()):
		return "is outside the floor"
	case slices.ContainsFunc(p.site.Floors[floor].NoGo, func(g site.Polygon) bool { return g.Contains(a.Point()) }):
		return "is in a no-go zone"
	case !p.spots[floor].Allows(geom.Point(a.Point())):
		return fmt.Sprintf("is within %g m of a wall; one that is exactly on a wall sends to both sides with no loss", p.site.Antennas.ClearanceM())
	case a.EIRPDBm > steps[len(steps)-1]:
		return fmt.Sprintf("is stronger than the %g dBm that a plan may use", steps[len(steps)-1])
	}
	return ""
}

// score recounts a design with the full model.
func (p *Planner) score(ctx context.Context, antennas []Antenna) (*Plan, error) {
	sources, err := p.sources(antennas)
	if err != nil {
		return nil, err
	}
	plan := &Plan{Antennas: append([]Antenna{}, antennas...), SigmaDB: p.sigmaDB, MarginDB: p.marginDB, Warnings: append([]string{}, p.warnings...)}
	plan.TargetMet, plan.Worst.LevelDBm = true, math.Inf(1)
	var floorsM2, servedM2, plainM2 float64
	var leanings []leaning
	for i, s := range p.recount() {
		need, a := &p.needs[i], p.areas[i]
		f := p.fieldOf(ctx, sources, need.Floor, s.points)
		share, plain := s.share(f.levelsDBm, p.sigmaDB, 0), s.share(f.levelsDBm, 0, p.marginDB)
		a.Coverage, a.Worst = Coverage{percent(share), percent(plain), share >= need.Share}, p.worst(f)
		plan.Areas = append(plan.Areas, a)
		if !a.TargetMet {
			plan.TargetMet, plan.Shortfalls = false, append(plan.Shortfalls, p.shortfall(a, s, f))
		}
		if a.Zone == "" {
			floorsM2, servedM2, plainM2 = floorsM2+need.AreaM2, servedM2+share*need.AreaM2, plainM2+plain*need.AreaM2
			leanings = append(leanings, p.leanings(sources, s, f, a)...)
			if a.Worst.LevelDBm < plan.Worst.LevelDBm {
				plan.Worst = a.Worst
			}
		}
	}
	plan.CoveragePercent, plan.PlainCoveragePercent = percent(servedM2/floorsM2), percent(plainM2/floorsM2)
	plan.warnOf(leanings, floorsM2)
	return plan, ctx.Err()
}

// percent rounds down, so that a share just short of its target never reads as the target.
func percent(share float64) float64 { return math.Floor(share*1e4+1e-7) / 100 }

func (p *Planner) worst(f *field) WorstPoint {
	if len(f.points) == 0 {
		return WorstPoint{LevelDBm: NoSignalDBm}
	}
	i := slices.Index(f.levelsDBm, slices.Min(f.levelsDBm))
	at := geom.Point{X: round(f.points[i].X, 3), Y: round(f.points[i].Y, 3)}
	return WorstPoint{p.placeOf(f.floor, at), round(f.levelsDBm[i], 2)}
}

// shortfall names an area that misses its target, and the heart of its largest gap.
func (p *Planner) shortfall(a Area, s sample, f *field) string {
	name := fmt.Sprintf("floor %q", a.Floor)
	if a.Zone != "" {
		name = fmt.Sprintf("zone %q on %s", a.Zone, name)
	}
	text := fmt.Sprintf("%s gets %g dBm over %.2f%% of its area, and needs %g%%", name, a.TargetLevelDBm, a.CoveragePercent, a.TargetPercent)
	at, found := heart(f.points, a.AreaM2, func(i int) float64 { return 1 - kernel.ShareServed(f.levelsDBm[i]-s.neededDBm[i], p.sigmaDB) })
	if !found {
		return text
	}
	text += fmt.Sprintf("; the largest gap is round (%.1f, %.1f)", at.X, at.Y)
	if slices.ContainsFunc(p.site.Floors[f.floor].NoGo, func(g site.Polygon) bool { return g.Contains(site.Point(at)) }) {
		text += ", in a no-go zone"
	}
	return text
}

// heart returns a point in the middle of the square that holds the most weight.
func heart(points []geom.Point, areaM2 float64, weight func(i int) float64) (at geom.Point, found bool) {
	const squares = 30
	type tally struct {
		weight float64
		moment geom.Point
	}
	sideM, tallies := math.Sqrt(max(areaM2, 1e-4)/squares), map[[2]int]tally{}
	var most tally
	for i, p := range points {
		if w := weight(i); w > 0 {
			key := [2]int{int(math.Floor(p.X / sideM)), int(math.Floor(p.Y / sideM))}
			t := tally{tallies[key].weight + w, tallies[key].moment.Add(p.Scale(w))}
			if tallies[key] = t; t.weight > most.weight {
				most = t
			}
		}
	}
	if most.weight == 0 {
		return at, false
	}
	middle, least := most.moment.Scale(1/most.weight), math.Inf(1)
	for i, p := range points {
		if cost := p.Distance(middle) / weight(i); cost < least {
			at, least = p, cost
		}
	}
	return at, true
}
