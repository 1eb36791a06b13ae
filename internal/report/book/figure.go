package book

import (
	"bytes"
	"image/png"
)

// Figure is a chart or a picture.
type Figure struct {
	Column            int // where it starts, from 0
	WidthPx, HeightPx int
	Chart             *Chart
	PNG               []byte
	Description       string
}

// Picture returns a PNG that the program drew as a figure, as large as fits in a box.
func Picture(drawn []byte, widestPx, tallestPx float64, description string) Figure {
	size, err := png.DecodeConfig(bytes.NewReader(drawn))
	if err != nil {
		panic("book: a picture is not a PNG: " + err.Error())
	}
	zoom := min(widestPx/float64(size.Width), tallestPx/float64(size.Height))
	return Figure{WidthPx: max(1, int(zoom*float64(size.Width))), HeightPx: max(1, int(zoom*float64(size.Height))), PNG: drawn, Description: description}
}

// Show adds figures side by side.
func (s *Sheet) Show(figures ...Figure) {
	s.rows = append(s.rows, row{kind: figureRow, figures: figures})
	for range rowsUnder(figures) - 1 {
		s.rows = append(s.rows, row{kind: figureRow})
	}
}

// ShowPicture adds a PNG as wide as the sheet, or narrower if it would take more than that share of a printed page.
func (s *Sheet) ShowPicture(drawn []byte, pageShare float64, description string) {
	const marginPx = 8
	s.Show(Picture(drawn, s.WidthPx()-marginPx, pageShare*s.pagePx(), description))
}

func rowsUnder(figures []Figure) int {
	heightPx := 0
	for _, figure := range figures {
		heightPx = max(heightPx, figure.HeightPx)
	}
	return heightPx/figureRowPx + 1
}

const logoWidthPx, logoHeightPx = 190, 60

// Logo puts a PNG at the right of the sheet's title, which gives up the columns that it needs.
func (s *Sheet) Logo(drawn []byte) {
	logo, title := Picture(drawn, logoWidthPx, logoHeightPx, "Logo"), &s.rows[0]
	for logo.Column = len(s.widths) - 1; logo.Column > 1 && s.widthPx(logo.Column, len(s.widths)-logo.Column) < float64(logo.WidthPx); {
		logo.Column--
	}
	title.cells[0].Span, title.figures = logo.Column, []Figure{logo}
}
