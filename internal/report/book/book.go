// Package book is a document of sheets, tables, charts and pictures that can be written as an Excel workbook or
// as one HTML page. It knows nothing of radio.
//
// Text is only ever a cell's value, never part of a formula, so users' names need no quoting anywhere.
package book

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"
)

// Book is the whole document.
type Book struct {
	Title   string
	Written time.Time
	Banners []string // stand under the title of every sheet
	Sheets  []*Sheet
	Names   []Name
}

// Name lets formulas call a range by a word.
type Name struct{ Name, Range string }

// Sheet is one tab of the workbook, or one section of the page.
type Sheet struct {
	Name      string // letters and spaces
	Landscape bool
	OnePage   bool
	Unprinted bool // on the screen only, as raw data is. Put such sheets last
	Workings  bool // serves only formulas and charts: hidden in the workbook, so as not to print, and left off the page

	widths   []float64 // in digits
	rows     []row
	list     *list
	printEnd int // the rows that are printed; 0 for all
}

type rowKind int

const (
	tableRow rowKind = iota
	headerRow
	titleRow
	bannerRow
	headingRow
	noteRow
	hintRow
	gapRow
	figureRow
)

type row struct {
	kind    rowKind
	cells   []Cell
	figures []Figure
}

// list is a table too long to hold in memory, whose rows are made as they are written.
type list struct {
	count         int
	frozenColumns int
	cells         func(i int) []Cell
}

// Format is how a number is shown.
type Format int

// The formats. Text and General differ in that Excel keeps Text as text even when the cell is edited.
const (
	General Format = iota
	Text
	Whole
	Tenths
	Hundredths
	Percent // of a value from 0 to 100
)

// Look is how a cell stands out.
type Look int

// The looks.
const (
	Plain    Look = iota
	Strong        // a label or a headline figure
	Editable      // an input that the reader may change
	Muted         // kept out of the statistics
	Verdict       // coloured by its value
	Signature
)

// The values of a Verdict that get a colour.
const (
	Pass       = "PASS"
	Fail       = "FAIL"
	Met        = "MET"
	NotMet     = "NOT MET"
	Unproven   = "UNPROVEN"
	Retest     = "RETEST"
	Incomplete = "INCOMPLETE"
)

// verdictColours are by the page's class, with the colours of the workbook's text and fill.
var verdictColours = []struct {
	class, text, fill string
	verdicts          []string
}{
	{"pass", "006100", "C6EFCE", []string{Pass, Met}},
	{"fail", "9C0006", "FFC7CE", []string{Fail, NotMet}},
	{"unproven", "7F4F00", "FFEB9C", []string{Unproven, Retest, Incomplete}},
}

// Cell is a string, a float64 or nothing. With a Formula, Value is its result.
type Cell struct {
	Value   any
	Formula string // without the equals sign
	Format  Format
	Look    Look
	Span    int // columns, if more than one
}

// Rest is the Span that reaches the sheet's last column.
const Rest = -1

// Words returns a cell of text.
func Words(text string) Cell { return Cell{Value: text, Format: Text} }

// Number returns a cell with a number, or an empty one for NaN or an infinity.
func Number(value float64, format Format) Cell {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{Format: format}
	}
	return Cell{Value: value, Format: format}
}

// Outcome returns a cell with a verdict, such as "pass" or "not met", in capitals and in its colour.
func Outcome(verdict string) Cell {
	return Cell{Value: strings.ToUpper(verdict), Format: Whole, Look: Verdict}
}

// Titles returns the heads of columns of numbers.
func Titles(titles ...string) []Cell {
	cells := make([]Cell, len(titles))
	for i, title := range titles {
		cells[i] = Cell{Value: title, Format: Tenths}
	}
	return cells
}

// Count returns a cell with a whole number.
func Count(value int) Cell { return Number(float64(value), Whole) }

// By returns the cell with the formula that gives its value. An empty cell stays empty.
func (c Cell) By(formula string) Cell {
	if c.Value != nil {
		c.Formula = formula
	}
	return c
}

// As returns the cell with a look.
func (c Cell) As(look Look) Cell { c.Look = look; return c }

// Over returns the cell spread over that many columns.
func (c Cell) Over(columns int) Cell { c.Span = columns; return c }

// NewSheet starts a sheet with its title and the book's banners. Add it to Sheets to have it written.
func (b *Book) NewSheet(name, title string, widths ...float64) *Sheet {
	s := &Sheet{Name: name, widths: widths}
	s.paragraph(titleRow, title)
	for _, banner := range b.Banners {
		s.paragraph(bannerRow, banner)
	}
	return s
}

func (s *Sheet) paragraph(kind rowKind, text string) {
	s.rows = append(s.rows, row{kind: kind, cells: []Cell{{Value: text, Span: Rest}}})
}

// Heading starts a part of the sheet.
func (s *Sheet) Heading(text string) {
	s.Gap()
	s.paragraph(headingRow, text)
}

// Gap adds a little space.
func (s *Sheet) Gap() { s.rows = append(s.rows, row{kind: gapRow}) }

// Note adds a paragraph.
func (s *Sheet) Note(text string) { s.paragraph(noteRow, text) }

// Hint adds a paragraph about using the workbook, which the page leaves out.
func (s *Sheet) Hint(text string) { s.paragraph(hintRow, text) }

// Header adds the head of a table. Give a column of numbers a numeric Format, to align its title with them.
func (s *Sheet) Header(cells ...Cell) { s.rows = append(s.rows, row{kind: headerRow, cells: cells}) }

// Add adds a row of a table.
func (s *Sheet) Add(cells ...Cell) { s.rows = append(s.rows, row{cells: cells}) }

// Fact adds a row of a label and a text.
func (s *Sheet) Fact(label, text string) { s.Add(Words(label).As(Strong), Words(text).Over(Rest)) }

// Line adds a row that is one text.
func (s *Sheet) Line(text string) { s.Add(Words(text).Over(Rest)) }

// EndPrint leaves all further rows out of the print, and says so to the reader on the screen.
func (s *Sheet) EndPrint() {
	if s.printEnd == 0 {
		s.printEnd = len(s.rows)
		s.Gap()
		s.Note("What follows is left out of the print.")
	}
}

// printed returns the rows before EndPrint.
func (s *Sheet) printed() []row { return s.rows[:cmp.Or(s.printEnd, len(s.rows))] }

// Next returns the number of the row that will be added next.
func (s *Sheet) Next() int { return len(s.rows) + 1 }

// List ends the sheet with a long table under the last Header, which is frozen and gets filters.
func (s *Sheet) List(count, frozenColumns int, cells func(i int) []Cell) {
	s.list = &list{count, frozenColumns, cells}
}

// Column returns the letters of a column, counted from 0.
func Column(index int) string {
	letter := string(rune('A' + index%26))
	if index < 26 {
		return letter
	}
	return Column(index/26-1) + letter
}

// At returns the absolute address of a cell, for a formula on any sheet.
func (s *Sheet) At(column, row int) string { return s.prefix() + absolute(column, row) }

// Down returns the absolute address of count cells of a column.
func (s *Sheet) Down(column, firstRow, count int) string {
	return s.At(column, firstRow) + ":" + absolute(column, firstRow+count-1)
}

func (s *Sheet) prefix() string {
	if strings.Contains(s.Name, " ") {
		return "'" + s.Name + "'!"
	}
	return s.Name + "!"
}

func absolute(column, row int) string { return "$" + Column(column) + "$" + strconv.Itoa(row) }

// span returns how many columns a cell that starts in a column takes.
func (s *Sheet) span(c Cell, column int) int {
	if c.Span == Rest {
		return len(s.widths) - column
	}
	return max(c.Span, 1)
}

func (f Format) numeric() bool { return f >= Whole }
