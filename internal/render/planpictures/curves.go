package planpictures

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/planner"
)

func line(points plotter.XYs, colour color.Color, widthPx vg.Length, dashesPx ...vg.Length) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: colour, Width: widthPx, Dashes: dashesPx}}
}

func dots(points plotter.XYs, colour color.Color, radiusPx vg.Length, shape draw.GlyphDrawer) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: colour, Radius: radiusPx, Shape: shape}}
}

func (d *drawing) byPower(int) ([]byte, error) {
	antennas := d.newAntennas()
	if len(antennas) == 0 {
		return nil, nothingToShow("the plan has no new antenna")
	}
	var curve plotter.XYs
	var ticks plot.ConstantTicks
	for i, step := range d.plan.Trace.ByPower {
		curve = append(curve, plotter.XY{X: step.EIRPDBm, Y: step.CoveragePercent})
		if i%(1+len(d.plan.Trace.ByPower)/20) == 0 {
			ticks = append(ticks, plot.Tick{Value: step.EIRPDBm, Label: number(step.EIRPDBm)})
		}
	}
	meanMW := 0.0
	for _, a := range antennas {
		meanMW += math.Pow(10, a.EIRPDBm/10) / float64(len(antennas))
	}
	s := d.newSheet("Coverage by power step", fmt.Sprintf("The plan's %s in place and all at one power, %s (%s)", words.Count(len(antennas), "new antenna"), d.plan.Allowance(), d.run()))
	d.addCurve(s, "EIRP of each new antenna (dBm)", curve, 10*math.Log10(meanMW), "the plan, at its mean power").X.Tick.Marker = ticks
	return s.png()
}

func (d *drawing) byCount(int) ([]byte, error) {
	steps := d.plan.Trace.ByCount
	if len(steps) == 0 {
		return nil, nothingToShow("no new antenna would add coverage")
	}
	var curve plotter.XYs
	for _, step := range steps {
		curve = append(curve, plotter.XY{X: float64(step.Antennas), Y: step.CoveragePercent})
	}
	s := d.newSheet("Coverage against antenna count", fmt.Sprintf("The best that a short joint search found with every new antenna at %g dBm, %s", steps[0].EIRPDBm, d.plan.Allowance()))
	d.addCurve(s, "New antennas", curve, float64(len(d.newAntennas())), "the plan").X.Tick.Marker = roundTicks{about: 11, leastStep: 1}
	return s.png()
}

// addCurve charts coverage from 0 to 100%, with the target, and with the plan itself at planX.
func (d *drawing) addCurve(s *sheet, xLabel string, curve plotter.XYs, planX float64, planText string) *plot.Plot {
	const mostLabels = 22
	p, target := s.addChart(xLabel, "Coverage (%)"), d.project.Site.Target
	low, high := min(curve[0].X, planX), max(curve[len(curve)-1].X, planX)
	low, high = low-max(0.5, (high-low)/40), high+max(0.5, (high-low)/40)
	wanted := line(plotter.XYs{{X: low, Y: target.CoveragePercent}, {X: high, Y: target.CoveragePercent}}, faint, 2, 10, 8)
	found, planned := line(curve, blue, 3), dots(plotter.XYs{{X: planX, Y: d.plan.CoveragePercent}}, vermillion, 13, circle)
	p.Add(wanted, found, dots(curve, blue, 6, draw.CircleGlyph{}), planned)
	if len(curve) <= mostLabels {
		style := textStyle(regular, 18, ink)
		style.XAlign = draw.XCenter
		for _, point := range curve {
			label := &plotter.Labels{XYs: plotter.XYs{point}, Labels: []string{percent(point.Y)}, TextStyle: []draw.TextStyle{style}, Offset: vg.Point{Y: 28}}
			if under := target.CoveragePercent - point.Y; under > 2 && under < 7 {
				label.Offset.Y = -24 // clear of the target's line
			}
			p.Add(label)
		}
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = low, high, 0, 101
	s.keys = []key{
		{"on the search's grid" + d.approximation(), found},
		{fmt.Sprintf("%s: %.2f%% (%s)", planText, d.plan.CoveragePercent, d.run()), planned},
		{fmt.Sprintf("target: %g dBm over %g%% (%s)", target.LevelDBm, target.CoveragePercent, d.plan.Verdict().OfTarget()), wanted},
	}
	return p
}

func (d *drawing) convergence(int) ([]byte, error) {
	const mostFlights, leastSpreadM = 200, 0.0001
	shown := d.shownFlight("")
	if shown < 0 {
		return nil, noFlight
	}
	flights := d.plan.Trace.Flights
	coverageLabel := "Coverage of the best (%)"
	if d.plan.Method == planner.Partition {
		coverageLabel = "Coverage of the rectangle (%)"
	}
	s := d.newSheet("Convergence of the swarm", fmt.Sprintf("%s of %s; the spread is the RMS distance from the own bests to the swarm's best (%s)",
		words.Count(len(flights), "flight"), words.Count(d.plan.Swarm.Particles, "particle"), d.run()))
	s.columns, s.panelHeightPx = 2, 640
	coverage, spread := s.addChart("Iteration", coverageLabel), s.addChart("Iteration", "Spread (m)")
	add := func(flight planner.Flight, colour color.Color, widthPx vg.Length) *plotter.Line {
		var shares, spreads plotter.XYs
		for i, at := range flight.Iterations {
			shares, spreads = append(shares, plotter.XY{X: float64(i), Y: at.CoveragePercent}), append(spreads, plotter.XY{X: float64(i), Y: max(at.SpreadM, leastSpreadM)})
		}
		coverage.Add(line(shares, colour, widthPx), dots(shares, colour, widthPx*1.2, draw.CircleGlyph{}))
		spread.Add(line(spreads, colour, widthPx), dots(spreads, colour, widthPx*1.2, draw.CircleGlyph{}))
		return line(nil, colour, widthPx)
	}
	var others []key
	for i, flight := range flights {
		if i != shown && i%(1+len(flights)/mostFlights) == 0 && len(flight.Iterations) > 0 {
			others = []key{{"other flights", add(flight, pale, 1.5)}}
		}
	}
	s.keys = slices.Concat([]key{{flightName(flights, shown), add(flights[shown], blue, 4)}}, others)
	lastIteration := max(coverage.X.Max, 1)
	if stopM := d.plan.Swarm.SpreadM; stopM >= leastSpreadM {
		stop := line(plotter.XYs{{Y: stopM}, {X: lastIteration, Y: stopM}}, faint, 2, 10, 8)
		spread.Add(stop)
		s.keys = append(s.keys, key{fmt.Sprintf("a flight stops at a spread of %g m", stopM), stop})
	}
	for _, p := range s.panels {
		p.X.Min, p.X.Max, p.X.Tick.Marker = 0, lastIteration, roundTicks{leastStep: 1}
	}
	coverage.Y.Min, coverage.Y.Max = max(0, math.Ceil(coverage.Y.Min)-1), min(100, math.Floor(coverage.Y.Max)+1)
	coverage.Y.Max += (coverage.Y.Max - coverage.Y.Min) / 50
	spread.Y.Min, spread.Y.Max = math.Pow(10, math.Ceil(math.Log10(spread.Y.Min))-1), math.Pow(10, math.Floor(math.Log10(spread.Y.Max))+1)
	spread.Y.Min = max(spread.Y.Min, leastSpreadM)
	spread.Y.Max *= math.Pow(spread.Y.Max/spread.Y.Min, 1.0/50)
	spread.Y.Scale, spread.Y.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decades)
	return s.png()
}
