package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/report/book"
)

// constantCells are the addresses of one model's constants on the Model sheet.
type constantCells struct {
	lossAt1m, exponent, floorLoss string
	equalFloors                   bool
	wallLoss                      []string // as model.materials
	eirp                          []string // as model.transmitters
}

type modelCells struct {
	start, now            constantCells
	frequencyLoss         []string // as model.transmitters; empty on the model's own frequency
	wallNames             book.Labels
	wallsBefore, wallsNow book.Numbers
}

// multiWallDBm is the level that the workbook's formula gives, before anything beyond multi-wall.
func (m *model) multiWallDBm(constants *pathloss.Model, eirpDBm float64, r *reading) float64 {
	lossDB := constants.LossAt1mDB + 10*constants.Exponent*math.Log10(max(r.distanceM, 1)) + constants.FloorsLossDB(r.floors)
	for _, material := range r.crossed {
		lossDB += constants.WallLossDB[m.materials[material]]
	}
	return eirpDBm + r.ReceiverGainDB() - lossDB - m.transmitters[r.transmitter].frequencyLossDB
}

const startColumn, valueColumn = 1, 2

func (l *layout) modelSheet() *book.Sheet {
	if l.model == nil {
		return nil
	}
	m := l.model
	sheet := l.book.NewSheet("Model", "Model", 32, 11, 11, 12, 12, 12, 46)
	sheet.Gap()
	sheet.Fact("Model", l.modelLine())
	if m.now.Refinement != nil {
		sheet.Note("The values below are those of the plain multi-wall fit, as other tools take them. What the chosen model adds to it is a column of the readings.")
	}
	sheet.Hint("Change a yellow cell, and the simulated levels, errors, charts and verdict follow. The intervals, held-out errors, plan and maps stay as they are.")
	l.cells.start.equalFloors, l.cells.now.equalFloors = m.start.EqualFloors, m.now.EqualFloors
	if len(m.materials) > 0 {
		l.addWallLosses(sheet)
	}

	l.startTable(sheet, "Distance and floors", "Constant")
	l.cells.start.lossAt1m, l.cells.now.lossAt1m = l.addValue(sheet, "Loss at 1 m, L0 (dB)", m.value(lossAt1mName, m.start.LossAt1mDB, m.now.LossAt1mDB), book.Editable)
	l.cells.start.exponent, l.cells.now.exponent = l.addValue(sheet, "Exponent, n", m.value(exponentName, m.start.Exponent, m.now.Exponent), book.Editable)
	if len(l.site.Floors) > 1 {
		l.cells.start.floorLoss, l.cells.now.floorLoss = l.addValue(sheet, "Loss per floor (dB)", m.value(floorLossName, m.start.FloorLossDB, m.now.FloorLossDB), book.Editable)
	}
	l.addTransmitters(sheet)
	if m.fit == nil {
		return sheet
	}
	if others := m.otherValues(); len(others) > 0 {
		l.startTable(sheet, "Other constants of the chosen model, which no formula reads", "Constant")
		for _, value := range others {
			label := value.Name
			if value.Unit != "" {
				label += " (" + value.Unit + ")"
			}
			l.addValue(sheet, label, value, book.Plain)
		}
	}
	l.addComparison(sheet)
	return sheet
}

func (l *layout) startTable(sheet *book.Sheet, heading, what string) {
	sheet.Heading(heading)
	sheet.Header(append(row(book.Words(what), book.Titles("Start", "Value", "95% low", "95% high", "Paths behind it")...), book.Words("Note"))...)
}

// addValue returns the addresses of the value's start and of the value itself.
func (l *layout) addValue(sheet *book.Sheet, label string, v calibrate.Value, look book.Look) (start, now string) {
	start, now = sheet.At(startColumn, sheet.Next()), sheet.At(valueColumn, sheet.Next())
	paths := book.Count(v.Paths)
	if !known(v.Low) {
		paths.Value = nil
	}
	sheet.Add(book.Words(label), book.Number(v.Start, book.Hundredths), book.Number(v.Value, book.Hundredths).As(look),
		book.Number(v.Low, book.Hundredths), book.Number(v.High, book.Hundredths), paths, book.Words(v.Note))
	return start, now
}

// given is a value that no fit produced, and that so has no interval.
func given(start, value float64, note string) calibrate.Value {
	return calibrate.Value{Start: start, Value: value, Low: math.NaN(), High: math.NaN(), Note: note}
}

// value returns a constant as the formulas need it, with whatever the fit says of it.
func (m *model) value(name string, start, now float64) calibrate.Value {
	v, found := m.fitted(name)
	if !found {
		return given(start, now, "not fitted")
	}
	v.Start, v.Value = start, now
	return v
}

// materialLoss returns the multi-wall loss of a material, which is given whatever model was chosen.
func (l *layout) materialLoss(name string) calibrate.Value {
	m := l.model
	start := m.start.WallLossDB[name]
	if m.fit != nil {
		if at := slices.IndexFunc(m.fit.Materials, func(f calibrate.Material) bool { return f.Name == name }); at >= 0 {
			f := m.fit.Materials[at]
			return calibrate.Value{Start: start, Value: f.LossDB, Low: f.LowDB, High: f.HighDB, Paths: f.Paths, Note: f.Note}
		}
	}
	if prior, known := pathloss.MaterialPrior(l.site, name); known {
		return given(start, start, "not fitted; from "+prior.Source)
	}
	return given(start, start, "not fitted; a generic loss")
}

func (l *layout) addWallLosses(sheet *book.Sheet) {
	m, c := l.model, &l.cells
	heading, look := "Loss per wall (dB)", book.Editable
	if !m.lossPerMaterial() {
		l.startTable(sheet, "Loss per wall in the chosen model (dB)", "Material")
		for _, name := range m.materials {
			start, now := l.addValue(sheet, name, given(m.start.WallLossDB[name], m.now.WallLossDB[name], "this model does not tell materials apart"), look)
			c.start.wallLoss, c.now.wallLoss = append(c.start.wallLoss, start), append(c.now.wallLoss, now)
		}
		heading, look = "Loss per wall in the multi-wall model, which was not chosen (dB)", book.Plain
	}
	l.startTable(sheet, heading, "Material")
	down := func(column int) string { return sheet.Down(column, sheet.Next(), len(m.materials)) }
	c.wallNames, c.wallsBefore.Range, c.wallsNow.Range = book.Labels{Range: down(0), Values: m.materials}, down(startColumn), down(valueColumn)
	for _, name := range m.materials {
		loss := l.materialLoss(name)
		if m.lossPerMaterial() {
			loss.Value = m.now.WallLossDB[name] // the same, unless model.json was edited
		}
		start, now := l.addValue(sheet, name, loss, look)
		c.wallsBefore.Values, c.wallsNow.Values = append(c.wallsBefore.Values, loss.Start), append(c.wallsNow.Values, loss.Value)
		if m.lossPerMaterial() {
			c.start.wallLoss, c.now.wallLoss = append(c.start.wallLoss, start), append(c.now.wallLoss, now)
		}
	}
}

func (l *layout) addTransmitters(sheet *book.Sheet) {
	transmitters, c := l.model.transmitters, &l.cells
	if len(transmitters) == 0 {
		return
	}
	l.startTable(sheet, "EIRP (dBm)", "Transmitter")
	for _, tx := range transmitters {
		start, now := l.addValue(sheet, tx.ID, tx.eirp, book.Editable)
		c.start.eirp, c.now.eirp = append(c.start.eirp, start), append(c.now.eirp, now)
	}
	c.frequencyLoss = make([]string, len(transmitters))
	if !slices.ContainsFunc(transmitters, func(tx transmitter) bool { return tx.frequencyLossDB != 0 }) {
		return
	}
	modelMHz := plain(l.model.now.FrequencyMHz)
	sheet.Heading("Free-space loss beyond that at " + modelMHz + " MHz")
	sheet.Header(row(book.Words("Transmitter"), book.Titles("f (MHz)", "Loss (dB)")...)...)
	for i, tx := range transmitters {
		c.frequencyLoss[i] = sheet.At(2, sheet.Next())
		sheet.Add(book.Words(tx.ID), book.Number(tx.FrequencyMHz, book.Hundredths),
			book.Number(tx.frequencyLossDB, book.Hundredths).By(fmt.Sprintf("20*LOG10(%s/%s)", local(1, sheet.Next()), modelMHz)))
	}
}

func (l *layout) addComparison(sheet *book.Sheet) {
	fit := l.model.fit
	sheet.Heading("Models compared, on the survey that was fitted")
	sheet.Note(l.newTransmitterLine())
	sheet.Header(book.Words("Model"), book.Titles("Held-out RMSE (dB)")[0].Over(2), book.Words("").Over(book.Rest))
	for _, tried := range fit.Compared {
		look, note := book.Plain, ""
		if tried.Model == fit.Model {
			look, note = book.Strong, "chosen"
		}
		sheet.Add(book.Words(tried.Model).As(look), book.Number(tried.HeldOutRMSEDB, book.Hundredths).As(look).Over(2), book.Words(note).As(look).Over(book.Rest))
	}
}

func (s *study) newTransmitterLine() string {
	how := "estimated from held-out places, as the transmitters were too few to hold out"
	if s.model.fit.NewTransmitterMeasured {
		how = "found by holding out whole transmitters"
	}
	return fmt.Sprintf("For an antenna where no transmitter stood, expect an RMSE of %.1f dB (%s).", s.model.fit.NewTransmitterRMSEDB, how)
}
