package book

import (
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// maxPageRows keeps the page small enough to mail and to open on a phone.
const maxPageRows = 2000

//go:embed page.html.tmpl
var pageSource string

var pageTemplate = template.Must(template.New("page").Parse(pageSource))

type section struct {
	Name      string
	Unprinted bool
	OnePage   bool // its figures shrink so that it prints on the first page
	Blocks    []block
}

// block is a paragraph, a table or some figures.
type block struct {
	Heading, Note string
	Table         [][]pageCell
	Long          bool
	Unprinted     bool // it has nothing to show, and the print ends with it
	Figures       []pageFigure
}

type pageCell struct {
	Text, Class string
	Header      bool
	Span        int
}

type pageFigure struct {
	SVG          template.HTML
	PNG          template.URL
	Description  string
	WidthPercent int // of its sheet
}

// WriteHTML writes the book as one page that needs no other file, no network and no script.
func (b *Book) WriteHTML(out io.Writer) error {
	var sections []section
	for _, s := range b.Sheets {
		if !s.Workings {
			sections = append(sections, section{s.Name, s.Unprinted, s.OnePage && s == b.Sheets[0], s.blocks()})
		}
	}
	return pageTemplate.Execute(out, struct {
		*Book
		Logo     []pageFigure
		Sections []section
	}{b, b.Sheets[0].pageFigures(b.Sheets[0].rows[0].figures), sections})
}

func (s *Sheet) blocks() []block {
	var blocks []block
	inTable := false
	for i, r := range s.rows {
		if i == len(s.printed()) {
			blocks = append(blocks, block{Unprinted: true})
		}
		switch r.kind {
		case headingRow:
			blocks = append(blocks, block{Heading: r.cells[0].shown()})
		case noteRow:
			blocks = append(blocks, block{Note: r.cells[0].shown()})
		case headerRow, tableRow:
			if !inTable || r.kind == headerRow {
				blocks = append(blocks, block{})
			}
			last := &blocks[len(blocks)-1]
			last.Table = append(last.Table, s.pageCells(r))
		case figureRow:
			if r.figures != nil {
				blocks = append(blocks, block{Figures: s.pageFigures(r.figures)})
			}
		}
		inTable = r.kind == headerRow || r.kind == tableRow
	}
	if s.list == nil {
		return blocks
	}
	last := &blocks[len(blocks)-1]
	last.Long = true
	for i := range min(s.list.count, maxPageRows) {
		last.Table = append(last.Table, s.pageCells(row{cells: s.list.cells(i)}))
	}
	if s.list.count > maxPageRows {
		blocks = append(blocks, block{Note: fmt.Sprintf("These are the first %d of %d rows. The workbook has them all, and every figure here is over them all.", maxPageRows, s.list.count)})
	}
	return blocks
}

func (s *Sheet) pageCells(r row) []pageCell {
	cells, column := make([]pageCell, len(r.cells)), 0
	for i, c := range r.cells {
		class := [...]string{Strong: "strong", Muted: "muted", Verdict: "strong", Signature: "sign"}[c.Look]
		for _, colours := range verdictColours {
			if c.Look == Verdict && slices.Contains(colours.verdicts, c.shown()) {
				class += " " + colours.class
			}
		}
		if c.Format.numeric() {
			class += " n"
		}
		cells[i] = pageCell{c.shown(), strings.TrimSpace(class), r.kind == headerRow, s.span(c, column)}
		column += cells[i].Span
	}
	return cells
}

func (s *Sheet) pageFigures(figures []Figure) []pageFigure {
	shown := make([]pageFigure, len(figures))
	for i, figure := range figures {
		shown[i].Description, shown[i].WidthPercent = figure.Description, min(100, int(100*float64(figure.WidthPx)/s.WidthPx()))
		if figure.Chart != nil {
			shown[i].SVG = template.HTML(figure.Chart.svg(figure.WidthPx, figure.HeightPx)) // svg escapes its text
		} else {
			shown[i].PNG = template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(figure.PNG))
		}
	}
	return shown
}

// shown returns the cell as Excel would show it.
func (c Cell) shown() string {
	value, isNumber := c.Value.(float64)
	if !isNumber {
		text, _ := c.Value.(string)
		return text
	}
	decimals, rounded := map[Format]int{Whole: 0, Tenths: 1, Hundredths: 2, Percent: 1}[c.Format]
	if !rounded {
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	// Halves go away from zero as in Excel, and adding zero drops the sign of -0.
	text := strconv.FormatFloat(math.Round(value*math.Pow10(decimals))/math.Pow10(decimals)+0, 'f', decimals, 64)
	if c.Format == Percent {
		text += "%"
	}
	return text
}
