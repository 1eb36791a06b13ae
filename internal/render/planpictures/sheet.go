package planpictures

import (
	"bytes"
	"image/color"
	"strings"
	"sync"

	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// The page in pixels, which at 72 to the inch are also vg's points. The sizes are those of internal/render/maps.
const (
	widthPx   = 1600
	marginPx  = 40
	headingPx = 112
	keyRowPx  = 40
	gapPx     = 36
)

var (
	ink   = color.RGBA{0x1a, 0x1a, 0x1a, 255}
	faint = color.RGBA{0x5f, 0x5f, 0x5f, 255}
	pale  = color.RGBA{0xb4, 0xb4, 0xb4, 255}
	ruled = color.RGBA{0xe6, 0xe6, 0xe6, 255}

	// Okabe and Ito's set for colour-blind readers.
	blue       = color.RGBA{0x00, 0x72, 0xb2, 255}
	vermillion = color.RGBA{0xd5, 0x5e, 0x00, 255}
	green      = color.RGBA{0x00, 0x9e, 0x73, 255}
	purple     = color.RGBA{0xcc, 0x79, 0xa7, 255}
	orange     = color.RGBA{0xe6, 0x9f, 0x00, 255}
)

const regular, bold font.Typeface = "Go", "Go Bold"

// lettering has the fonts of the maps. The image canvas looks them up in gonum's own cache.
var lettering = sync.OnceValue(func() text.Handler {
	for name, data := range map[font.Typeface][]byte{regular: goregular.TTF, bold: gobold.TTF} {
		face, err := opentype.Parse(data)
		if err != nil {
			panic("planpictures: embedded font: " + err.Error())
		}
		font.DefaultCache.Add(font.Collection{{Font: font.Font{Typeface: name}, Face: face}})
	}
	return text.Plain{Fonts: font.DefaultCache}
})

func textStyle(face font.Typeface, sizePx vg.Length, colour color.Color) text.Style {
	return text.Style{Color: colour, Font: font.Font{Typeface: face, Size: sizePx}, YAlign: draw.YCenter, Handler: lettering()}
}

// fit returns words on one line, cut short with an ellipsis if they are too wide.
func fit(style text.Style, words string, widthPx vg.Length) string {
	const longest = 300
	words = strings.Join(strings.Fields(words), " ")
	letters := []rune(words)
	for kept := min(len(letters), longest); kept > 0 && (len(words) > 4*longest || style.Width(words) > widthPx); kept-- {
		words = string(letters[:kept-1]) + "…"
	}
	return words
}

// sheet is charts in rows, between a heading and a legend.
type sheet struct {
	title, subtitle string
	simulated       bool
	panels          []*plot.Plot
	columns         int
	panelHeightPx   vg.Length
	keys            []key
}

// key is one entry of the legend.
type key struct {
	text   string
	symbol plot.Thumbnailer
}

func (d *drawing) newSheet(title, subtitle string) *sheet {
	return &sheet{title: title, subtitle: subtitle, simulated: d.plan.Simulated, columns: 1, panelHeightPx: 720}
}

func (s *sheet) addPanel(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.Title.TextStyle.Font, p.Title.Padding = textStyle(bold, 20, ink).Font, 8
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.Padding = textStyle(regular, 22, ink).Font, 10
		axis.Tick.Label.Font, axis.Tick.Label.Color = textStyle(regular, 18, faint).Font, faint
		axis.Color, axis.Width, axis.Tick.Color, axis.Tick.Width = pale, 1, pale, 1
		axis.Tick.Marker = roundTicks{}
	}
	s.panels = append(s.panels, p)
	return p
}

func (s *sheet) addChart(xLabel, yLabel string) *plot.Plot {
	p, rule := s.addPanel(xLabel, yLabel), draw.LineStyle{Color: ruled, Width: 1}
	p.Add(&plotter.Grid{Vertical: rule, Horizontal: rule})
	return p
}

func (s *sheet) png() ([]byte, error) {
	rows := (len(s.panels) + s.columns - 1) / s.columns
	corners := s.layOutKeys()
	legendPx := marginPx/2 + keyRowPx - corners[len(corners)-1].Y
	heightPx := headingPx + vg.Length(rows)*(s.panelHeightPx+gapPx) - gapPx/2 + legendPx
	picture := vgimg.NewWith(vgimg.UseWH(widthPx, heightPx), vgimg.UseDPI(72))
	c := draw.New(picture)
	s.drawHeading(c)
	tiles := draw.Tiles{Rows: rows, Cols: s.columns, PadTop: headingPx, PadBottom: legendPx + gapPx/2, PadLeft: marginPx, PadRight: marginPx, PadX: gapPx, PadY: gapPx}
	for i, p := range s.panels {
		tile := tiles.At(c, i%s.columns, i/s.columns)
		if floor, ok := p.X.Tick.Marker.(floorTicks); ok {
			floor.keepShape(p, tile)
		}
		p.Draw(tile)
	}
	for i, k := range s.keys {
		at := corners[i].Add(vg.Point{Y: legendPx - keyRowPx/2})
		k.symbol.Thumbnail(&draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: at.Sub(vg.Point{Y: 10}), Max: at.Add(vg.Point{X: symbolPx, Y: 10})}})
		c.FillText(textStyle(regular, 22, ink), at.Add(vg.Point{X: symbolPx + 10}), k.text)
	}
	var encoded bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: picture}.WriteTo(&encoded)
	return encoded.Bytes(), err
}

const symbolPx = 36

// layOutKeys returns where each key begins, with the first row at a height of 0.
func (s *sheet) layOutKeys() (corners []vg.Point) {
	at := vg.Point{X: marginPx}
	for _, k := range s.keys {
		width := symbolPx + 10 + textStyle(regular, 22, ink).Width(k.text)
		if at.X+width > widthPx-marginPx {
			at = vg.Point{X: marginPx, Y: at.Y - keyRowPx}
		}
		corners = append(corners, at)
		at.X += width + gapPx
	}
	return corners
}

func (s *sheet) drawHeading(c draw.Canvas) {
	right, top := c.Max.X-marginPx, c.Max.Y
	if s.simulated {
		const label = "SIMULATED DATA"
		style := textStyle(bold, 20, color.RGBA{0x9c, 0x57, 0x00, 255})
		left := right - style.Width(label) - 28
		box := []vg.Point{{X: left, Y: top - 24}, {X: right, Y: top - 24}, {X: right, Y: top - 62}, {X: left, Y: top - 62}, {X: left, Y: top - 24}}
		c.FillPolygon(color.RGBA{0xff, 0xf2, 0xcc, 255}, box)
		c.StrokeLines(draw.LineStyle{Color: style.Color, Width: 2}, box)
		c.FillText(style, vg.Point{X: left + 14, Y: top - 41}, label)
		right = left - 20
	}
	title, subtitle := textStyle(bold, 32, ink), textStyle(regular, 22, faint)
	c.FillText(title, vg.Point{X: marginPx, Y: top - 41}, fit(title, s.title, right-marginPx))
	c.FillText(subtitle, vg.Point{X: marginPx, Y: top - 82}, fit(subtitle, s.subtitle, widthPx-2*marginPx))
}
