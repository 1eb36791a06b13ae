package report

import (
	"fmt"
	"math"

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
	widths := []float64{36, 12, 13, 16, 13, 10, 16, 14, 14, 15}
	for range max(len(l.kinds)-1, 0) {
		widths = append(widths, 14)
	}
	sheet := l.book.NewSheet("Validation", "Validation", widths...)
	sheet.Landscape = true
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
	l.addBelowFloor(sheet)
	l.addParts(sheet, "transmitter", "Transmitter", l.namedGroups("Transmitters", transmitterOf))
	l.addParts(sheet, "floor", "Floor", l.namedGroups("Floors", floorOf))
	l.addGroups(sheet, "distance", "Distance", distanceGroups())
	l.addGroups(sheet, "walls crossed", "Walls crossed", wallGroups())
	return sheet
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
	add := func(label string, count int, formula string) book.Cell {
		quoted := book.Count(count).By(sheet.At(1, sheet.Next()))
		sheet.Add(book.Words(label), book.Count(count).By(formula))
		return quoted
	}
	l.floor.below = add("Readings below the floor", below, "COUNT(Model_agrees)")
	l.floor.agreeing = add("Of those, the model agrees at", l.count(func(r *reading) bool { return belowFloor(r) && r.agrees() }), "SUM(Model_agrees)")
}

// addParts adds the groups whose mean errors are checked one by one.
func (l *layout) addParts(sheet *book.Sheet, by, title string, groups []group) {
	if rows := l.addGroups(sheet, by, title, groups); rows > 0 {
		down := func(column int) string { return sheet.Down(column, sheet.Next()-rows, rows) }
		l.partMeans = append(l.partMeans, fmt.Sprintf("SUMPRODUCT(MAX((%s>=%d)*ABS(%s)))", down(countColumn), partReadingsAtLeast, down(meanColumn)))
	}
}

// addGroups adds a table of the judged errors, and returns how many rows it has.
func (l *layout) addGroups(sheet *book.Sheet, by, title string, groups []group) (rows int) {
	judged := l.judgedError()
	for _, g := range groups {
		if !l.any(func(r *reading) bool { return known(judged.of(r)) && g.member(r) }) {
			continue
		}
		if rows++; rows == 1 {
			heading, titles := "By "+by, statisticsTitles()
			if l.basis == fitted {
				heading += ": held out"
			}
			for _, other := range l.kinds {
				if other.name != judged.name {
					titles = append(titles, book.Titles(other.legend+": RMSE (dB)")...)
				}
			}
			sheet.Heading(heading)
			sheet.Header(row(book.Words(title), titles...)...)
		}
		cells := l.statisticsCells(judged, g, sheet.Next())
		for _, other := range l.kinds {
			if other.name != judged.name {
				formula := fmt.Sprintf("SQRT(SUMPRODUCT(%s%s^2)/SUMPRODUCT(%[1]sISNUMBER(%[2]s)))", g.mask(sheet.Next()), other.name)
				cells = append(cells, book.Number(summarise(l.errorsOf(other, g.member)).RMSEDB, book.Hundredths).By(formula))
			}
		}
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
