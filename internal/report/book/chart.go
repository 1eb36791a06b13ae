package book

import (
	"bytes"
	_ "embed"
	"encoding/xml"
	"fmt"
	"math"
	"strings"
	"text/template"

	"github.com/xuri/excelize/v2"
)

// Chart is a scatter chart, or a bar chart if it has Categories.
type Chart struct {
	Title      string
	X, Y       Axis
	Categories *Labels
	Series     []Series
	NoLegend   bool
}

// Axis has a fixed range, as Excel's own would start at zero.
type Axis struct {
	Title          string
	Min, Max, Step float64
	Log            bool
}

// AxisOver returns an axis with round ends that holds a range of values.
func AxisOver(title string, low, high float64) Axis {
	const mostSteps = 9
	span := max(high-low, 1)
	step := math.Pow(10, math.Floor(math.Log10(span/mostSteps)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if span/(factor*step) <= mostSteps {
			step *= factor
			break
		}
	}
	return Axis{Title: title, Min: math.Floor(low/step) * step, Max: math.Ceil((low+span)/step) * step, Step: step}
}

// Series is one set of dots, one line or one set of bars.
type Series struct {
	Name   string
	Colour string // rrggbb
	Line   bool
	X, Y   Numbers // bars have no X
}

// Numbers are cells that a chart shows, with their values.
type Numbers struct {
	Range  string
	Values []float64
}

// Labels are cells that name bars, with their values.
type Labels struct {
	Range  string
	Values []string
}

// DotSize is the diameter of the series' dots in points, smaller where they are many.
func (s Series) DotSize() int {
	switch count := len(s.Y.Values); {
	case count > 600:
		return 3
	case count > 100:
		return 4
	}
	return 6
}

//go:embed chart.xml.tmpl
var chartSource string

var chartTemplate = template.Must(template.New("chart").Funcs(template.FuncMap{"xml": func(text string) (string, error) {
	var escaped strings.Builder
	err := xml.EscapeText(&escaped, []byte(text))
	return escaped.String(), err
}}).Parse(chartSource))

// addChart has excelize anchor a chart, then replaces its part. Excelize's own scatter chart takes x as text,
// has no logarithmic x axis, breaks the schema's rules for that axis, and holds no values for previews to draw.
func (w *workbook) addChart(sheet, at string, figure Figure, placing excelize.GraphicOptions) {
	// Excelize finds the row of the far corner by taking a row of 20 pixels for one of 18.
	const assumedRowPx = 18
	w.check(w.AddChart(sheet, at, &excelize.Chart{Type: excelize.Col, Format: placing,
		Dimension: excelize.ChartDimension{Width: uint(figure.WidthPx), Height: uint(figure.HeightPx * assumedRowPx / figureRowPx)}}))
	var part bytes.Buffer
	w.check(chartTemplate.Execute(&part, figure.Chart))
	w.charts++
	name := fmt.Sprintf("xl/charts/chart%d.xml", w.charts)
	if _, replaced := w.Pkg.Swap(name, part.Bytes()); !replaced {
		w.check(fmt.Errorf("excelize made no %s", name))
	}
}
