package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/wallfit/wallfit/internal/report/book"
)

// maxChartPoints keeps Excel quick to redraw, and the dots apart.
const maxChartPoints = 1500

// chartData is the sheet that the charts read. Its cells are formulas, so the charts follow every edit.
type chartData struct {
	*layout
	sheet *book.Sheet
}

// table adds a table to the sheet and returns each of its columns of numbers.
func (d *chartData) table(heading string, titles []string, rows int, cells func(i, line int) []book.Cell) []book.Numbers {
	d.sheet.Heading(heading)
	d.sheet.Header(book.Titles(titles...)...)
	numbers := make([]book.Numbers, len(titles))
	for column := range numbers {
		numbers[column].Range = d.sheet.Down(column, d.sheet.Next(), rows)
	}
	for i := range rows {
		added := cells(i, d.sheet.Next())
		for column, cell := range added {
			if value, isNumber := cell.Value.(float64); isNumber {
				numbers[column].Values = append(numbers[column].Values, value)
			}
		}
		d.sheet.Add(added...)
	}
	return numbers
}

func (l *layout) chartSheets() (charts, data *book.Sheet) {
	const halfPx, fullPx, heightPx = 496, 1000, 310
	d := &chartData{l, l.book.NewSheet("Chart data", "Chart data", 15, 15, 15, 15, 15, 15, 15)}
	d.sheet.Workings = true
	d.sheet.Note("The charts read these cells, which follow the Readings and Model sheets.")
	charts = l.book.NewSheet("Charts", "Charts", 72, 72)
	charts.OnePage = true
	show := func(row ...*book.Chart) {
		var shown []book.Figure
		for _, chart := range row {
			if chart != nil {
				shown = append(shown, book.Figure{Column: len(shown), WidthPx: halfPx, HeightPx: heightPx, Chart: chart, Description: chart.Title})
			}
		}
		if len(shown) == 1 {
			shown[0].WidthPx = fullPx
		}
		if len(shown) > 0 {
			charts.Show(shown...)
		}
	}
	if len(l.kinds) > 0 {
		cumulative, histogram := d.cumulativeChart(), d.histogram()
		picked, all := l.pickForCharts()
		charts.Note(l.chartsNote(len(picked), all))
		charts.Hint("They follow every edit, through the formulas of the hidden sheet Chart data.")
		if oneToOne, walk, distance := d.pointCharts(picked, all); distance == nil {
			show(oneToOne, walk)
		} else {
			show(oneToOne, distance)
			show(walk)
		}
		show(cumulative, histogram)
	}
	walls := l.wallChart()
	show(walls)
	switch {
	case len(l.kinds) > 0:
		return charts, d.sheet
	case walls != nil:
		return charts, nil
	}
	return nil, nil
}

func (l *layout) chartsNote(shown, all int) string {
	note := "The charts are over the readings in the statistics."
	if l.basis == fitted {
		note += " Simulated levels are after the refit, on fitted readings."
	}
	if shown < all {
		note += fmt.Sprintf(" Charts of single readings are thinned evenly to %d of %d; the two charts of errors are over all.", shown, all)
	}
	return note
}

// pickForCharts returns indexes of the readings to show, each transmitter's in turn, and how many there are in all.
func (l *layout) pickForCharts() (picked []int, all int) {
	turn := map[string]int{}
	for i, id := range l.distinct(func(r *reading) string { return r.Tx }) {
		turn[id] = i
	}
	var counted []int
	for i := range l.readings {
		if l.readings[i].counts() {
			counted = append(counted, i)
		}
	}
	slices.SortStableFunc(counted, func(a, b int) int { return cmp.Compare(turn[l.readings[a].Tx], turn[l.readings[b].Tx]) })
	picked = make([]int, min(len(counted), maxChartPoints))
	for i := range picked {
		picked[i] = counted[i*len(counted)/len(picked)]
	}
	return picked, len(counted)
}

func (d *chartData) pointCharts(picked []int, all int) (oneToOne, walk, distance *book.Chart) {
	low, high := math.Inf(1), math.Inf(-1)
	withDistance, withHeldOut := true, true
	for _, i := range picked {
		r := &d.readings[i]
		low, high, withDistance = min(low, r.LevelDBm, r.simulatedDBm), max(high, r.LevelDBm, r.simulatedDBm), withDistance && known(r.distanceM)
		if withHeldOut = withHeldOut && known(r.heldOutDBm); withHeldOut {
			low, high = min(low, r.heldOutDBm), max(high, r.heldOutDBm)
		}
	}
	const roomForEditsDB = 3
	levels := func(title string) book.Axis { return book.AxisOver(title, low-roomForEditsDB, high+roomForEditsDB) }
	ends := d.table("The 1:1 line", []string{"Level (dBm)"}, 2, func(i, _ int) []book.Cell {
		return row(book.Number([]float64{levels("").Min, levels("").Max}[i], book.Tenths))
	})[0]

	titles := []string{"Order", "Reading no.", "Row of the table", "Measured (dBm)", "Simulated (dBm)"}
	if withDistance {
		titles = append(titles, "Distance, at least 1 m (m)")
	}
	if withHeldOut {
		titles = append(titles, "Simulated held out (dBm)") // only a project has these, and it has distances too
	}
	// Each is looked up by its number, so sorting the Readings sheet leaves the charts as they are.
	columns := d.table("Single readings", titles, len(picked), func(i, line int) []book.Cell {
		r, at := &d.readings[picked[i]], local(2, line)
		return []book.Cell{
			book.Count(1 + i*all/len(picked)),
			book.Count(picked[i] + 1),
			book.Count(picked[i] + 1).By("MATCH(" + local(1, line) + ",Reading_numbers,0)"),
			book.Number(r.LevelDBm, book.Hundredths).By("INDEX(Measured," + at + ")"),
			book.Number(r.simulatedDBm, book.Hundredths).By("INDEX(Simulated," + at + ")"),
			book.Number(max(r.distanceM, 1), book.Hundredths).By("MAX(INDEX(Distances," + at + "),1)"),
			book.Number(r.heldOutDBm, book.Hundredths).By("INDEX(Simulated_held_out," + at + ")"),
		}[:len(titles)]
	})
	order, measured, simulated := columns[0], columns[3], columns[4]
	thinned, along := "", "Reading number, in the order walked"
	if len(picked) < all {
		thinned = fmt.Sprintf(" (thinned to %d of %d)", len(picked), all)
	}
	if len(d.distinct(func(r *reading) string { return r.Tx })) > 1 {
		along += ", for each transmitter in turn"
	}
	oneToOne = &book.Chart{Title: "Measured against simulated" + thinned, X: levels("Simulated level (dBm)"), Y: levels("Measured level (dBm)"),
		Series: []book.Series{{Name: "Readings", Colour: blue, X: simulated, Y: measured}, {Name: "1:1 line", Colour: black, Line: true, X: ends, Y: ends}}}
	d.headline = new(*oneToOne)
	d.headline.NoLegend, d.headline.X.Title = true, "Simulated level (dBm). On the line, the two agree."
	if withHeldOut {
		d.headline.Title = "Measured against simulated, on held-out readings" + thinned
		d.headline.Series = []book.Series{{Name: "Readings", Colour: green, X: columns[6], Y: measured}, oneToOne.Series[1]}
		// A model that learns single places puts its fitted readings almost on the line, which proves little.
		oneToOne.Series[0].Name = "Fitted readings"
		oneToOne.Series = slices.Insert(oneToOne.Series, 1, book.Series{Name: "Held out", Colour: green, X: columns[6], Y: measured})
	} else if d.basis == fitted {
		d.headline.Title = "Measured against simulated, on fitted readings" + thinned
	}
	walk = &book.Chart{Title: "Along the walk" + thinned, X: book.AxisOver(along, 0, float64(max(all, 5))), Y: levels("Level (dBm)"),
		Series: []book.Series{{Name: "Simulated", Colour: orange, Line: true, X: order, Y: simulated}, {Name: "Measured", Colour: blue, X: order, Y: measured}}}
	if withDistance {
		metres := columns[5]
		axis := book.Axis{Title: "Distance (m)", Log: true, Min: 1, Max: book.AxisOver("", 0, max(10, floats.Max(metres.Values))).Max}
		distance = &book.Chart{Title: "Level against distance" + thinned, X: axis, Y: levels("Level (dBm)"),
			Series: []book.Series{{Name: "Simulated", Colour: orange, X: metres, Y: simulated}, {Name: "Measured", Colour: blue, X: metres, Y: measured}}}
	}
	return oneToOne, walk, distance
}

// errorSeries adds a table with a first column of its own and then a share of each kind of error.
func (d *chartData) errorSeries(heading, title string, rows int, first func(i int) book.Cell, share func(i, line int, name string, errorsDB []float64) book.Cell) []book.Series {
	titles, errorsDB := []string{title}, make([][]float64, len(d.kinds))
	for k, kind := range d.kinds {
		titles, errorsDB[k] = append(titles, kind.legend), d.errorsOf(kind, nil)
	}
	columns := d.table(heading, titles, rows, func(i, line int) []book.Cell {
		cells := row(first(i))
		for k, kind := range d.kinds {
			cells = append(cells, share(i, line, kind.name, errorsDB[k]))
		}
		return cells
	})
	series := make([]book.Series, len(d.kinds))
	for k, kind := range d.kinds {
		series[k] = book.Series{Name: kind.legend, Colour: kind.colour, X: columns[0], Y: columns[k+1]}
	}
	return series
}

func (d *chartData) cumulativeChart() *book.Chart {
	const steps = 40
	reachDB := 10.0
	for _, kind := range d.kinds {
		reachDB = max(reachDB, 1.2*d.overall[kind.name].cells[percentileColumn].Value.(float64))
	}
	axis := book.AxisOver("Absolute error (dB)", 0, reachDB)
	limitDB := func(i int) float64 { return axis.Max * float64(i) / steps }
	series := d.errorSeries("Share within an error", "Absolute error (dB)", steps+1,
		func(i int) book.Cell { return book.Number(limitDB(i), book.Hundredths) },
		func(i, line int, name string, errorsDB []float64) book.Cell {
			return book.Number(percentWithin(errorsDB, limitDB(i)), book.Percent).By(withinFormula("", name, local(0, line), "COUNT("+name+")"))
		})
	for i := range series {
		series[i].Line = true
	}
	return &book.Chart{Title: "Cumulative distribution of the error", X: axis, Y: book.Axis{Title: "Readings within it (%)", Max: 100, Step: 20}, Series: series}
}

func (d *chartData) histogram() *book.Chart {
	const bins, binDB = 11, 4
	labels := &book.Labels{}
	for i := range bins {
		labels.Values = append(labels.Values, strconv.Itoa((i-bins/2)*binDB))
	}
	labels.Values[0], labels.Values[bins-1] = "≤"+labels.Values[0], "≥"+labels.Values[bins-1]
	series := d.errorSeries("Histogram", "Error, to the nearest 4 dB", bins,
		func(i int) book.Cell { return book.Cell{Value: labels.Values[i], Format: book.Whole} },
		func(i, _ int, name string, errorsDB []float64) book.Cell {
			low, high, mask := math.Inf(-1), math.Inf(1), ""
			if i > 0 {
				low = float64((i-bins/2)*binDB - binDB/2)
				mask += fmt.Sprintf("*(ROUND(%s,6)>=%g)", name, low)
			}
			if i < bins-1 {
				high = float64((i-bins/2)*binDB + binDB/2)
				mask += fmt.Sprintf("*(ROUND(%s,6)<%g)", name, high)
			}
			share := percentWhere(errorsDB, func(errorDB float64) bool { return errorDB >= low && errorDB < high })
			return book.Number(share, book.Percent).By(fmt.Sprintf("100*SUMPRODUCT(ISNUMBER(%s)%s)/COUNT(%[1]s)", name, mask))
		})
	labels.Range = series[0].X.Range
	return barChart("Histogram of the error", "Measured − simulated (dB), to the nearest 4", "Readings (%)", labels, series)
}

func (l *layout) wallChart() *book.Chart {
	if len(l.materials()) == 0 {
		return nil
	}
	first := l.modelCells[l.models[0]]
	title, series := "Wall losses before and after the refit", []book.Series{
		{Name: "Before", Colour: orange, Y: first.wallsBefore}, {Name: "After", Colour: blue, Y: first.wallsNow}}
	switch {
	case len(l.models) > 1:
		title, series = "Wall losses in each band", nil
		for i, m := range l.models {
			series = append(series, book.Series{Name: m.band.Label(), Colour: bandColours[i%len(bandColours)], Y: l.modelCells[m].wallsNow})
		}
	case !l.isFitted():
		title, series = "Wall losses of the starting model", series[1:]
		series[0].Name = "Starting loss"
	}
	if slices.ContainsFunc(l.models, func(m *model) bool { return !m.lossPerMaterial() }) {
		title += ", by the multi-wall model"
	}
	return barChart(title, "Material", "Loss per wall (dB)", &first.wallNames, series)
}

func barChart(title, xTitle, yTitle string, labels *book.Labels, series []book.Series) *book.Chart {
	tallest := 0.0
	for _, s := range series {
		tallest = max(tallest, floats.Max(s.Y.Values))
	}
	return &book.Chart{Title: title, X: book.Axis{Title: xTitle}, Y: book.AxisOver(yTitle, 0, tallest), Categories: labels, Series: series}
}
