// Package schematic draws a cable network for its installer: as a tree, and as runs on the map of a floor.
package schematic

import (
	"bytes"
	"cmp"
	"fmt"
	"image/png"
	"strings"

	"git.sr.ht/~sbinet/gg"

	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/render/maps"
)

// Schematic is the drawing of a network's tree.
type Schematic struct {
	*feed.Result
	Title, Subtitle string
	Simulated       bool
	Floors          bool // name the floor of each part
}

// Sizes in pixels.
const (
	marginPx      = 30
	leastWidthPx  = 1300
	boxWidthPx    = 190
	boxHeightPx   = 66
	gapPx         = 250 // between columns, for a cable's label and its attenuators
	rowPx         = 128
	antennaTextPx = 330
	linePx        = 22
	smallLinePx   = 18
	busPx         = 14 // from a part to the line that gathers its further outputs
)

const (
	ink        = "#1a1a1a"
	quietInk   = "#555555"
	partInk    = "#b35900"
	sourceInk  = "#b3001b"
	riserInk   = "#5b2c8f"
	antennaInk = "#00692f"
	paper      = "#ffffff"
)

// PNG draws the whole tree as one picture.
func (s Schematic) PNG() ([]byte, error) {
	pages, err := s.Pages(0)
	if err != nil {
		return nil, err
	}
	return pages[0], nil
}

// Pages cuts the tree into pictures of equal length, each at most so many times as high as it is wide. With 0, there
// is one.
func (s Schematic) Pages(tallness float64) (pages [][]byte, err error) {
	cells, columns, rows := layOut(s.Network)
	p := &painter{Schematic: s, cells: cells}
	p.title, p.label, p.text, p.small = maps.NewLettering(26, true), maps.NewLettering(19, true), maps.NewLettering(18, false), maps.NewLettering(17, false)
	p.widthPx = max(leastWidthPx, p.left(columns-1)+antennaTextPx+marginPx)
	headPx, count := marginPx+(3+len(p.notes()))*linePx, 1
	if tallness > 0 {
		most := max(1, (int(tallness*p.widthPx)-headPx)/rowPx)
		count = (rows + most - 1) / most
	}
	for page := range count {
		first, end := page*rows/count, (page+1)*rows/count
		p.Context = gg.NewContext(int(p.widthPx), headPx+(end-first)*rowPx)
		p.topPx, p.firstRow, p.endRow = float64(headPx), first, end
		p.paint(page, count)
		var encoded bytes.Buffer
		if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&encoded, p.Image()); err != nil {
			return nil, err
		}
		pages = append(pages, encoded.Bytes())
	}
	return pages, nil
}

// painter is one page while it is being drawn.
type painter struct {
	Schematic
	*gg.Context
	title, label, text, small maps.Lettering
	cells                     []*cell
	widthPx, topPx            float64
	firstRow, endRow          int
}

func (p *painter) left(column int) float64 { return float64(marginPx + column*(boxWidthPx+gapPx)) }

// middle returns the height of a row's line, which leaves room above it for the label of a main line.
func (p *painter) middle(row int) float64 {
	const belowPx = 28
	return p.topPx + float64((row-p.firstRow+1)*rowPx) - boxHeightPx/2 - belowPx
}

func (p *painter) notes() (notes []string) {
	var names []string
	for _, band := range p.Bands {
		notes, names = append(notes, fmt.Sprintf("Source at %s: %s", band.Name, band.Setting())), append(names, band.Name+", "+band.Counted())
	}
	return append(notes, "Levels are at "+strings.Join(names, " / ")+". Positions are (x, y) in metres.",
		"Cable is "+cmp.Or(p.commonestCable(), "none")+" unless named, and lengths are as cut. An attenuator screws onto the input of what follows it.")
}

func (p *painter) paint(page, count int) {
	p.SetHexColor(paper)
	p.Clear()
	title, roomPx := p.Title, p.widthPx-2*marginPx
	if count > 1 {
		title += fmt.Sprintf(", sheet %d of %d", page+1, count)
	}
	if p.Simulated {
		title += " (from SIMULATED data)"
	}
	p.title.Write(p.Context, ink, title, marginPx, marginPx, roomPx)
	for i, note := range append([]string{p.Subtitle}, p.notes()...) {
		p.text.Write(p.Context, quietInk, note, marginPx, float64(marginPx+linePx*(i+2)-linePx/2), roomPx)
	}
	for _, c := range p.cells {
		if c.parent != nil && c.parent.row < p.endRow && c.row >= p.firstRow {
			p.drawCable(c)
		}
	}
	for _, c := range p.cells {
		if c.row >= p.firstRow && c.row < p.endRow {
			p.drawCell(c)
		}
	}
}

func (p *painter) drawCell(c *cell) {
	const insetPx, antennaPx = 10, 30
	x, y, node := p.left(c.column), p.middle(c.row), c.node
	colour, roomPx := partInk, float64(boxWidthPx-2*insetPx)
	lines := []string{node.ID, node.Part, p.where(node)}
	switch node.Kind {
	case feed.Antenna:
		a, _ := p.Delivered(node.ID)
		p.MoveTo(x, y)
		p.LineTo(x+antennaPx, y-antennaPx/2)
		p.LineTo(x+antennaPx, y+antennaPx/2)
		p.ClosePath()
		p.fillAndEdge(antennaInk, antennaInk)
		x, colour, roomPx = x+antennaPx, antennaInk, antennaTextPx-antennaPx
		lines = []string{strings.TrimSpace(node.ID + "  " + aimOf(a)), "EIRP " + levels(a.EIRPsDBm) + ", port " + levels(node.InDBm), p.where(node)}
		if len(p.Bands) > 1 {
			lines[1] = "EIRP " + levels(a.EIRPsDBm)
		}
	case feed.Source:
		colour, lines[1] = sourceInk, levels(node.InDBm)
		fallthrough
	default:
		p.DrawRoundedRectangle(x, y-boxHeightPx/2, boxWidthPx, boxHeightPx, 6)
		p.fillAndEdge(paper, colour)
	}
	p.label.Write(p.Context, colour, lines[0], x+insetPx, y-20, roomPx)
	p.text.Write(p.Context, ink, lines[1], x+insetPx, y, roomPx)
	p.small.Write(p.Context, quietInk, lines[2], x+insetPx, y+20, roomPx)
}

// where is empty for a part from a table, which has no place.
func (p *painter) where(node feed.Node) string {
	at := fmt.Sprintf("(%.1f, %.1f)", node.X, node.Y)
	switch {
	case node.Floor == "":
		return ""
	case p.Floors:
		return node.Floor + " " + at
	}
	return at
}

func aimOf(a feed.Delivered) string {
	if a.AzimuthDeg == 0 {
		return a.Type
	}
	return fmt.Sprintf("%s, azimuth %.0f°", a.Type, a.AzimuthDeg)
}

func levels(levelsDBm []float64) string {
	var texts []string
	for _, levelDBm := range levelsDBm {
		texts = append(texts, fmt.Sprintf("%.1f", levelDBm))
	}
	return strings.Join(texts, " / ") + " dBm"
}

func (p *painter) fillAndEdge(fill, edge string) {
	p.SetHexColor(fill)
	p.FillPreserve()
	p.SetHexColor(edge)
	p.SetLineWidth(2)
	p.Stroke()
}
