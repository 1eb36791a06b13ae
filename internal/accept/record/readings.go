package record

import (
	"fmt"
	"time"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/internal/report/book"
	"github.com/wallfit/wallfit/surveys"
)

const (
	powerColumn = 8
	// mostListed keeps the record of a very dense walk quick to write and to open.
	mostListed = 50_000
)

// listedReading is a reading under a cell that it counts in.
type listedReading struct {
	*surveys.Reading
	cell string
	row  int
}

func (w *writer) startReadings() {
	w.readings = w.book.NewSheet("Readings", "Readings", 20, 11, 9, 9, 10, 9, 9, 9, 13, 22, 26)
	w.readings.Unprinted = true
	w.readings.Note("A cell's level is the mean of its readings' power, without the antenna's gain and the cable's loss. A reading below the noise floor adds no power.")
	if len(w.Test.Readings) > mostListed {
		w.readings.Note(fmt.Sprintf("Only the first %d readings are listed. The levels of the other cells are values, not formulas.", mostListed))
	}
	titles := append([]book.Cell{book.Words("Cell")}, book.Titles("Frequency (MHz)", "x (m)", "y (m)", "Level (dBm)", "Below the floor", "Gain (dBi)", "Loss (dB)", "Power (mW)")...)
	w.readings.Header(append(titles, book.Words("Time"), book.Words("Source"))...)
}

// list adds a cell's readings, and returns the address of their powers, or "" if none is listed.
func (w *writer) list(c accept.CellResult) string {
	if c.Count == 0 || len(w.listed)+c.Count > mostListed {
		return ""
	}
	first := w.readings.Next() + len(w.listed)
	for _, r := range c.Readings {
		if accept.HasLevel(r) {
			w.listed = append(w.listed, listedReading{r, c.Name, w.readings.Next() + len(w.listed)})
		}
	}
	return w.readings.Down(powerColumn, first, c.Count)
}

func (w *writer) readingRow(i int) []book.Cell {
	r := w.listed[i]
	below, powerMW, when, frequency := "no", power.Milliwatts(accept.IsotropicDBm(r.Reading)), "", book.Cell{Format: book.Hundredths}
	if r.BelowFloor {
		below, powerMW = "yes", 0
	}
	if !r.Time.IsZero() {
		when = r.Time.Format(time.DateTime)
	}
	if r.FrequencyMHz != 0 {
		frequency.Value = r.FrequencyMHz
	}
	return []book.Cell{
		book.Words(r.cell), frequency, book.Number(r.X, book.Hundredths), book.Number(r.Y, book.Hundredths), book.Number(r.LevelDBm, book.Hundredths),
		{Value: below, Format: book.Whole}, book.Number(r.AntennaGainDBi, book.Tenths), book.Number(r.CableLossDB, book.Tenths),
		book.Number(powerMW, book.General).By(fmt.Sprintf(`IF(F%d="yes",0,10^((E%[1]d-G%[1]d+H%[1]d)/10))`, r.row)),
		book.Words(when), book.Words(fault.Where(r.File, r.Line)),
	}
}
