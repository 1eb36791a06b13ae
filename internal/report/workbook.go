package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/internal/report/book"
)

// Chart colours, from Okabe and Ito's set for colour-blind readers.
const (
	blue   = "0072B2"
	orange = "E69F00"
	green  = "009E73"
	black  = "404040"
)

var bandColours = []string{blue, orange, green, "CC79A7", "56B4E9", "D55E00", black}

// layout turns a study into sheets. A sheet is laid out after those that its formulas refer to.
type layout struct {
	*study
	book  *book.Book
	kinds []errorKind

	modelCells  map[*model]*modelCells
	sourceCells map[*transmitter]*sourceCells
	patterns    map[string]string        // the range of each type of antenna's table
	overall     map[string]statisticsRow // by the name of an errorKind
	byBand      map[string]statisticsRow // of the judged error, by the band's label
	headline    *book.Chart              // for the first page
}

func (s *study) layOut() *layout {
	l := &layout{study: s, book: &book.Book{Title: s.title(), Written: s.written}, kinds: s.errorKinds(), overall: map[string]statisticsRow{}}
	if s.simulated {
		l.book.Banners = append(l.book.Banners, "SIMULATED DATA: the readings behind this report were not measured in a real building.")
	}
	if len(s.stale) > 0 {
		l.book.Banners = append(l.book.Banners, "STALE: the project has changed since parts of this report were worked out. The sheet Details says which.")
	}
	if s.dependent != "" {
		l.book.Banners = append(l.book.Banners, "NOT A SEPARATE WALK: "+s.dependent+".")
	}
	modelSheet, patterns := l.modelSheet(), l.patternsSheet()
	readings := l.readingsSheet()
	validation := l.validationSheet()
	charts, chartData := l.chartSheets()
	method := l.methodSheet()
	all := slices.Concat(
		[]*book.Sheet{l.summarySheet(), l.mapsSheet(), l.planSheet()}, l.annexSheets(),
		[]*book.Sheet{validation, charts, modelSheet, method, l.detailsSheet(), readings, chartData, patterns})
	l.book.Sheets = slices.DeleteFunc(all, func(sheet *book.Sheet) bool { return sheet == nil })
	l.keepPrintShort(method, charts, modelSheet)
	slices.SortStableFunc(l.book.Sheets, func(a, b *book.Sheet) int { return min(b.Pages(), 1) - min(a.Pages(), 1) })
	return l
}

// mostPages is the longest print for each floor and band.
const mostPages = 12

// keepPrintShort leaves sheets out of the print, in the order given, until it is short enough.
func (l *layout) keepPrintShort(spare ...*book.Sheet) {
	if l.site == nil {
		return
	}
	over := -mostPages * len(l.site.Floors) * len(l.site.AllBands())
	for _, sheet := range l.book.Sheets {
		over += sheet.Pages()
	}
	for _, sheet := range spare {
		if over > 0 && sheet != nil {
			over, sheet.Unprinted = over-sheet.Pages(), true
		}
	}
}

func (s *study) title() string {
	switch {
	case s.basis == separateWalk:
		return s.name + ": validation on a separate walk"
	case s.basis == foreign:
		return s.name + ": measured against simulated"
	case s.plan != nil || s.design != nil:
		return s.name + ": coverage report"
	}
	return s.name + ": validation report"
}

func row(first book.Cell, rest ...book.Cell) []book.Cell { return append([]book.Cell{first}, rest...) }

// local returns the relative address of a cell on the formula's own sheet.
func local(column, row int) string { return book.Column(column) + strconv.Itoa(row) }

func plain(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// sentence makes a sentence of a message. Its first word keeps its case if it may be the user's name for something.
func sentence(message string) string {
	ordinary := strings.Fields("a an at in on near the no there this these some only every all most levels readings material transmitter zone floor")
	if first, _, _ := strings.Cut(message, " "); slices.Contains(ordinary, first) {
		message = strings.ToUpper(message[:1]) + message[1:]
	}
	return strings.TrimSuffix(message, ".") + "."
}
