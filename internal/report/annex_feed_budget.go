package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/internal/report/book"
)

// The columns of a budget's steps. Each band then has those of budgetColumnsPerBand.
const (
	budgetPortLossColumn = 4
	budgetCableColumn    = 6
	budgetLengthColumn   = 7
	budgetGainColumn     = 8
	budgetBandsColumn    = 9
	budgetColumnsPerBand = 3 // the run's loss, the level, the EIRP
)

// feedBudget is the sheet that follows the power from the source through every part, in live formulas.
type feedBudget struct {
	*book.Sheet
	*project.StoredFeed

	compositeRow, countedRow, connectorRow, firstStepRow int
	cableRows, stepRows                                  map[string]int
	levelsDBm                                            map[string][]float64 // by node, then band
}

func newFeedBudget(b *book.Book, name string, f *project.StoredFeed) *feedBudget {
	widths := append([]float64{30, 20, 10, 10, 11, 8, 13, 11, 9}, slices.Repeat([]float64{13}, budgetColumnsPerBand*len(f.Bands)+1)...)
	s := &feedBudget{Sheet: b.NewSheet(name, "Power budget: "+strings.ToLower(f.Whose()), widths...), StoredFeed: f}
	s.cableRows, s.stepRows, s.levelsDBm = map[string]int{}, map[string]int{}, map[string][]float64{}
	s.Landscape, s.Unprinted = true, true
	s.Hint("Shaded cells may be changed, and every level follows. Coverage does not: for that, score the changed network with wallfit feed --network.")
	s.addSource()
	s.addSteps()
	return s
}

// addByBand adds a row with a cell for each band, and returns its number.
func (s *feedBudget) addByBand(label string, cell func(column int, band feed.Band) book.Cell) int {
	cells := row(book.Words(label))
	for b, band := range s.Bands {
		cells = append(cells, cell(b+1, band))
	}
	s.Add(cells...)
	return s.Next() - 1
}

func (s *feedBudget) addSource() {
	input := func(label string, format book.Format, value func(feed.Band) float64) int {
		return s.addByBand(label, func(_ int, band feed.Band) book.Cell { return book.Number(value(band), format).As(book.Editable) })
	}
	s.Heading("The source and the losses")
	header := row(book.Words("Band"))
	for _, band := range s.Bands {
		header = append(header, book.Titles(band.Name)...)
	}
	s.Header(header...)
	s.compositeRow = input("Composite power (dBm)", book.Hundredths, func(b feed.Band) float64 { return b.CompositeDBm })
	carriers := input("Carriers", book.Whole, func(b feed.Band) float64 { return float64(b.Carriers) })
	s.countedRow = s.addByBand("Power per carrier (dBm)", func(c int, b feed.Band) book.Cell {
		return book.Number(b.CompositeDBm-b.CarrierShareDB(), book.Hundredths).By(fmt.Sprintf("%s-10*LOG10(%s)", local(c, s.compositeRow), local(c, carriers)))
	})
	if slices.ContainsFunc(s.Bands, func(b feed.Band) bool { return b.ResourceBlocks > 0 }) {
		perCarrier := s.countedRow
		blocks := input("LTE resource blocks", book.Whole, func(b feed.Band) float64 { return float64(b.ResourceBlocks) })
		boost := input("Reference boost (dB)", book.Hundredths, func(b feed.Band) float64 { return b.ReferenceBoostDB })
		s.countedRow = s.addByBand("LTE reference power, or else per carrier (dBm)", func(c int, b feed.Band) book.Cell {
			return book.Number(b.CompositeDBm-b.ShareDB(), book.Hundredths).By(fmt.Sprintf("%s-IF(%s>0,10*LOG10(%d*%[2]s)-%[4]s,0)",
				local(c, perCarrier), local(c, blocks), feed.SubcarriersPerBlock, local(c, boost)))
		})
	}
	s.connectorRow = input("Each connector (dB)", book.Hundredths, func(b feed.Band) float64 { return b.ConnectorDB })
	for _, node := range s.Network {
		if _, listed := s.cableRows[node.Cable]; !listed && node.Run != "" {
			s.cableRows[node.Cable] = input(node.Cable+" (dB per 100 m)", book.Hundredths, func(b feed.Band) float64 { return b.CableDBPer100M[node.Cable] })
		}
	}
}

func (s *feedBudget) addSteps() {
	s.Heading("From the source to each antenna")
	header := slices.Concat(row(book.Words("To"), book.Words("Part"), book.Words("From"), book.Words("Port")), book.Titles("Loss to that port (dB)"),
		row(book.Words("Run"), book.Words("Cable")), book.Titles("Length (m)", "Gain (dBi)"))
	for _, band := range s.Bands {
		header = append(header, book.Titles("Run loss, "+band.Name+" (dB)", "Level in, "+band.Name+" (dBm)", "EIRP, "+band.Name+" (dBm)")...)
	}
	s.Header(append(header, book.Titles("Power in, all carriers (W)")...)...)
	s.firstStepRow = s.Next()
	for _, node := range s.Network {
		s.stepRows[node.ID] = s.Next()
		cells := row(book.Words(node.ID), book.Words(node.Part), book.Words(node.From), book.Words(node.Port), book.Cell{}, book.Words(node.Run), book.Words(node.Cable), book.Cell{}, book.Cell{})
		if node.From != "" {
			cells[budgetPortLossColumn] = book.Number(node.PortLossDB, book.Hundredths).As(book.Editable)
		}
		if node.Run != "" {
			cells[budgetLengthColumn] = book.Number(node.LengthM, book.Tenths).As(book.Editable)
		}
		if a, isAntenna := s.Delivered(node.ID); isAntenna {
			cells[budgetGainColumn] = book.Number(a.GainDBi, book.Hundredths).As(book.Editable)
		}
		for b := range s.Bands {
			cells = append(cells, s.stepCells(node, b)...)
		}
		s.Add(append(cells, s.wattsCell(node))...)
	}
}

func levelColumn(band int) int { return budgetBandsColumn + budgetColumnsPerBand*band + 1 }

// stepCells returns a node's cells in one band.
func (s *feedBudget) stepCells(node feed.Node, b int) []book.Cell {
	band, r, column := s.Bands[b], s.stepRows[node.ID], levelColumn(b)
	var run, eirp book.Cell
	levelDBm, formula := band.CompositeDBm-band.ShareDB(), s.At(b+1, s.countedRow)
	if node.From != "" {
		levelDBm = s.levelsDBm[node.From][b] - node.PortLossDB - band.RunLossDB(node)
		formula = local(column, s.stepRows[node.From]) + "-" + local(budgetPortLossColumn, r)
	}
	if node.Run != "" {
		run = book.Number(band.RunLossDB(node), book.Hundredths).By(fmt.Sprintf("%s*%s/100+2*%s", local(budgetLengthColumn, r), s.At(b+1, s.cableRows[node.Cable]), s.At(b+1, s.connectorRow)))
		formula += "-" + local(column-1, r)
	}
	if a, isAntenna := s.Delivered(node.ID); isAntenna {
		eirp = book.Number(levelDBm+a.GainDBi, book.Hundredths).By(local(column, r) + "+" + local(budgetGainColumn, r)).As(book.Strong)
	}
	s.levelsDBm[node.ID] = append(s.levelsDBm[node.ID], levelDBm)
	return row(run, book.Number(levelDBm, book.Hundredths).By(formula), eirp)
}

// wattsCell gives the power that a part must be rated for.
func (s *feedBudget) wattsCell(node feed.Node) book.Cell {
	milliwatts, terms := 0.0, []string{}
	for b, band := range s.Bands {
		milliwatts += power.Milliwatts(s.levelsDBm[node.ID][b] + band.ShareDB())
		terms = append(terms, fmt.Sprintf("10^((%s+%s-%s)/10)", local(levelColumn(b), s.stepRows[node.ID]), s.At(b+1, s.compositeRow), s.At(b+1, s.countedRow)))
	}
	return book.Number(milliwatts/1000, book.Hundredths).By("(" + strings.Join(terms, "+") + ")/1000")
}

// level returns a cell, for another sheet, with the level at a node's input.
func (s *feedBudget) level(id string, band int) book.Cell {
	return book.Number(s.levelsDBm[id][band], book.Hundredths).By(s.At(levelColumn(band), s.stepRows[id]))
}

func (s *feedBudget) gainOf(id string) string { return s.At(budgetGainColumn, s.stepRows[id]) }

// metresOf returns the formula for the length of one cable. It names the cable by a cell, as SUMIF would take
// some names as patterns.
func (s *feedBudget) metresOf(cable string) string {
	first := s.firstStepRow + max(0, slices.IndexFunc(s.Network, func(node feed.Node) bool { return node.Cable == cable }))
	return fmt.Sprintf("SUMPRODUCT(--(%s=%s),%s)", s.Down(budgetCableColumn, s.firstStepRow, len(s.Network)), s.At(budgetCableColumn, first),
		s.Down(budgetLengthColumn, s.firstStepRow, len(s.Network)))
}
