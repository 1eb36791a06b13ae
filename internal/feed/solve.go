package feed

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/feed/parts"
	"github.com/wallfit/wallfit/internal/feed/route"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/surveys/site"
)

// Allowances returns the cable that a site adds at each antenna and at the source, and the slack on every route.
func Allowances(f *site.Feed) (dropM, slackPercent float64) {
	const usualDropM, usualSlackPercent = 1.5, 10.0
	return *cmp.Or(f.DropM, new(usualDropM)), *cmp.Or(f.SlackPercent, new(usualSlackPercent))
}

const (
	jumperM    = 0.5 // the shortest cable that is made up
	trunkFromM = 10  // the shortest run that is worth a stiff trunk cable
)

// treeAims run from the least cable to the least power.
var treeAims = []route.Aim{
	{Directness: 0, PowerWeight: 0.0005},
	{Directness: 0.15, PowerWeight: 0.008},
	{Directness: 0.35, PowerWeight: 0.025},
	{Directness: 0.6, PowerWeight: 0.08},
	{Directness: 0.9, PowerWeight: 0.4},
}

// leeway loosens the antennas' windows: each may be dropDB under its ceiling, and those that have room make up for
// it with raiseDB more than is enough.
type leeway struct{ dropDB, raiseDB float64 }

const (
	boundlessDB = 1000
	reachDB     = 6 // a cheaper network is not worth more than four times the power

	// Above exactLoads antennas, networks are compared roughly, and only the best is worked out finely.
	exactLoads            = 6
	roughSteps, fineSteps = 80, 1500
)

// leeways start with the one that is sure to hold in its own band. With the last, any tree can be built.
var leeways = []leeway{
	{0, 0}, {0, 1.5}, {0, boundlessDB}, {0.5, 0.5}, {1, 0}, {1, 1}, {1, boundlessDB}, {2, 1}, {2, boundlessDB}, {4, -1}, {8, -4}, {boundlessDB, -boundlessDB},
}

// solution is the best parts for one tree, with one band's levels held in their windows.
type solution struct {
	parts.Solution
	tree    *route.Node
	lead    int
	leeway  leeway
	aimsDBm []float64 // the EIRP that each load should have in that band
}

func (s solution) exists() bool { return !math.IsInf(s.LeastDBm(), 1) }

// solveAll tries every leeway on two trees for each band: the cheapest that the source can drive, and the one that
// needs least.
func (d *designer) solveAll(ctx context.Context) (solved []solution) {
	d.shortest = make([]*route.Node, len(d.bands))
	for lead, limitDBm := range d.balancedDBm() {
		var cheapest, leanest *route.Node
		leastCost, leastDBm := math.Inf(1), math.Inf(1)
		for i, aim := range treeAims {
			d.Progress.Sayf("routing the cable at %s: tree %d of %d", d.bands[lead].Name, i+1, len(treeAims))
			tree := d.router.Tree(ctx, d.complete(aim, lead))
			if ctx.Err() != nil {
				return nil
			}
			s := d.solveTightly(tree, lead)
			if s.LeastDBm() < leastDBm {
				leanest, leastDBm = tree, s.LeastDBm()
			}
			if c := d.candidateOf(s, limitDBm); c != nil && c.cost < leastCost {
				cheapest, leastCost, d.shortest[lead] = tree, c.cost, cmp.Or(d.shortest[lead], tree)
			}
		}
		d.Progress.Sayf("choosing the parts at %s", d.bands[lead].Name)
		trees := slices.Compact([]*route.Node{leanest, cmp.Or(cheapest, leanest)})
		more := make([]solution, len(trees)*len(leeways))
		err := parallel.Try(ctx, len(more), func(_ context.Context, i int) error {
			more[i] = d.solve(trees[i/len(leeways)], lead, leeways[i%len(leeways)], roughSteps)
			return nil
		})
		if err != nil {
			return nil
		}
		solved = append(solved, slices.DeleteFunc(more, func(s solution) bool { return !s.exists() })...)
	}
	return solved
}

// complete adds what the tree's search needs to know of the loads and the parts.
func (d *designer) complete(aim route.Aim, band int) route.Aim {
	const usualJunctionDB = 0.4
	for a, eirpDBm := range d.enoughDBm[band] {
		aim.NeedsMW = append(aim.NeedsMW, power.Milliwatts(eirpDBm-d.gainsDBi[a]))
	}
	aim.CableDBPerM = d.cables[0].LossAtDB(d.bands[band].FrequencyMHz) / 100
	aim.JunctionDB, aim.EvenSplits = usualJunctionDB, len(d.Catalogue.Of(catalogue.Coupler)) == 0
	if perM := d.cables[0].Price; perM > 0 {
		aim.SharedSavesM = d.Catalogue.Connector().Price / perM // two connectors, about half of the time
	}
	return aim
}

// solveTightly takes the first leeway with which the catalogue can build a tree at all.
func (d *designer) solveTightly(tree *route.Node, lead int) (s solution) {
	for _, l := range leeways {
		if s = d.solve(tree, lead, l, roughSteps); s.exists() {
			break
		}
	}
	return s
}

func (d *designer) solve(tree *route.Node, lead int, l leeway, mostSteps int) solution {
	const narrowestDB = 0.002
	s := solution{tree: tree, lead: lead, leeway: l}
	problem := parts.Problem{Tree: tree, FrequencyMHz: d.bands[lead].FrequencyMHz, Catalogue: d.Catalogue, Cables: d.cables, JumperM: jumperM}
	problem.ReachDB, problem.TrunkFromM = reachDB, trunkFromM
	if len(d.Loads) > exactLoads {
		problem.MostSteps = mostSteps
	}
	problem.LengthM = func(n *route.Node) float64 { return d.lengthM(n, n == tree.Children[0]) }
	for a, load := range d.Loads {
		highDBm := load.CeilingsDBm[lead]
		lowDBm := min(d.enoughDBm[lead][a]+l.raiseDB, highDBm-max(l.dropDB, narrowestDB))
		problem.Windows = append(problem.Windows, parts.Window{LowDBm: lowDBm - d.gainsDBi[a], HighDBm: highDBm - d.gainsDBi[a]})
		s.aimsDBm = append(s.aimsDBm, max(lowDBm, d.wantedDBm[lead][a]))
	}
	s.Solution = parts.Solve(problem)
	return s
}

// refined returns a cheaper candidate with the same windows, if a finer choice of parts finds one that holds.
func (d *designer) refined(c *candidate, limitsDBm []float64) *candidate {
	if len(d.Loads) <= exactLoads {
		return c
	}
	for _, tree := range slices.Compact([]*route.Node{c.tree, cmp.Or(d.shortest[c.lead], c.tree)}) {
		finer := d.candidateOf(d.solve(tree, c.lead, c.leeway, fineSteps), limitsDBm[c.lead])
		if finer != nil && finer.cost < c.cost && d.holds(finer, limitsDBm) {
			c = finer
		}
	}
	return c
}

// lengthM returns the cable to cut for the run into a node, in whole tenths of a metre.
func (d *designer) lengthM(n *route.Node, fromSource bool) float64 {
	const rounding = 1e-9
	dropM, slackPercent := Allowances(d.Site.Feed)
	lengthM := n.RouteM * (1 + slackPercent/100)
	if fromSource {
		lengthM += dropM
	}
	if n.Antenna >= 0 {
		lengthM += dropM
	}
	return max(jumperM, math.Ceil(lengthM*10-rounding)/10)
}
