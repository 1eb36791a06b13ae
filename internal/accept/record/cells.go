package record

import (
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/report/book"
)

// The columns of a cell's row. Those for the plan and an earlier test follow, where there is one.
const (
	countColumn = iota + 4
	levelColumn
	neededColumn
	uplinkColumn
	voiceColumn
	resultColumn
)

// The names of the limits, which the reader may edit on the first sheet.
const (
	uplinkName = "LeastUplink"
	voiceName  = "LeastVoice"
)

func levelName(band int) string { return fmt.Sprintf("LeastLevel_%d", band+1) }

// tallyAt holds the addresses that a grid's verdict is worked out from.
type tallyAt struct {
	results, counts string
	touching        string // a formula
	touches         int
}

func orBlank(value *float64) float64 {
	if value == nil {
		return math.NaN()
	}
	return *value
}

func (w *writer) layCells() {
	const pageShare, mostOnOnePage = 0.46, 30
	widths := []float64{7, 9, 9, 8, 12, 12, 10, 9, 8, 14}
	titles := append([]book.Cell{book.Words("Cell")}, book.Titles("x (m)", "y (m)", "Area (m²)", "Readings", "Level (dBm)", "Needed (dBm)", "Uplink (dBm)", "Voice (DAQ)", "Result")...)
	if w.Diagnosis != nil {
		widths, titles = append(widths, 12, 13), append(titles, book.Titles("Predicted (dBm)", "Measured - predicted")...)
	}
	if w.Previous != nil {
		widths, titles = append(widths, 11, 10), append(titles, book.Titles("Previous (dBm)", "Change (dB)")...)
	}
	w.cells = w.book.NewSheet("Cells", "Results by cell", widths...)
	w.cells.Hint("Type an uplink level or a voice quality into a shaded cell, and the verdicts follow. The maps do not.")
	rows := 0
	for i, f := range w.Floors {
		for _, g := range f.Grids() {
			if len(g.Results) == 0 {
				continue
			}
			w.cells.Heading(w.Title(f, g))
			if picture := w.maps[g]; picture != nil {
				w.cells.ShowPicture(picture, pageShare, "The measured grid. "+w.Title(f, g))
			}
			w.cells.Header(titles...)
			first := w.cells.Next()
			for _, c := range g.Results {
				w.cells.Add(slices.Concat(w.cellRow(c, f.BandIndex), w.comparisons(c, i, g.Grid))...)
			}
			w.tallies[g], rows = w.tally(g, first), rows+len(g.Results)
		}
	}
	w.cells.OnePage = len(w.maps) == 1 && rows <= mostOnOnePage
}

// here is the address of a column in the row that is being added.
func (w *writer) here(column int) string {
	return fmt.Sprintf("%s%d", book.Column(column), w.cells.Next())
}

func (w *writer) cellRow(c accept.CellResult, band int) []book.Cell {
	count, level := book.Count(c.Count), book.Number(orBlank(c.LevelDBm), book.Hundredths)
	if c.Count > 0 && c.LevelDBm == nil {
		level = book.Cell{Value: "not heard", Format: book.Hundredths}
	}
	if powers := w.list(c); powers != "" {
		count = count.By("COUNT(" + powers + ")")
		level = level.By(fmt.Sprintf(`IF(SUM(%s)>0,ROUND(10*LOG10(AVERAGE(%[1]s)),%d),"not heard")`, powers, accept.Decimals))
	}
	needed := book.Number(c.NeededDBm, book.Tenths)
	if c.NeededDBm == accept.NeededDBm(w.Layout.Site, w.Bands[band]) {
		needed = needed.By(levelName(band))
	}
	area := book.Number(c.AreaM2, book.Whole)
	if c.Borrowed {
		area.Value = nil
	}
	state := map[accept.State]proof.Verdict{accept.Passed: proof.Pass, accept.Failed: proof.Fail, accept.Unread: accept.Incomplete, accept.NoVoice: accept.Incomplete}
	return []book.Cell{
		book.Words(c.Label), book.Number(c.X, book.Hundredths), book.Number(c.Y, book.Hundredths), area, count, level, needed,
		book.Number(orBlank(c.UplinkDBm), book.Tenths).As(book.Editable), book.Number(orBlank(c.VoiceQuality), book.Tenths).As(book.Editable),
		book.Outcome(string(state[c.State])).By(w.resultFormula()),
	}
}

// resultFormula is the rule for one cell.
func (w *writer) resultFormula() string {
	count, level, needed, uplink, voice := w.here(countColumn), w.here(levelColumn), w.here(neededColumn), w.here(uplinkColumn), w.here(voiceColumn)
	leastUplink, open := needed, count+"=0"
	if w.Rules.UplinkDBm != nil {
		leastUplink = uplinkName
	}
	if w.Rules.VoiceRequired {
		open = fmt.Sprintf("OR(%s,NOT(ISNUMBER(%s)))", open, voice)
	}
	under := func(value, least string) string { return fmt.Sprintf("IF(ISNUMBER(%s),%[1]s<%s,FALSE)", value, least) }
	return fmt.Sprintf(`IF(OR(IF(ISNUMBER(%s),%[1]s<%s,%s>0),%s,%s),%q,IF(%s,%q,%q))`,
		level, needed, count, under(uplink, leastUplink), under(voice, voiceName), book.Fail, open, book.Incomplete, book.Pass)
}

// comparisons are a cell's columns for the plan and for the earlier test.
func (w *writer) comparisons(c accept.CellResult, floor int, g *accept.Grid) (cells []book.Cell) {
	beside := func(otherDBm *float64) {
		difference := book.Number(orBlank(c.LevelDBm)-orBlank(otherDBm), book.Tenths)
		cells = append(cells, book.Number(orBlank(otherDBm), book.Tenths), difference.By(w.here(levelColumn)+"-"+w.here(resultColumn+1+len(cells))))
	}
	if w.Diagnosis != nil {
		beside(c.PredictedDBm)
	}
	if w.Previous != nil {
		var earlierDBm *float64
		for _, earlier := range w.Previous.Floors[floor].Grids() {
			if at := slices.IndexFunc(earlier.Results, func(e accept.CellResult) bool { return e.Cell == c.Cell }); earlier.Grid == g && at >= 0 {
				earlierDBm = earlier.Results[at].LevelDBm
			}
		}
		beside(earlierDBm)
	}
	return cells
}

// tally gives each pair of cells that may not both fail a row of the workings.
func (w *writer) tally(g *accept.GridResult, firstRow int) tallyAt {
	t := tallyAt{results: w.cells.Down(resultColumn, firstRow, len(g.Results)), counts: w.cells.Down(countColumn, firstRow, len(g.Results))}
	first := w.workings.Next()
	for _, pair := range g.Touching {
		both := 0
		if g.Results[pair[0]].State == accept.Failed && g.Results[pair[1]].State == accept.Failed {
			both = 1
		}
		t.touches += both
		w.workings.Add(book.Count(both).By(fmt.Sprintf("IF(AND(%s=%[3]q,%[2]s=%[3]q),1,0)", w.cells.At(resultColumn, firstRow+pair[0]), w.cells.At(resultColumn, firstRow+pair[1]), book.Fail)))
	}
	if len(g.Touching) > 0 {
		t.touching = "SUM(" + w.workings.Down(0, first, len(g.Touching)) + ")"
	}
	return t
}
