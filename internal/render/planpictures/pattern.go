package planpictures

import (
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wallfit/wallfit/internal/radio/pattern"
)

// The rim of a polar chart is the peak, and its centre this far under it.
const polarDepthDB, polarRingDB = 40, 10

var (
	makersLine = draw.LineStyle{Color: blue, Width: 3}
	indoorLine = draw.LineStyle{Color: vermillion, Width: 3, Dashes: []vg.Length{10, 6}}
)

// Pattern draws an antenna's two cuts as its maker gives them, and as wallfit expects them indoors.
func Pattern(p *pattern.Pattern, subtitle string) ([]byte, error) {
	s := &sheet{title: p.Name, subtitle: subtitle, columns: 2, panelHeightPx: 740, keys: []key{
		{"as the file gives it", &plotter.Line{LineStyle: makersLine}},
		{"indoors, where scattering fills it in", &plotter.Line{LineStyle: indoorLine}},
	}}
	indoor, beamDeg := p.Indoors(), float64(p.Horizontal.PeakDeg())
	horizontal := polar{makers: p.Horizontal, startDeg: 0, names: [4]string{"0°", "90°", "180°", "270°"}}
	vertical := polar{makers: p.Vertical, startDeg: 90, names: [4]string{"ahead", "down", "behind", "up"}}
	for degree := range 360 {
		angleDeg := float64(degree)
		horizontal.indoor[degree] = -indoor.At(angleDeg, float64(p.DowntiltDeg()))
		if fromAheadDeg := math.Remainder(angleDeg, 360); math.Abs(fromAheadDeg) <= 90 {
			vertical.indoor[degree] = -indoor.At(beamDeg, fromAheadDeg)
		} else {
			vertical.indoor[degree] = -indoor.At(beamDeg+180, 180-angleDeg)
		}
	}
	horizontal.addTo(s, "Seen from above")
	vertical.addTo(s, "Seen from the side")
	return s.png()
}

// polar is one cut. Its angles run clockwise from startDeg, which is itself clockwise from the top.
type polar struct {
	makers, indoor pattern.Cut
	startDeg       float64
	names          [4]string // of its angles 0, 90, 180 and 270
}

func (p polar) addTo(s *sheet, title string) {
	panel := s.addPanel("", "")
	panel.Title.Text = title
	panel.HideAxes()
	panel.Add(p)
}

// Plot implements plot.Plotter.
func (p polar) Plot(c draw.Canvas, _ *plot.Plot) {
	const labelsPx = 70
	radiusPx := min(c.Size().X, c.Size().Y)/2 - labelsPx
	at := func(angleDeg float64, outPx vg.Length) vg.Point {
		sin, cos := math.Sincos((p.startDeg + angleDeg) * math.Pi / 180)
		return c.Center().Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(outPx))
	}
	curve := func(style draw.LineStyle, lossDB func(degree int) float64) {
		points := make([]vg.Point, 361)
		for degree := range points {
			points[degree] = at(float64(degree), radiusPx*vg.Length(max(0, 1-lossDB(degree%360)/polarDepthDB)))
		}
		c.StrokeLines(style, points)
	}
	rule, label := draw.LineStyle{Color: pale, Width: 1}, textStyle(regular, 18, faint)
	label.XAlign = draw.XCenter
	for angleDeg := 0.0; angleDeg < 360; angleDeg += 30 {
		c.StrokeLines(draw.LineStyle{Color: ruled, Width: 1}, []vg.Point{c.Center(), at(angleDeg, radiusPx)})
	}
	for ringDB := 0.0; ringDB < polarDepthDB; ringDB += polarRingDB {
		curve(rule, func(int) float64 { return ringDB })
		c.FillText(label, at(225-p.startDeg, radiusPx*vg.Length(1-ringDB/polarDepthDB)), fmt.Sprintf("%g dB", 0-ringDB))
	}
	for quarter, name := range p.names {
		c.FillText(label, at(90*float64(quarter), radiusPx+labelsPx/2), name)
	}
	curve(makersLine, func(degree int) float64 { return p.makers[degree] })
	curve(indoorLine, func(degree int) float64 { return p.indoor[degree] })
}
