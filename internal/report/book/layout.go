package book

import (
	"math"
	"strings"
	"unicode"
)

// Excel fits no row to merged cells and keeps no picture whole on a page, so both are worked out here.
const (
	digitPx = 7 // of the cells' font
	// Excel counts widths in digits of the default font. That is Arial 11, which has a stand-in of the same
	// size wherever it is missing, so that figures line up with the columns everywhere.
	defaultDigitPx = 8

	linePx      = 17
	figureRowPx = 20
	tallestPx   = 544 // Excel's limit of 409 points

	// A4, less the margins.
	portraitWidthPx, portraitHeightPx   = 698, 978
	landscapeWidthPx, landscapeHeightPx = 1026, 650
)

// textWidthPx errs on the wide side for Arial at 10 points.
func textWidthPx(text string) float64 {
	width := 0.0
	for _, letter := range text {
		switch {
		case strings.ContainsRune(" .,:;'|!ijlft()/-", letter):
			width += 4.2
		case letter >= 0x2e80:
			width += 14
		case strings.ContainsRune("mwMW%@", letter):
			width += 12.5
		case unicode.IsUpper(letter):
			width += 9.8
		default:
			width += 7.6
		}
	}
	return width
}

// WidthFor returns the width of a column that holds a text on one line.
func WidthFor(text string) float64 { return math.Ceil(textWidthPx(text)/digitPx) + 2 }

func linesOf(text string, widthPx float64) int {
	lines := 0
	for paragraph := range strings.SplitSeq(text, "\n") {
		lines++
		usedPx := 0.0
		for word := range strings.FieldsSeq(paragraph) {
			wordPx := textWidthPx(word)
			if usedPx > 0 && usedPx+wordPx > widthPx {
				lines, usedPx = lines+1, 0
			}
			for ; wordPx > widthPx; wordPx -= widthPx {
				lines++
			}
			usedPx += wordPx + textWidthPx(" ")
		}
	}
	return lines
}

func (s *Sheet) widthPx(column, span int) float64 {
	width := 0.0
	for _, digits := range s.widths[column : column+span] {
		width += digits * digitPx
	}
	return width
}

func (s *Sheet) heightPx(r row) float64 {
	switch r.kind {
	case gapRow:
		return 10
	case figureRow:
		return figureRowPx
	}
	height, column := 0.0, 0
	for _, c := range r.cells {
		span, font := s.span(c, column), fontOf(r.kind, c.Look)
		size, lines := font.Size/10, 1
		if text, isText := c.Value.(string); isText {
			roomPx := (s.widthPx(column, span) - 14) / size
			if font.Bold {
				roomPx /= 1.06
			}
			lines = linesOf(text, roomPx)
		}
		height = max(height, float64(lines)*linePx*size+5)
		if c.Look == Signature {
			height = max(height, 40)
		}
		column += span
	}
	if r.kind == headerRow && s.list != nil {
		height += linePx // for the filter buttons
	}
	if r.kind == titleRow && r.figures != nil {
		height = max(height, logoHeightPx+10)
	}
	return min(math.Ceil(height), tallestPx)
}

// WidthPx returns the width of the sheet's columns.
func (s *Sheet) WidthPx() float64 { return s.widthPx(0, len(s.widths)) }

// pagePx returns the height of the rows that a printed page holds, once the sheet is shrunk to its width.
func (s *Sheet) pagePx() float64 {
	const safety = 0.97
	if s.Landscape {
		return safety * landscapeHeightPx * max(1, s.WidthPx()/landscapeWidthPx)
	}
	return safety * portraitHeightPx * max(1, s.WidthPx()/portraitWidthPx)
}

// pageStarts returns the rows, from 1, that must start a printed page so that no figure is cut and no heading
// is left at the foot of one. It also says how full the last page is.
func (s *Sheet) pageStarts() (starts []int, lastPagePx float64) {
	if s.OnePage || s.list != nil {
		return nil, 0
	}
	pagePx := s.pagePx()
	usedPx := 0.0
	for first := 0; first < len(s.printed()); {
		end, blockPx := s.blockEnd(first), 0.0
		for _, r := range s.rows[first:end] {
			blockPx += s.heightPx(r)
		}
		if usedPx > 0 && usedPx+blockPx > pagePx {
			starts, usedPx = append(starts, first+1), 0
		}
		first, usedPx = end, usedPx+blockPx
	}
	return starts, usedPx
}

// Pages returns how many pages the sheet prints on, not counting a List.
func (s *Sheet) Pages() int {
	if s.Unprinted || s.Workings {
		return 0
	}
	starts, _ := s.pageStarts()
	return len(starts) + 1
}

// PageShareLeft returns how much of the present printed page a further figure may take.
func (s *Sheet) PageShareLeft() float64 {
	_, usedPx := s.pageStarts()
	return 1 - (usedPx+figureRowPx+1)/s.pagePx()
}

// blockEnd returns the index after the rows that belong on one page with the row at first.
func (s *Sheet) blockEnd(first int) int {
	const shortTable = 12
	end := first
	if s.rows[first].kind == hintRow && first > 0 && s.rows[first-1].kind == tableRow {
		return first + 1 // it is about the table above
	}
	for end < len(s.rows)-1 && s.rows[end].kind != tableRow && s.rows[end].kind != figureRow {
		end++
	}
	if figures := s.rows[end].figures; figures != nil && s.rows[end].kind == figureRow {
		return end + rowsUnder(figures)
	}
	headed := end > first
	for end++; headed && end < min(len(s.rows), first+shortTable) && s.rows[end].kind == tableRow; {
		end++
	}
	return end
}
