// Package pathtable reads the tables that people publish: a distance, a count for each kind of wall, and a level
// or a path loss.
package pathtable

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
)

// Table is the rows that can be fitted.
type Table struct {
	Paths []calibrate.Path
	// HoldsLosses is set if the file gives path losses. The levels are then those of an EIRP of 0 dBm.
	HoldsLosses bool
	Notes       []string // on the columns and rows that were left out
}

const (
	mostRowsNamed = 20
	farM          = 300 // beyond most paths in any building
)

var (
	floorsCrossed = table.Column{Name: "floors", Unit: table.Plain, Synonyms: []string{"num floors", "num floor", "floors crossed", "n floors", "floor count"}}
	// These can hold small whole numbers and still count no walls.
	notWalls = []table.Column{table.Point, table.Tx.Optional(), table.X.Optional(), table.Y.Optional(), table.Z, table.Floor}
)

// Read reads a table of paths.
func Read(path string, options table.Options) (*Table, error) {
	t, err := table.Read(path, append([]table.Column{table.Distance, table.PathLoss.Optional(), table.Level.Optional(), table.BelowFloor, floorsCrossed}, notWalls...), options)
	if err != nil {
		return nil, err
	}
	result := &Table{HoldsLosses: t.Has(table.PathLoss.Name), Notes: t.Notes}
	if !result.HoldsLosses && !t.Has(table.Level.Name) {
		return nil, t.Fault("no column holds a level or a path loss", "name it with --column level_dbm=HEADER or --column path_loss_db=HEADER")
	}
	materials, err := result.findCounts(t)
	if err != nil {
		return nil, err
	}
	unread, incomplete := 0, 0
	for _, row := range t.Rows {
		p, measured, err := result.levelOf(row)
		if err != nil {
			return nil, err
		}
		if !measured {
			unread++
			continue
		}
		p.File, p.Line = path, row.Line
		if lacking, err := readCounts(t, row, materials, &p); err != nil {
			return nil, err
		} else if lacking != "" {
			incomplete++
			if incomplete <= mostRowsNamed {
				result.notef("%s: %s is empty, so the row is left out", fault.Where(path, row.Line), lacking)
			}
			continue
		}
		result.Paths = append(result.Paths, p)
	}
	if incomplete > mostRowsNamed {
		result.notef("%s: %d more rows are left out for an empty cell", path, incomplete-mostRowsNamed)
	}
	if unread > 0 {
		result.notef("%s: %d rows have no reading; they are taken as missing, not as below the noise floor", path, unread)
	}
	return result, result.checkColumns(t)
}

func (r *Table) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// checkColumns catches a fault of a whole column, which no one row would show.
func (r *Table) checkColumns(t *table.Table) error {
	far, gains := 0, 0
	for _, p := range r.Paths {
		if p.DistanceM > farM {
			far++
		}
		if r.HoldsLosses && p.LevelDBm > 0 {
			gains++
		}
	}
	if 2*gains > len(r.Paths) {
		header := t.HeaderOf(table.PathLoss.Name)
		return t.Fault(fmt.Sprintf("most of %q is negative, as a path gain or a level is", header),
			fmt.Sprintf("change its sign, or give --column %q with --eirp (0 for a gain)", table.Level.Name+"="+header))
	}
	if 2*far > len(r.Paths) {
		r.notef("%s: most distances are over %d m; if they are not in metres, give --length-unit", t.File, farM)
	}
	return nil
}

func (r *Table) levelOf(row table.Row) (p calibrate.Path, measured bool, err error) {
	if p.BelowFloor, err = row.Flag(table.BelowFloor.Name); err != nil {
		return p, false, err
	}
	if r.HoldsLosses {
		lossDB, mark, err := row.Loss(table.PathLoss.Name)
		p.LevelDBm, p.BelowFloor = -lossDB, p.BelowFloor || mark == table.Below
		return p, mark != table.Missing, err
	}
	levelDBm, mark, err := row.Level(table.Level.Name)
	p.LevelDBm, p.BelowFloor = levelDBm, p.BelowFloor || mark == table.Below
	return p, mark != table.Missing, err
}

// readCounts fills in a path, or returns the header of a cell that is empty.
func readCounts(t *table.Table, row table.Row, counts []count, p *calibrate.Path) (lacking string, err error) {
	number := func(column string) (value float64) {
		if row.Blank(column) {
			lacking = t.HeaderOf(column)
		} else if err == nil {
			value, err = row.Number(column)
		}
		return value
	}
	p.DistanceM, p.Walls = number(table.Distance.Name), map[string]float64{}
	if t.Has(floorsCrossed.Name) {
		p.Floors = int(min(max(math.Round(number(floorsCrossed.Name)), -1), 1e6))
	}
	for _, c := range counts {
		if !c.emptyIsZero || row.Text(c.column) != "" {
			p.Walls[c.material] += number(c.column)
		}
	}
	return lacking, err
}

// Fit fits the table. Its notes come first among the warnings.
func (r *Table) Fit(ctx context.Context, frequencyMHz, eirpDBm float64, options calibrate.Options) (*calibrate.Result, error) {
	paths := slices.Clone(r.Paths)
	if r.HoldsLosses {
		for i := range paths {
			paths[i].LevelDBm += eirpDBm
		}
	}
	result, err := calibrate.FitPaths(ctx, frequencyMHz, eirpDBm, paths, options)
	if few, ok := errors.AsType[calibrate.TooFewError](err); ok {
		few.Warnings = slices.Concat(r.Notes, few.Warnings)
		return nil, few
	} else if err != nil {
		return nil, err
	}
	result.Warnings = slices.Concat(r.Notes, result.Warnings, []string{"a table has no positions, so runs of consecutive rows are held out; neighbours in other runs can make that error look small"})
	return result, nil
}
