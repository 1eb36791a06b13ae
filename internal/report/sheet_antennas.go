package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/report/book"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	degree = math.Pi / 180
	// The table of a pattern has the step of the one that levels are worked out from, so the two agree exactly.
	patternStepDeg              = 5
	patternColumns, patternRows = 360/patternStepDeg + 1, 180/patternStepDeg + 1
)

// bearing is where a reading lies as its antenna sees it, once that is turned and tilted.
type bearing struct{ aheadM, rightM, belowM float64 }

// bearingOf is the turn that the formulas make. Adding zero drops the sign of -0, which Excel does not have.
func bearingOf(aim site.Aim, offset site.Point, riseM float64) bearing {
	sin, cos := math.Sincos(aim.AzimuthDeg * degree)
	levelM, rightM := offset.X*sin+offset.Y*cos, offset.X*cos-offset.Y*sin
	sin, cos = math.Sincos(aim.TiltDeg * degree)
	return bearing{levelM*cos - riseM*sin + 0, rightM + 0, -riseM*cos - levelM*sin + 0}
}

func (b bearing) roundDeg() float64 { return math.Mod(math.Atan2(b.rightM, b.aheadM)/degree+360, 360) }
func (b bearing) downDeg() float64 {
	return math.Atan2(b.belowM, math.Hypot(b.aheadM, b.rightM)) / degree
}

func (b bearing) gainDB(antenna site.AntennaType) float64 {
	return antenna.GainDB(site.Aim{}, site.Point{X: b.rightM, Y: b.aheadM}, b.belowM)
}

func valueOrNaN(value *float64) float64 {
	if value == nil {
		return math.NaN()
	}
	return *value
}

func editableIf(wanted bool, value float64) book.Cell {
	if !wanted {
		return book.Cell{}
	}
	return book.Number(value, book.Hundredths).As(book.Editable)
}

// addMountings lists how the transmitters stand, if any has a height or a type.
func (l *layout) addMountings(sheet *book.Sheet, m *model) {
	if !slices.ContainsFunc(m.transmitters, func(tx *transmitter) bool { return tx.Z != nil || tx.Type != "" }) {
		return
	}
	sheet.Heading("Mounting" + l.inBand(m))
	sheet.Header(append(row(book.Words("Transmitter"), book.Titles("x (m)", "y (m)", "Height (m)", "Azimuth (°)", "Tilt (°)")...), book.Words("Type"))...)
	for _, tx := range m.transmitters {
		at, cells := func(column int) string { return sheet.At(column, sheet.Next()) }, l.sourceCells[tx]
		cells.x, cells.y, cells.height, cells.azimuth, cells.tilt = at(1), at(2), at(3), at(4), at(5)
		sheet.Add(book.Words(tx.ID), book.Number(tx.X, book.Hundredths), book.Number(tx.Y, book.Hundredths), editableIf(tx.Z != nil, valueOrNaN(tx.Z)),
			editableIf(tx.Type != "", tx.AzimuthDeg), editableIf(tx.Type != "", tx.TiltDeg), book.Words(tx.Type))
	}
}

// patternsSheet tabulates each type of antenna that was read, for the formulas to look up.
func (l *layout) patternsSheet() *book.Sheet {
	l.patterns = map[string]string{}
	types := l.distinct(func(r *reading) string {
		if r.source == nil {
			return ""
		}
		return r.source.Type
	})
	if len(types) == 0 {
		return nil
	}
	sheet := l.book.NewSheet("Patterns", "Antenna patterns indoors", slices.Repeat([]float64{9}, 1+patternColumns)...)
	sheet.Workings = true
	sheet.Note("Gain relative to the peak (dB). Columns run clockwise from the antenna's aim, and rows from straight up to straight down.")
	for _, name := range types {
		sheet.Heading(name)
		titles := row(book.Words("Degrees"))
		for column := range patternColumns {
			titles = append(titles, book.Count(column*patternStepDeg))
		}
		sheet.Header(titles...)
		l.patterns[name] = fmt.Sprintf("%s:$%s$%d", sheet.At(1, sheet.Next()), book.Column(patternColumns), sheet.Next()+patternRows-1)
		for ring := range patternRows {
			downDeg := ring*patternStepDeg - 90
			cells := row(book.Count(downDeg))
			for column := range patternColumns {
				right, ahead := math.Sincos(float64(column*patternStepDeg) * degree)
				below, level := math.Sincos(float64(downDeg) * degree)
				cells = append(cells, book.Number(bearing{level * ahead, level * right, below}.gainDB(l.site.AntennaTypes[name]), book.Hundredths))
			}
			sheet.Add(cells...)
		}
	}
	return sheet
}

// addPattern adds the columns that lead from an antenna's aim and height to its gain toward each reading.
func (c *columns) addPattern() {
	add := func(key, title string, of func(*reading) float64, formula func(r *reading, line string) string) {
		aimed := func(r *reading) bool { return r.source != nil && r.source.Type != "" }
		c.number(key, title, book.Hundredths, func(r *reading) float64 {
			if !aimed(r) {
				return math.NaN()
			}
			return of(r)
		}, func(r *reading, line string) string {
			if !aimed(r) {
				return ""
			}
			return formula(r, line)
		})
	}
	// In these, 1 and 2 are the offset on the plan, 3 the rise, 4 the azimuth and 5 the tilt.
	turned := func(format string) func(*reading, string) string {
		return func(r *reading, line string) string {
			at := c.sourceCells[r.source]
			return fmt.Sprintf(format, c.letters["x"]+line+"-"+at.x, c.letters["y"]+line+"-"+at.y, c.riseFormula(r, line), "RADIANS("+at.azimuth+")", "RADIANS("+at.tilt+")")
		}
	}
	const level = "((%[1]s)*SIN(%[4]s)+(%[2]s)*COS(%[4]s))"
	add("ahead", "Ahead of the antenna (m)", func(r *reading) float64 { return r.bearing.aheadM }, turned(level+"*COS(%[5]s)-(%[3]s)*SIN(%[5]s)"))
	add("right", "To its right (m)", func(r *reading) float64 { return r.bearing.rightM }, turned("(%[1]s)*COS(%[4]s)-(%[2]s)*SIN(%[4]s)"))
	add("below", "Below it (m)", func(r *reading) float64 { return r.bearing.belowM }, turned("-(%[3]s)*COS(%[5]s)-"+level+"*SIN(%[5]s)"))
	add("round", "Angle round (°)", func(r *reading) float64 { return r.bearing.roundDeg() }, func(_ *reading, line string) string {
		return "MOD(" + angleFormula(c.letters["ahead"]+line, c.letters["right"]+line) + "+360,360)"
	})
	add("down", "Angle down (°)", func(r *reading) float64 { return r.bearing.downDeg() }, func(_ *reading, line string) string {
		return angleFormula("SQRT(SUMSQ("+c.letters["ahead"]+line+","+c.letters["right"]+line+"))", c.letters["below"]+line)
	})
	add("pattern", "Antenna pattern (dB)", func(r *reading) float64 { return r.patternDB }, func(r *reading, line string) string {
		return lookUpFormula(c.patterns[r.source.Type], c.letters["round"]+line, c.letters["down"]+line)
	})
}

// angleFormula is math.Atan2 in degrees. Excel's has its arguments the other way round, and fails at the origin.
func angleFormula(along, across string) string {
	return fmt.Sprintf("IF(AND(%[1]s=0,%[2]s=0),0,DEGREES(ATAN2(%[1]s,%[2]s)))", along, across)
}

// lookUpFormula interpolates in a pattern's table, between the four cells round a direction.
func lookUpFormula(table, roundDeg, downDeg string) string {
	across, down := fmt.Sprintf("%s/%d", roundDeg, patternStepDeg), fmt.Sprintf("(%s+90)/%d", downDeg, patternStepDeg)
	column, ring := fmt.Sprintf("MIN(INT(%s),%d)", across, patternColumns-2), fmt.Sprintf("MIN(INT(%s),%d)", down, patternRows-2)
	along := func(ring string) string {
		return fmt.Sprintf("((1-%[4]s+%[3]s)*INDEX(%[1]s,%[2]s,%[3]s+1)+(%[4]s-%[3]s)*INDEX(%[1]s,%[2]s,%[3]s+2))", table, ring, column, across)
	}
	return fmt.Sprintf("(1-%[1]s+%[2]s)*%[3]s+(%[1]s-%[2]s)*%[4]s", down, ring, along(ring+"+1"), along(ring+"+2"))
}
