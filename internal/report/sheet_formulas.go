package report

import (
	"fmt"
	"strings"

	"github.com/wallfit/wallfit/internal/report/book"
)

// stage picks one of the two columns of constants on the Model sheet.
type stage int

const (
	atStart stage = iota
	asFitted
)

// pair is the addresses of a constant, by stage.
type pair [2]string

// modelCells are where one band's constants stand on the Model sheet.
type modelCells struct {
	lossAt1m, exponent, floorLoss, furtherFloors pair
	wallLoss                                     []pair // as model.materials

	wallNames             book.Labels
	wallsBefore, wallsNow book.Numbers
}

// sourceCells are where a transmitter's constants stand. Those that it does not have are empty.
type sourceCells struct {
	eirp                        pair
	x, y, height, azimuth, tilt string
}

// levelFormula is reading.multiWallDBm as a formula over the Model sheet.
func (c *columns) levelFormula(at stage) func(*reading, string) string {
	// A formula may have 8,192 characters, so with very many materials a row names only those that it crosses.
	everyMaterial := len(c.materials()) <= 100
	materialLetters := make([]string, len(c.materials()))
	for i := range materialLetters {
		materialLetters[i] = c.letters[materialKey(i)]
	}
	return func(r *reading, line string) string {
		m, cells := r.source.model, c.modelCells[r.source.model]
		var f strings.Builder
		f.WriteString(c.sourceCells[r.source].eirp[at])
		for _, key := range []string{"pattern", "gain"} {
			if letter, has := c.letters[key]; has {
				f.WriteString("+" + letter + line)
			}
		}
		f.WriteString("-" + cells.lossAt1m[at] + "-10*" + cells.exponent[at] + "*LOG10(MAX(" + c.letters["Distances"] + line + ",1))")
		if letter, has := c.letters["frequency"]; has {
			f.WriteString("-20*LOG10(" + letter + line + "/" + plain(m.now.FrequencyMHz) + ")")
		}
		for i, letter := range materialLetters {
			if everyMaterial || r.wallsOf(i) > 0 {
				f.WriteString("-" + letter + line + "*" + cells.wallLoss[i][at])
			}
		}
		if letter, has := c.letters["floors"]; has {
			f.WriteString(floorsFormula(letter+line, cells, at, [...]bool{m.start.EqualFloors, m.now.EqualFloors}[at]))
		}
		if letter, has := c.letters["beyond"]; has && at == asFitted {
			f.WriteString("+" + letter + line)
		}
		return f.String()
	}
}

// floorsFormula takes away pathloss.Model.FloorsLossDB.
func floorsFormula(floors string, cells *modelCells, at stage, equalFloors bool) string {
	if equalFloors {
		return "-" + floors + "*" + cells.floorLoss[at]
	}
	slabs := fmt.Sprintf("%[1]s^((%[1]s+2)/(%[1]s+1)-0.46)", floors)
	formula := "-" + cells.floorLoss[at] + "*" + slabs
	if cells.furtherFloors[at] != "" {
		formula += "-" + cells.furtherFloors[at] + "*IF(" + floors + ">1," + slabs + "-1,0)"
	}
	return formula
}

// distanceFormula follows the transmitter's height, where that counts.
func (c *columns) distanceFormula(r *reading, line string) string {
	if r.source == nil || r.source.Z == nil || r.heightM == nil {
		return ""
	}
	at := c.sourceCells[r.source]
	return fmt.Sprintf("SQRT((%s-%s)^2+(%s-%s)^2+(%s)^2)", c.letters["x"]+line, at.x, c.letters["y"]+line, at.y, c.riseFormula(r, line))
}

// riseFormula is how far a reading lies above its transmitter.
func (c *columns) riseFormula(r *reading, line string) string {
	formula := "0"
	switch {
	case r.source.Z != nil && r.Z != nil:
		formula = c.letters["z"] + line + "-" + c.sourceCells[r.source].height
	case r.source.Z != nil && r.heightM != nil:
		formula = plain(*r.heightM) + "-" + c.sourceCells[r.source].height
	}
	if r.storeysM != 0 {
		formula += "+(" + plain(r.storeysM) + ")"
	}
	return formula
}
