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

// layout turns a study into sheets. A sheet is laid out after those that its formulas refer to.
type layout struct {
	*study
	book    *book.Book
	kinds   []errorKind
	cells   modelCells
	overall map[string]statisticsRow // by the name of an errorKind
	floor   struct{ below, agreeing book.Cell }

	judgement judgement
	partMeans []string // formulas for the largest mean error of a transmitter, and of a floor
}

func (s *study) layOut(j judgement) *layout {
	l := &layout{study: s, judgement: j, book: &book.Book{Title: s.title(), Written: s.written}, kinds: s.errorKinds(), overall: map[string]statisticsRow{}}
	if s.simulated {
		l.book.Banners = append(l.book.Banners, "SIMULATED DATA: the readings behind this report were not measured in a real building.")
	}
	if len(s.stale) > 0 {
		l.book.Banners = append(l.book.Banners, "STALE: "+strings.Join(s.stale, " "))
	}
	if s.dependent != "" {
		l.book.Banners = append(l.book.Banners, "NOT A SEPARATE WALK: "+s.dependent+".")
	}
	modelSheet := l.modelSheet()
	readings := l.readingsSheet()
	validation := l.validationSheet()
	charts, chartData := l.chartSheets()
	all := slices.Concat([]*book.Sheet{l.summarySheet(), readings, validation, charts, modelSheet, l.planSheet()}, l.annexSheets(), []*book.Sheet{l.mapsSheet(), l.methodSheet(), chartData})
	l.book.Sheets = slices.DeleteFunc(all, func(sheet *book.Sheet) bool { return sheet == nil })
	return l
}

func (s *study) title() string {
	switch s.basis {
	case separateWalk:
		return s.name + ": acceptance test"
	case foreign:
		return s.name + ": measured against simulated"
	}
	return s.name + ": validation report"
}

func row(first book.Cell, rest ...book.Cell) []book.Cell { return append([]book.Cell{first}, rest...) }

// local returns the relative address of a cell on the formula's own sheet.
func local(column, row int) string { return book.Column(column) + strconv.Itoa(row) }

func plain(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// sentence makes a sentence of a message. Its first word keeps its case if it may be the user's name for something.
func sentence(message string) string {
	ordinary := strings.Fields("a an on near the no there this these some only every all most levels readings material transmitter zone floor")
	if first, _, _ := strings.Cut(message, " "); slices.Contains(ordinary, first) {
		message = strings.ToUpper(message[:1]) + message[1:]
	}
	return strings.TrimSuffix(message, ".") + "."
}
