package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/report/book"
)

// The columns of a table of statistics.
const (
	countColumn = 1 + iota
	meanColumn
	meanAbsoluteColumn
	rmseColumn
	sigmaColumn
	percentileColumn
	withinColumn // the first of three
)

// statisticsRow is a row of the Validation sheet, for the Summary to quote.
type statisticsRow struct {
	sheet *book.Sheet
	row   int
	cells []book.Cell
}

func (s statisticsRow) quote(column int) book.Cell {
	return s.cells[column].By(s.sheet.At(column, s.row))
}

// group is some of the readings, told once to Go and once to Excel.
type group struct {
	label  string
	member func(*reading) bool
	mask   func(row int) string // factors of a SUMPRODUCT that are 1 for members, each followed by *
}

func (l *layout) validationSheet() *book.Sheet {
	widths := []float64{33, 11, 9, 11, 9, 8, 12, 10, 10, 14}
	for range max(len(l.kinds)-1, 0) {
		widths = append(widths, 12)
	}
	sheet := l.book.NewSheet("Validation", "Validation", widths...)
	sheet.Note("Error = measured − simulated, so a negative mean says that the model promises too much. " +
		"A small mean can hide large errors that cancel: read it with the RMSE.")
	if len(l.kinds) == 0 {
		sheet.Note("There are no readings above the noise floor to validate against.")
	} else {
		sheet.Heading("Overall")
		sheet.Header(row(book.Words("Errors"), statisticsTitles()...)...)
		for _, kind := range l.kinds {
			cells := l.statisticsCells(kind, group{label: kind.label, mask: func(int) string { return "" }}, sheet.Next())
			l.overall[kind.name] = statisticsRow{sheet, sheet.Next(), cells}
			sheet.Add(cells...)
		}
	}
	if l.basis == fitted {
		sheet.Note("Figures on fitted readings flatter a model. The held-out ones say what to expect at a new place, and the verdict rests on them alone.")
	}
	l.byBand = l.addGroups(sheet, "Band", l.namedGroups("Bands", bandOf))
	l.addChecks(sheet)
	l.addBelowFloor(sheet)
	l.addGroups(sheet, "Distance", distanceGroups())
	l.addGroups(sheet, "Walls crossed", wallGroups())
	for _, part := range l.partTables() {
		if len(part.groups) > mostRowsPrinted {
			sheet.EndPrint()
		}
		rows := len(l.addGroups(sheet, part.title, part.groups))
		l.book.Names = append(l.book.Names,
			book.Name{Name: part.title + "_counts", Range: sheet.Down(countColumn, sheet.Next()-rows, rows)},
			book.Name{Name: part.title + "_means", Range: sheet.Down(meanColumn, sheet.Next()-rows, rows)})
	}
	return sheet
}

// mostRowsPrinted is the longest table by transmitter that a reader of the print would go through.
const mostRowsPrinted = 12

// partTable is a table whose mean errors are checked one by one.
type partTable struct {
	title  string
	groups []group
}

func (l *layout) partTables() []partTable {
	tables := []partTable{{"Floor", l.namedGroups("Floors", floorOf)}, {"Transmitter", l.namedGroups("Transmitters", transmitterOf)}}
	return slices.DeleteFunc(tables, func(t partTable) bool { return !slices.ContainsFunc(t.groups, l.isJudged) })
}

func (l *layout) largestPartMeanFormula() string {
	var largest []string
	for _, part := range l.partTables() {
		largest = append(largest, fmt.Sprintf("SUMPRODUCT(MAX((%s_counts>=%d)*ABS(%[1]s_means)))", part.title, partReadingsAtLeast))
	}
	return "MAX(" + strings.Join(largest, ",") + ")"
}

// isJudged reports whether any of a group's readings has the error that the verdict rests on.
func (l *layout) isJudged(g group) bool {
	judged := l.judgedError()
	return l.any(func(r *reading) bool { return g.member(r) && known(judged.of(r)) })
}

func statisticsTitles() []book.Cell {
	return book.Titles("Readings", "Mean (dB)", "Mean absolute (dB)", "RMSE (dB)", "σ (dB)", "95th percentile (dB)", "Within 3 dB", "Within 6 dB", "Within 10 dB")
}

func (l *layout) statisticsCells(kind errorKind, g group, line int) []book.Cell {
	s := summarise(l.errorsOf(kind, g.member))
	mask, e := g.mask(line), kind.name
	n, mean, rmse := local(countColumn, line), local(meanColumn, line), local(rmseColumn, line)
	dB := func(value float64, format string, args ...any) book.Cell {
		return book.Number(value, book.Hundredths).By(fmt.Sprintf(format, args...))
	}
	cells := []book.Cell{
		book.Words(g.label),
		book.Count(s.Points).By(fmt.Sprintf("SUMPRODUCT(%sISNUMBER(%s))", mask, e)),
		dB(s.MeanDB, "SUMPRODUCT(%s%s)/%s", mask, e, n),
		dB(s.MeanAbsoluteDB, "SUMPRODUCT(%sABS(%s))/%s", mask, e, n),
		dB(s.RMSEDB, "SQRT(SUMPRODUCT(%s%s^2)/%s)", mask, e, n),
		dB(s.SigmaDB, "SQRT(MAX(0,%s^2-%s^2)*%[3]s/(%[3]s-1))", rmse, mean, n),
		// The rows of other groups count as zeros, which sort first, so the percentile is moved up past them.
		dB(s.Percentile95DB, "SUMPRODUCT(PERCENTILE(%sABS(%s),1-0.05*(%s-1)/MAX(1,ROWS(%[2]s)-1)))", mask, e, n),
	}
	if mask == "" {
		cells[countColumn] = cells[countColumn].By("COUNT(" + e + ")")
		cells[meanColumn] = cells[meanColumn].By("AVERAGE(" + e + ")")
		cells[rmseColumn] = cells[rmseColumn].By("SQRT(SUMSQ(" + e + ")/" + n + ")")
		cells[sigmaColumn] = cells[sigmaColumn].By("STDEV(" + e + ")")
	}
	for i, limitDB := range toleranceDB {
		cells = append(cells, book.Number(s.WithinPercent[i], book.Percent).By(withinFormula(mask, e, plain(limitDB), n)))
	}
	return cells
}

func withinFormula(mask, errors, limit, count string) string {
	return fmt.Sprintf("100*SUMPRODUCT(%sISNUMBER(%s)*(ROUND(ABS(%[2]s),6)<=%s))/%s", mask, errors, limit, count)
}

func (l *layout) addBelowFloor(sheet *book.Sheet) {
	below := l.count(belowFloor)
	if below == 0 {
		return
	}
	sheet.Heading("Below the noise floor")
	sheet.Note("Here the analyser read its own noise, so the true level is unknown and there is no error. " +
		"The model agrees where it, too, is at or under the level that was read.")
	agreeing := l.count(func(r *reading) bool { return belowFloor(r) && r.agrees() })
	sheet.Add(book.Words("Readings below the floor"), book.Count(below).By("COUNT(Model_agrees)"))
	sheet.Add(book.Words("Of those, the model agrees at"), book.Count(agreeing).By("SUM(Model_agrees)"))
}

// addGroups adds a table of the judged errors, and returns its rows by their labels.
func (l *layout) addGroups(sheet *book.Sheet, title string, groups []group) map[string]statisticsRow {
	judged, rows := l.judgedError(), map[string]statisticsRow{}
	others := slices.DeleteFunc(slices.Clone(l.kinds), func(kind errorKind) bool { return kind.name == judged.name })
	if groups = slices.DeleteFunc(slices.Clone(groups), func(g group) bool { return !l.isJudged(g) }); len(groups) == 0 {
		return nil
	}
	heading, titles := "By "+strings.ToLower(title), statisticsTitles()
	if l.basis == fitted {
		heading += ": held out"
	}
	for _, other := range others {
		titles = append(titles, book.Titles(other.legend+": RMSE (dB)")...)
	}
	sheet.Heading(heading)
	sheet.Header(row(book.Words(title), titles...)...)
	for _, g := range groups {
		cells := l.statisticsCells(judged, g, sheet.Next())
		for _, other := range others {
			formula := fmt.Sprintf("SQRT(SUMPRODUCT(%s%s^2)/SUMPRODUCT(%[1]sISNUMBER(%[2]s)))", g.mask(sheet.Next()), other.name)
			cells = append(cells, book.Number(summarise(l.errorsOf(other, g.member)).RMSEDB, book.Hundredths).By(formula))
		}
		rows[g.label] = statisticsRow{sheet, sheet.Next(), cells}
		sheet.Add(cells...)
	}
	return rows
}

// namedGroups match with EXACT, as COUNTIF and = would take a name such as >3 or * for a pattern, and a for A.
func (l *layout) namedGroups(rangeName string, nameOf func(*reading) string) []group {
	names := l.parts(nameOf)
	groups := make([]group, len(names))
	for i, name := range names {
		groups[i] = group{name, func(r *reading) bool { return nameOf(r) == name },
			func(line int) string { return fmt.Sprintf("EXACT(%s,$A%d)*", rangeName, line) }}
	}
	return groups
}

// bands groups by a number: each from one edge up to, but not including, the next. The last has no end.
func bands(rangeName string, of func(*reading) float64, edges []float64, label func(low, high float64) string) []group {
	groups := make([]group, len(edges))
	for i, low := range edges {
		high, mask := math.Inf(1), fmt.Sprintf("(%s>=%g)*", rangeName, low)
		if low == 0 {
			mask += "ISNUMBER(" + rangeName + ")*"
		}
		if i+1 < len(edges) {
			high = edges[i+1]
			mask += fmt.Sprintf("(%s<%g)*", rangeName, high)
		}
		groups[i] = group{label(low, high), func(r *reading) bool { return of(r) >= low && of(r) < high }, func(int) string { return mask }}
	}
	return groups
}

func distanceGroups() []group {
	return bands("Distances", func(r *reading) float64 { return r.distanceM }, []float64{0, 5, 10, 20, 40, 80}, func(low, high float64) string {
		if math.IsInf(high, 1) {
			return fmt.Sprintf("%g m or more", low)
		}
		return fmt.Sprintf("%g to under %g m", low, high)
	})
}

func wallGroups() []group {
	return bands("Walls_crossed", func(r *reading) float64 { return r.walls }, []float64{0, 1, 2, 3, 4, 5, 7, 10}, func(low, high float64) string {
		switch {
		case math.IsInf(high, 1):
			return fmt.Sprintf("%g walls or more", low)
		case high > low+1:
			return fmt.Sprintf("%g to %g walls", low, high-1)
		}
		return words.Count(int(low), "wall")
	})
}
