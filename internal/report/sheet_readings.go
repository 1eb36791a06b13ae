package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/wallfit/wallfit/internal/report/book"
)

// column is one column of the Readings sheet.
type column struct {
	key    string // how other columns' formulas find it; one with a capital is also its range's name
	title  string
	format book.Format
	width  float64
	cell   func(r *reading, line string) book.Cell // line is the row's number
}

// columns is the Readings sheet while its columns are being chosen.
type columns struct {
	*layout
	list    []column
	letters map[string]string
}

func (c *columns) add(col column) {
	for word := range strings.FieldsSeq(col.title) {
		col.width = max(col.width, min(book.WidthFor(word)+1, 30))
	}
	c.letters[col.key] = book.Column(len(c.list))
	c.list = append(c.list, col)
}

// text adds a column of words, unless it would be empty.
func (c *columns) text(key, title string, of func(*reading) string) {
	const widest = 80
	width := 0.0
	for i := range c.readings {
		if text := of(&c.readings[i]); text != "" {
			width = max(width, book.WidthFor(text))
		}
	}
	if width > 0 || key == "flags" {
		c.add(column{key, title, book.Text, min(width, widest), func(r *reading, _ string) book.Cell { return book.Words(of(r)) }})
	}
}

// number adds a column of numbers, unless it would be empty. Without a formula they are plain values.
func (c *columns) number(key, title string, format book.Format, of func(*reading) float64, formula func(r *reading, line string) string) {
	largest := -1.0
	for i := range c.readings {
		if value := of(&c.readings[i]); known(value) {
			largest = max(largest, math.Abs(value))
		}
	}
	if largest < 0 {
		return
	}
	width := book.WidthFor(fmt.Sprintf("-%.2f", largest))
	c.add(column{key, title, format, min(width, 30), func(r *reading, line string) book.Cell {
		cell := book.Number(of(r), format)
		if formula != nil {
			cell = cell.By(formula(r, line))
		}
		return cell
	}})
}

func (l *layout) readingsSheet() *book.Sheet {
	if len(l.readings) == 0 {
		sheet := l.book.NewSheet("Readings", "Readings", 100)
		sheet.Unprinted = true
		sheet.Note("There are no readings yet.")
		return sheet
	}
	c := &columns{layout: l, letters: map[string]string{}}
	c.add(column{key: "Reading_numbers", title: "No.", format: book.Whole, width: book.WidthFor(strconv.Itoa(len(l.readings)))})
	c.addPlace()
	c.addPath()
	c.addLevels()
	c.addSource()

	widths, titles := make([]float64, len(c.list)), make([]book.Cell, len(c.list))
	for i, col := range c.list {
		widths[i], titles[i] = col.width, book.Cell{Value: col.title, Format: col.format}
	}
	// Room for the title over a table of few columns.
	widths[len(widths)-1] += max(0, 14*float64(7-len(widths)))
	sheet := l.book.NewSheet("Readings", "Readings", widths...)
	sheet.Unprinted = true
	note := "Error = measured − simulated."
	if l.basis == fitted {
		note += " Errors after the refit are on fitted readings; held-out errors are not."
	}
	if l.any(func(r *reading) bool { return !r.counts() }) {
		note += " Grey rows have no error, and are kept out of the statistics."
	}
	sheet.Note(note)
	sheet.Header(titles...)
	first := sheet.Next()
	for i, col := range c.list {
		if col.key != strings.ToLower(col.key) {
			l.book.Names = append(l.book.Names, book.Name{Name: col.key, Range: sheet.Down(i, first, len(l.readings))})
		}
	}
	sheet.List(len(l.readings), 1, func(i int) []book.Cell {
		r, line, cells := &l.readings[i], strconv.Itoa(first+i), make([]book.Cell, len(c.list))
		cells[0] = book.Count(i + 1)
		for j := range cells {
			if j > 0 {
				cells[j] = c.list[j].cell(r, line)
			}
			if !r.counts() {
				cells[j].Look = book.Muted
			}
		}
		return cells
	})
	return sheet
}

func (c *columns) addPlace() {
	c.text("point", "Point", func(r *reading) string { return r.Point })
	c.text("Transmitters", "Transmitter", func(r *reading) string { return r.Tx })
	c.text("Bands", "Band", bandOf)
	c.text("Floors", "Floor", func(r *reading) string { return r.Floor })
	c.number("x", "x (m)", book.Hundredths, func(r *reading) float64 { return r.X }, nil)
	c.number("y", "y (m)", book.Hundredths, func(r *reading) float64 { return r.Y }, nil)
	c.number("z", "z (m)", book.Hundredths, func(r *reading) float64 { return valueOrNaN(r.Z) }, nil)
}

// materials are the same in every band.
func (s *study) materials() []string {
	if len(s.models) == 0 {
		return nil
	}
	return s.models[0].materials
}

func materialKey(material int) string { return "material " + strconv.Itoa(material) }

func (r *reading) wallsOf(material int) float64 {
	count := 0.0
	for _, crossed := range r.crossed {
		if int(crossed) == material {
			count++
		}
	}
	return count
}

func (c *columns) addPath() {
	c.number("Distances", "Distance (m)", book.Hundredths, func(r *reading) float64 { return r.distanceM }, c.distanceFormula)
	var total func(*reading, string) string
	if materials := c.materials(); len(materials) > 0 {
		for i, name := range materials {
			c.number(materialKey(i), "Walls: "+name, book.Whole, func(r *reading) float64 { return r.wallsOf(i) }, nil)
		}
		first, last := c.letters[materialKey(0)], c.letters[materialKey(len(materials)-1)]
		total = func(_ *reading, line string) string { return "SUM(" + first + line + ":" + last + line + ")" }
	}
	c.number("Walls_crossed", "Walls crossed", book.Whole, func(r *reading) float64 { return r.walls }, total)
	if c.any(func(r *reading) bool { return r.floors > 0 }) {
		c.number("floors", "Floors crossed", book.Whole, func(r *reading) float64 { return float64(r.floors) }, nil)
	}
	if c.any(func(r *reading) bool { return r.source != nil && r.FrequencyMHz != r.source.model.now.FrequencyMHz }) {
		c.number("frequency", "Frequency (MHz)", book.Hundredths, func(r *reading) float64 { return r.FrequencyMHz }, nil)
	}
	c.addPattern()
	if c.any(func(r *reading) bool { return r.ReceiverGainDB() != 0 }) {
		c.number("gain", "Receiver gain (dB)", book.Hundredths, func(r *reading) float64 { return r.ReceiverGainDB() }, nil)
	}
}

func (c *columns) addLevels() {
	level := func(key, title string, of func(*reading) float64, formula func(*reading, string) string) {
		c.number(key, title, book.Hundredths, of, formula)
	}
	difference := func(simulated string) func(*reading, string) string {
		return func(_ *reading, line string) string {
			return c.letters["Measured"] + line + "-" + c.letters[simulated] + line
		}
	}
	level("Measured", "Measured (dBm)", func(r *reading) float64 { return r.LevelDBm }, nil)
	var before, after func(*reading, string) string
	suffix := ""
	if len(c.models) > 0 {
		before, after = c.levelFormula(atStart), c.levelFormula(asFitted)
		if c.isFitted() {
			suffix = " after"
			level("before", "Simulated before (dBm)", func(r *reading) float64 { return r.beforeDBm }, before)
			level("beyond", "Beyond multi-wall (dB)", func(r *reading) float64 { return r.beyondDB }, nil)
		}
	}
	level("Simulated", "Simulated"+suffix+" (dBm)", func(r *reading) float64 { return r.simulatedDBm }, after)
	level("Simulated_held_out", "Simulated held out (dBm)", func(r *reading) float64 { return r.heldOutDBm }, nil)
	level(errorBefore.name, "Error before (dB)", errorBefore.of, difference("before"))
	level(c.presentError().name, "Error"+suffix+" (dB)", c.presentError().of, difference("Simulated"))
	level(errorHeldOut.name, "Held-out error (dB)", errorHeldOut.of, difference("Simulated_held_out"))
	c.number("Model_agrees", "Below floor: model agrees", book.Whole, func(r *reading) float64 {
		switch {
		case !belowFloor(r):
			return math.NaN()
		case r.agrees():
			return 1
		}
		return 0
	}, func(_ *reading, line string) string {
		return "IF(" + c.letters["Simulated"] + line + "<=" + c.letters["Measured"] + line + ",1,0)"
	})
}

func (c *columns) addSource() {
	c.text("flags", "Flags", func(r *reading) string {
		var flags []string
		for i, set := range []bool{r.BelowFloor, r.outlier, r.leftOut, r.notFitted} {
			if set {
				flags = append(flags, [...]string{"below floor", "outlier", "left out", "not fitted"}[i])
			}
		}
		return strings.Join(flags, ", ")
	})
	c.text("time", "Time", func(r *reading) string {
		if r.Time.IsZero() {
			return ""
		}
		return r.Time.Format(time.DateTime)
	})
	c.text("file", "Source file", func(r *reading) string { return r.File })
	c.number("line", "Line", book.Whole, func(r *reading) float64 { return float64(r.Line) }, nil)
}
