// Package importer turns the tables and analyser traces that users already have into readings.
package importer

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// Options fill in what a table does not say.
type Options struct {
	Table         table.Options // its Columns may also map a transmitter's id to its column in a wide table
	Tx            string
	Floor         string
	NoiseFloorDBm *float64 // the level of marks such as "no signal"; levels at or under it are below the floor
}

// Result is what a table holds.
type Result struct {
	Readings []surveys.Reading
	Columns  []string // what was read from where, such as `A1 from "rssi_1"`
	Unused   []string // headers
	Left     []string // each row or cell that was left out, with its file and line
	Notes    []string
}

// reader gathers the readings of one table.
type reader struct {
	Result
	site            *site.Site
	options         Options
	table           *table.Table
	txNames, floors *table.Names
	replaced        map[string]bool
	positive        int // levels above 0 dBm
}

// Read returns the readings in a table of one row per reading, a table of one column per transmitter, or a list of
// positions and trace files. It writes nothing.
func Read(path string, s *site.Site, options Options) (*Result, error) {
	r := &reader{site: s, options: options, replaced: map[string]bool{}}
	var ids, floors []string
	for _, tx := range s.Transmitters {
		ids = append(ids, tx.ID)
	}
	for i := range s.Floors {
		floors = append(floors, s.Floors[i].Name)
	}
	r.txNames, r.floors = table.NewNames(ids), table.NewNames(floors)
	if err := r.read(path); err != nil {
		return nil, err
	}
	r.Readings = slices.DeleteFunc(r.Readings, func(reading surveys.Reading) bool { return r.replaced[reading.ID] })
	if r.positive > len(r.Readings)/2 {
		return nil, r.table.Fault("most levels are above 0, so they are not received levels in dBm", "give them their minus signs, or name their unit in the header, as in level (dBuV)")
	}
	if len(r.Readings) == 0 {
		cause := "has no readings"
		if len(r.Left) > 0 {
			cause += fmt.Sprintf(" (%s)", r.Left[0])
		}
		return nil, fault.At(path, 0, cause, "check that it is the right table")
	}
	r.describe()
	return &r.Result, nil
}

// read tries the layouts in turn. A table that is none of them gets the error of the commonest.
func (r *reader) read(path string) error {
	options, txHeaders := r.splitMapping()
	long, longErr := table.Read(path, surveyColumns(table.Level), options)
	if longErr == nil && len(txHeaders) == 0 && (long.Has("tx") || r.options.Tx != "" || len(options.Columns) > 0 && !r.looksWide(long)) {
		return r.readLong(long)
	}
	if other, err := table.Read(path, surveyColumns(traceColumn), options); err == nil && longErr != nil {
		return r.readTraces(other)
	}
	if wide, err := table.Read(path, surveyColumns(), options); err == nil && !wide.Has("tx") && (len(txHeaders) > 0 || r.looksWide(wide)) {
		return r.readWide(wide, txHeaders)
	}
	if longErr == nil {
		return r.readLong(long)
	}
	if trace, err := readTrace(path); err == nil && trace.isSweep() {
		return fault.At(path, 0, "is an analyser's trace, which does not say where it was taken",
			"import a table with the columns file, x and y, and a row for each trace")
	}
	return longErr
}

// surveyColumns are a survey's, with the given source of levels, and no need to name the transmitter.
func surveyColumns(levels ...table.Column) []table.Column {
	for _, column := range surveyfile.Columns {
		switch column.Name {
		case table.Level.Name:
		case table.Tx.Name:
			levels = append(levels, column.Optional())
		default:
			levels = append(levels, column)
		}
	}
	return levels
}

// splitMapping takes the transmitters' columns out of those that the user mapped.
func (r *reader) splitMapping() (options table.Options, txHeaders map[string]string) {
	options, txHeaders = r.options.Table, map[string]string{}
	options.Columns = map[string]string{}
	for name, header := range r.options.Table.Columns {
		isColumn := slices.ContainsFunc(surveyfile.Columns, func(c table.Column) bool { return c.Name == name })
		if id, known := r.txNames.Find(name); known && !isColumn {
			txHeaders[id] = header
		} else {
			options.Columns[name] = header
		}
	}
	return options, txHeaders
}

func (r *reader) readLong(t *table.Table) error {
	r.table, r.Readings = t, make([]surveys.Reading, 0, len(t.Rows))
	if !t.Has("tx") && r.options.Tx == "" {
		if len(r.site.Transmitters) != 1 {
			return t.Fault(`has no column "tx" to say which transmitter each level is from`, "add one, map it with --column tx=HEADER, or give --tx ID")
		}
		r.options.Tx = r.site.Transmitters[0].ID
	}
	if !t.Has("tx") {
		r.Columns = append(r.Columns, "tx is "+r.options.Tx)
	}
	for _, row := range t.Rows {
		if err := r.takeCell(row, table.Level.Name, ""); err != nil {
			return err
		}
	}
	return nil
}

// takeCell takes the reading in one cell. In a wide table, tx is the column's transmitter.
func (r *reader) takeCell(row table.Row, column, tx string) error {
	record, leftOut, err := surveyfile.Parse(r.table, row, column)
	if err != nil && row.Unheard(column) {
		if r.options.NoiseFloorDBm == nil {
			return row.Fault(fmt.Sprintf("%s is %q, which does not say where the floor was", column, row.Text(column)), "give the analyser's floor with --noise-floor=-110")
		}
		record, err = surveyfile.ParseContext(r.table, row)
		record.LevelDBm, leftOut = *r.options.NoiseFloorDBm, surveyfile.Unplaced(row)
	}
	switch {
	case err != nil:
		return err
	case leftOut != "":
		r.leave(row, tx, leftOut)
		return nil
	case record.Replaces != "":
		r.replaced[record.Replaces] = true
	}
	if record.Withdrawal {
		return nil
	}
	record.Tx = cmp.Or(tx, record.Tx)
	return r.take(row, record)
}

func (r *reader) leave(row table.Row, tx, cause string) {
	if tx != "" {
		cause = "for " + tx + ", " + cause
	}
	r.Left = append(r.Left, fault.Where(filepath.Base(r.table.File), row.Line)+": "+cause)
}

func (r *reader) take(row table.Row, record surveyfile.Record) error {
	record.Tx, record.Floor = cmp.Or(record.Tx, r.options.Tx), cmp.Or(record.Floor, r.options.Floor)
	if record.LevelDBm > 0 {
		r.positive++
	}
	if cause := record.Impossible(); cause != "" {
		r.leave(row, record.Tx, cause)
		return nil
	}
	tx, err := r.transmitter(row, record.Tx)
	if err != nil {
		return err
	}
	floor, known := r.floors.Find(record.Floor)
	if !known && floor != "" {
		_, err := r.site.FloorIndex(floor)
		return row.Fault(err.Error(), "")
	}
	place := site.Place{X: tidy(record.X), Y: tidy(record.Y), Floor: floor}
	if record.Z != nil {
		place.Z = new(tidy(*record.Z))
	}
	floorDBm := r.options.NoiseFloorDBm
	r.Readings = append(r.Readings, surveys.Reading{ID: record.ID, Point: record.Point, Tx: tx, Place: place,
		LevelDBm: tidy(record.LevelDBm), BelowFloor: record.BelowFloor || floorDBm != nil && record.LevelDBm <= *floorDBm,
		AntennaGainDBi: record.AntennaGainDBi, CableLossDB: record.CableLossDB, Time: record.Time, Samples: record.Samples,
		SpreadDB: record.SpreadDB, Instrument: record.Instrument, Settings: record.Settings, Simulated: record.Simulated,
		FrequencyMHz: record.FrequencyMHz, File: filepath.Base(r.table.File), Line: row.Line})
	return nil
}

func (r *reader) transmitter(row table.Row, cell string) (id string, err error) {
	id, known := r.txNames.Find(cell)
	if !known {
		_, err = r.site.Transmitter(id)
		return "", row.Fault(err.Error(), "")
	}
	return id, nil
}

// tidy drops the last digits that a change of unit or a spreadsheet disturbs.
func tidy(value float64) float64 { return math.Round(value*1e9) / 1e9 }

func (r *reader) describe() {
	t := r.table
	var columns []string
	for _, column := range surveyColumns(table.Level, traceColumn) {
		if header := t.HeaderOf(column.Name); header != "" && header != column.Name || t.UnitOf(column.Name) != "" && column.Unit == table.Metres {
			text := fmt.Sprintf("%s from %q", column.Name, header)
			if unit := t.UnitOf(column.Name); unit != "" && unit != "m" && column.Unit == table.Metres {
				text += ", converted from " + unit
			}
			columns = append(columns, text)
		}
	}
	r.Columns, r.Notes = append(columns, r.Columns...), append(t.Notes, r.Notes...)
	for _, at := range t.Others() {
		r.Unused = append(r.Unused, t.Header[at])
	}
	if len(r.site.Floors) > 1 && !t.Has("floor") && r.options.Floor == "" {
		r.Notes = append(r.Notes, fmt.Sprintf("%s names no floor, so its readings are on %q; --floor chooses another", t.File, r.site.Floors[0].Name))
	}
	if outside := r.farOutside(); outside > len(r.Readings)/2 {
		r.Notes = append(r.Notes, fmt.Sprintf("%s: %d of %d readings lie well outside the walls; check its origin, and its unit (--length-unit)", t.File, outside, len(r.Readings)))
	}
}

// farOutside counts the readings more than 5 m outside the box around all the walls.
func (r *reader) farOutside() (count int) {
	const marginM = 5
	low, high := site.Point{X: math.Inf(1), Y: math.Inf(1)}, site.Point{X: math.Inf(-1), Y: math.Inf(-1)}
	for i := range r.site.Floors {
		for _, w := range r.site.Floors[i].Walls {
			low = site.Point{X: min(low.X, w.A.X, w.B.X), Y: min(low.Y, w.A.Y, w.B.Y)}
			high = site.Point{X: max(high.X, w.A.X, w.B.X), Y: max(high.Y, w.A.Y, w.B.Y)}
		}
	}
	for _, at := range r.Readings {
		if low.X < high.X && low.Y < high.Y && max(low.X-at.X, at.X-high.X, low.Y-at.Y, at.Y-high.Y) > marginM {
			count++
		}
	}
	return count
}

// Outcome is what an import did with one table.
type Outcome struct {
	Path string
	*Result
	surveys.Imported
}

// Import adds the readings of tables to a project folder: those of all of them or, on an error, of none.
func Import(dir string, s *site.Site, paths []string, options Options) ([]Outcome, error) {
	outcomes, batches := make([]Outcome, len(paths)), make([]surveys.Batch, len(paths))
	for i, path := range paths {
		result, err := Read(path, s, options)
		if err != nil {
			return nil, err
		}
		outcomes[i] = Outcome{Path: path, Result: result}
		batches[i] = surveys.Batch{Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), Readings: result.Readings}
	}
	store, err := surveys.Open(dir)
	if err != nil {
		return nil, err
	}
	imported, err := store.Import(batches...)
	if err != nil {
		return nil, err
	}
	for i := range outcomes {
		outcomes[i].Imported = imported[i]
	}
	return outcomes, nil
}
