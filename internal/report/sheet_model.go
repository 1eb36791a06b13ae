package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/report/book"
)

const startColumn, valueColumn = 1, 2

func (l *layout) modelSheet() *book.Sheet {
	if len(l.models) == 0 {
		return nil
	}
	l.modelCells, l.sourceCells = map[*model]*modelCells{}, map[*transmitter]*sourceCells{}
	sheet := l.book.NewSheet("Model", "Model", 29, 10, 10, 11, 12, 11, 34)
	sheet.Hint("Change a yellow cell, and the simulated levels, errors and charts follow. The intervals, held-out errors, plan and maps stay as they are, " +
		"so an edited model is unproven at best.")
	for _, m := range l.models {
		l.addModel(sheet, m)
	}
	for _, m := range l.models {
		if len(m.transmitters) > mostRowsPrinted {
			sheet.EndPrint()
		}
		l.addPowers(sheet, m)
		l.addMountings(sheet, m)
	}
	return sheet
}

func (l *layout) addModel(sheet *book.Sheet, m *model) {
	cells := &modelCells{}
	l.modelCells[m] = cells
	sheet.Gap()
	sheet.Fact("Model"+l.inBand(m), l.modelLine(m))
	if m.now.Refinement != nil {
		sheet.Note("The values below are those of the plain multi-wall fit, as other tools take them. What the chosen model adds to it is a column of the readings.")
	}
	if len(m.materials) > 0 {
		l.addWallLosses(sheet, m)
	}
	startTable(sheet, "Distance and floors"+l.inBand(m), "Constant")
	cells.lossAt1m = addValue(sheet, "Loss at 1 m, L0 (dB)", m.value(lossAt1mName, m.start.LossAt1mDB, m.now.LossAt1mDB), book.Editable)
	cells.exponent = addValue(sheet, "Exponent, n", m.value(exponentName, m.start.Exponent, m.now.Exponent), book.Editable)
	if len(l.site.Floors) > 1 {
		cells.floorLoss = addValue(sheet, "Loss per floor (dB)", m.value(floorLossName, m.start.FloorLossDB, m.now.FloorLossDB), book.Editable)
	}
	if m.start.FurtherFloorsDB != 0 || m.now.FurtherFloorsDB != 0 {
		cells.furtherFloors = addValue(sheet, "Added for further floors (dB)", m.value(furtherFloorsName, m.start.FurtherFloorsDB, m.now.FurtherFloorsDB), book.Editable)
	}
	if m.fit == nil {
		return
	}
	if others := m.otherValues(); len(others) > 0 {
		startTable(sheet, "Other constants of the chosen model, which no formula reads", "Constant")
		for _, value := range others {
			label := value.Name
			if value.Unit != "" {
				label += " (" + value.Unit + ")"
			}
			addValue(sheet, label, value, book.Plain)
		}
	}
	l.addComparison(sheet, m)
}

func (s *study) modelLine(m *model) string {
	switch {
	case m.fit == nil:
		return "multiwall, with its starting values: not fitted"
	case m.fit.CarriedFromMHz != 0:
		return fmt.Sprintf("%s, carried from %g MHz: this band was not walked", m.fit.Model, m.fit.CarriedFromMHz)
	case s.basis == separateWalk:
		return m.fit.Model + ", fitted earlier and not refitted to this walk"
	}
	return m.fit.Model + ", fitted to this survey"
}

func startTable(sheet *book.Sheet, heading, what string) {
	sheet.Heading(heading)
	sheet.Header(append(row(book.Words(what), book.Titles("Start", "Value", "95% low", "95% high", "Paths behind it")...), book.Words("Note"))...)
}

// addValue returns the addresses of the value's start and of the value itself.
func addValue(sheet *book.Sheet, label string, v calibrate.Value, look book.Look) pair {
	cells := pair{atStart: sheet.At(startColumn, sheet.Next()), asFitted: sheet.At(valueColumn, sheet.Next())}
	paths := book.Count(v.Paths)
	if !known(v.Low) {
		paths.Value = nil
	}
	sheet.Add(book.Words(label), book.Number(v.Start, book.Hundredths), book.Number(v.Value, book.Hundredths).As(look),
		book.Number(v.Low, book.Hundredths), book.Number(v.High, book.Hundredths), paths, book.Words(v.Note))
	return cells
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
func (l *layout) materialLoss(m *model, name string) calibrate.Value {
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

func (l *layout) addWallLosses(sheet *book.Sheet, m *model) {
	c, heading, look := l.modelCells[m], "Loss per wall (dB)", book.Editable
	if !m.lossPerMaterial() {
		startTable(sheet, "Loss per wall in the chosen model (dB)"+l.inBand(m), "Material")
		for _, name := range m.materials {
			c.wallLoss = append(c.wallLoss, addValue(sheet, name, given(m.start.WallLossDB[name], m.now.WallLossDB[name], "this model does not tell materials apart"), look))
		}
		heading, look = "Loss per wall in the multi-wall model, which was not chosen (dB)", book.Plain
	}
	startTable(sheet, heading+l.inBand(m), "Material")
	down := func(column int) string { return sheet.Down(column, sheet.Next(), len(m.materials)) }
	c.wallNames, c.wallsBefore.Range, c.wallsNow.Range = book.Labels{Range: down(0), Values: m.materials}, down(startColumn), down(valueColumn)
	for _, name := range m.materials {
		loss := l.materialLoss(m, name)
		if m.lossPerMaterial() {
			loss.Value = m.now.WallLossDB[name] // the same, unless model.json was edited
		}
		cells := addValue(sheet, name, loss, look)
		c.wallsBefore.Values, c.wallsNow.Values = append(c.wallsBefore.Values, loss.Start), append(c.wallsNow.Values, loss.Value)
		if m.lossPerMaterial() {
			c.wallLoss = append(c.wallLoss, cells)
		}
	}
}

func (l *layout) addPowers(sheet *book.Sheet, m *model) {
	if len(m.transmitters) == 0 {
		return
	}
	startTable(sheet, "EIRP (dBm)"+l.inBand(m), "Transmitter")
	for _, tx := range m.transmitters {
		l.sourceCells[tx] = &sourceCells{eirp: addValue(sheet, tx.ID, tx.eirp, book.Editable)}
	}
}

func (l *layout) addComparison(sheet *book.Sheet, m *model) {
	how := "estimated from held-out places, as the transmitters were too few to hold out"
	switch {
	case m.fit.CarriedFromMHz != 0:
		how = "estimated, and wider than in the band that was walked"
	case m.fit.NewTransmitterMeasured:
		how = "found by holding out whole transmitters"
	}
	sheet.Gap()
	sheet.Fact("Error for a new antenna", fmt.Sprintf("Where no transmitter stood, expect an RMSE of %.1f dB (%s).", m.fit.NewTransmitterRMSEDB, how))
	if m.fit.CarriedFromMHz != 0 {
		return
	}
	sheet.Heading("Models compared, on the survey that was fitted" + l.inBand(m))
	sheet.Header(book.Words("Model"), book.Titles("RMSE at held-out places (dB)")[0].Over(2), book.Titles("For held-out transmitters (dB)")[0].Over(2), book.Words("").Over(book.Rest))
	for _, tried := range m.fit.Compared {
		look, note := book.Plain, ""
		if tried.Model == m.fit.Model {
			look, note = book.Strong, "chosen"
		}
		sheet.Add(book.Words(tried.Model).As(look), book.Number(tried.HeldOutRMSEDB, book.Hundredths).As(look).Over(2),
			book.Number(cmp.Or(tried.NewTransmitterRMSEDB, math.NaN()), book.Hundredths).As(look).Over(2), book.Words(note).As(look).Over(book.Rest))
	}
}
