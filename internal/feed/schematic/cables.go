package schematic

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/feed"
)

const outputsApartPx = 12

// drawCable draws the line into a cell, as far as it lies on the page.
func (p *painter) drawCable(c *cell) {
	const trunkPx = 26 // from the left of a box to its main line
	fromX, fromY, toY := p.left(c.parent.column)+boxWidthPx, p.middle(c.parent.row), p.middle(c.row)
	bendX := fromX + busPx
	if c.below {
		bendX = p.left(c.parent.column) + trunkPx
		fromX = bendX
	} else if lower := float64(slices.Index(c.parent.children, c)); lower > 0 {
		// Each output leaves the box by itself, so as not to look like a tee.
		fromY, bendX = fromY+lower*outputsApartPx, bendX-(lower-1)*busPx/2
	}
	if c.parent.row < p.firstRow {
		fromX, fromY = bendX, p.topPx-linePx/2
		p.small.Write(p.Context, quietInk, "from "+c.parent.node.ID, bendX+8, fromY+4, boxWidthPx)
	}
	p.MoveTo(fromX, fromY)
	p.LineTo(bendX, fromY)
	p.LineTo(bendX, toY)
	if c.column > c.parent.column {
		p.LineTo(p.left(c.column), toY)
	}
	p.SetHexColor(cableColour(p.Result, c.first.Cable))
	p.SetLineWidth(3)
	p.Stroke()
	switch {
	case c.row >= p.endRow:
		p.small.Write(p.Context, quietInk, "to "+c.node.ID, bendX+8, float64(p.Height())-7, boxWidthPx)
	case c.column == c.parent.column:
		p.labelAbove(c, bendX)
	default:
		p.labelLeft(c, p.left(c.parent.column)+boxWidthPx+busPx+8)
	}
}

// labelAbove labels a main line, which comes down into the cell at x.
func (p *painter) labelAbove(c *cell, x float64) {
	const roomPx = boxWidthPx + gapPx/2
	y := p.middle(c.row) - boxHeightPx/2 - 12
	if len(c.pads) > 0 {
		p.DrawRectangle(x-7, y-9, 14, 16)
		p.fillAndEdge(partInk, partInk)
		p.small.Write(p.Context, partInk, strings.Join(padLabels(c), ", "), x+14, y, roomPx)
		y -= smallLinePx
	}
	p.small.Write(p.Context, ink, strings.Join(p.cableLabels(c), ", "), x+14, y, roomPx+gapPx/2)
}

// labelLeft labels a cable that comes into the cell from the left, starting at x.
func (p *painter) labelLeft(c *cell, x float64) {
	y, roomPx := p.middle(c.row), p.left(c.column)-x-4
	lines := slices.Concat(p.cableLabels(c), padLabels(c))
	p.small.Write(p.Context, ink, lines[0], x, y-14, roomPx)
	for i, line := range lines[1:] {
		colour := ink
		if i >= len(lines)-1-len(c.pads) {
			colour = partInk
		}
		p.small.Write(p.Context, colour, line, x, y+float64((i+1)*smallLinePx), roomPx)
	}
	if len(c.pads) > 0 {
		p.DrawRectangle(p.left(c.column)-30, y-6, 22, 12)
		p.fillAndEdge(partInk, partInk)
	}
}

// cableLabels gives a cable's port, name and length, and then anything unusual about it.
func (p *painter) cableLabels(c *cell) []string {
	run, unusual := "direct", []string{}
	if c.first.Run != "" {
		run = fmt.Sprintf("%s, %g m", c.first.Run, c.first.LengthM)
	}
	if c.first.Port != "" {
		run = c.first.Port + ": " + run
	}
	if c.first.Run != "" && c.first.Cable != p.commonestCable() {
		unusual = append(unusual, c.first.Cable)
	}
	if len(c.first.Route) > 1 {
		unusual = append(unusual, "by riser")
	}
	if len(unusual) == 0 {
		return []string{run}
	}
	return []string{run, strings.Join(unusual, ", ")}
}

func (p *painter) commonestCable() (cable string) {
	mostM := 0.0
	for _, item := range p.Bill {
		if item.Unit == feed.Metres && item.Quantity > mostM {
			cable, mostM = item.Part, item.Quantity
		}
	}
	return cable
}

func padLabels(c *cell) (labels []string) {
	for _, pad := range c.pads {
		if pad.SettingDB != nil {
			labels = append(labels, fmt.Sprintf("%s: variable, at %.2f dB", pad.ID, *pad.SettingDB))
		} else {
			labels = append(labels, pad.ID+": "+pad.Part)
		}
	}
	return labels
}
