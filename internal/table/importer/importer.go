// Package importer turns the tables and analyser traces that users already have into readings.
package importer

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"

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

	// Sources say whose rows are, each as ID=HEADER:VALUE with any further ,HEADER:VALUE. With Tx, ID= may be left out.
	Sources []string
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
	levelsDBm       []float64 // of the cells that hold one, kept or not

	rules       []*sourceRule
	origins     map[int]origin // by line
	unmapped    tallies
	frequencyAt int // the place of the column of frequencies, or -1
}

// Read returns the readings in a table of one row per reading, a table of one column per transmitter, or a list of
// positions and trace files. It writes nothing. There are no readings only if all were marks for "no value".
func Read(path string, s *site.Site, options Options) (*Result, error) {
	r := &reader{site: s, options: options, replaced: map[string]bool{}, origins: map[int]origin{}, frequencyAt: -1,
		txNames: table.NamesOf(s.Transmitters, func(tx site.Transmitter) string { return tx.ID }),
		floors:  table.NamesOf(s.Floors, func(floor site.Floor) string { return floor.Name })}
	if err := r.read(path); err != nil {
		return nil, err
	}
	if len(options.Sources) > 0 && len(r.rules) == 0 {
		return nil, r.table.Fault("does not have a row for each reading, which --source needs", "leave --source out")
	}
	r.Readings = slices.DeleteFunc(r.Readings, func(reading surveys.Reading) bool { return r.replaced[reading.ID] })
	if err := r.table.CheckSigns(r.levelsDBm); err != nil {
		return nil, err
	}
	if len(r.Readings) == 0 {
		cause := "has no readings"
		if len(r.Left) > 0 {
			cause += fmt.Sprintf(" (%s)", r.Left[0])
		}
		return nil, fault.At(path, 0, cause, "check that it is the right table")
	}
	r.leaveMarks()
	if r.frequencyAt >= 0 {
		r.keepOwnFrequencies()
	}
	if err := r.checkUnmerged(); err != nil {
		return nil, err
	}
	r.describe()
	return &r.Result, nil
}

// leaveMarks leaves out the readings whose level stands for "no value".
func (r *reader) leaveMarks() {
	var marks table.NoValues
	for _, reading := range r.Readings {
		marks.Observe(reading.LevelDBm)
	}
	r.Readings = slices.DeleteFunc(r.Readings, func(reading surveys.Reading) bool {
		cause := marks.Cause(reading.LevelDBm)
		if cause == "" || (surveyfile.Record{SpreadDB: reading.SpreadDB}).Averaged() {
			return false
		}
		r.leave(table.Row{Line: reading.Line}, reading.Tx, cause)
		return true
	})
}

// use makes t the table that is read.
func (r *reader) use(t *table.Table) error {
	r.table, r.frequencyAt = t, t.PlaceOf(t.HeaderOf(table.Frequency.Name))
	return t.CheckMetres()
}

// read tries the layouts in turn. A table that is none of them gets the error of the commonest.
func (r *reader) read(path string) error {
	options, txHeaders := r.splitMapping()
	long, longErr := table.Read(path, surveyColumns(table.Level), options)
	if header := r.storeyHeader(long); header != "" && options.Columns[table.Floor.Name] == "" {
		options.Columns[table.Floor.Name] = header
		long, longErr = table.Read(path, surveyColumns(table.Level), options)
	}
	if longErr == nil && len(txHeaders) == 0 && (long.Has("tx") || r.options.Tx != "" || len(r.options.Sources) > 0 || len(options.Columns) > 0 && !r.looksWide(long)) {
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

// storeyHeader returns a header such as "Level" under which every cell names a floor of the site, or "".
func (r *reader) storeyHeader(t *table.Table) string {
	if t == nil || len(t.Rows) == 0 || t.Has(table.Floor.Name) {
		return ""
	}
	for at, header := range t.Header {
		namesNoFloor := func(row table.Row) bool { _, known := r.floors.Find(row.Cell(at)); return !known }
		if t.MayBeStorey(at) && !slices.ContainsFunc(t.Rows, namesNoFloor) {
			return header
		}
	}
	return ""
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
	if err := r.use(t); err != nil {
		return err
	}
	if err := r.parseRules(); err != nil {
		return err
	}
	r.Readings = make([]surveys.Reading, 0, len(t.Rows))
	if !t.Has("tx") && len(r.rules) == 0 {
		if err := r.takeUsualTx(); err != nil {
			return err
		}
	}
	for _, row := range t.Rows {
		tx, wanted, err := r.assign(row)
		if wanted {
			err = r.takeCell(row, table.Level.Name, tx)
		}
		if err != nil {
			return err
		}
	}
	return r.describeRules()
}

// takeUsualTx finds the transmitter of a table that names none.
func (r *reader) takeUsualTx() error {
	if r.options.Tx == "" && len(r.site.Transmitters) != 1 {
		next := "add one, map it with --column tx=HEADER, or give --tx ID"
		if places := r.sourceColumns(); len(places) > 0 {
			next += fmt.Sprintf(", or --source %q for each transmitter", "ID="+r.table.Header[places[len(places)-1]]+":VALUE")
		}
		return r.table.Fault(`has no column "tx" to say which transmitter each level is from`, next)
	}
	if r.options.Tx == "" {
		r.options.Tx = r.site.Transmitters[0].ID
	}
	r.Columns = append(r.Columns, "tx is "+r.options.Tx)
	return nil
}

// takeCell takes the reading in one cell. tx, unless empty, is its transmitter whatever the row says.
func (r *reader) takeCell(row table.Row, column, tx string) error {
	record, leftOut, err := surveyfile.Parse(r.table, row, column, r.options.NoiseFloorDBm)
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
	r.levelsDBm = append(r.levelsDBm, record.LevelDBm)
	if !surveyfile.Own(r.table) {
		record.Time = record.Time.UTC()
	}
	if cause := record.Impossible(); cause != "" {
		r.leave(row, record.Tx, cause)
		return nil
	}
	tx, err := r.transmitter(row, record.Tx)
	if err != nil {
		return err
	}
	if record.Floor == "" && len(r.site.Floors) > 1 && r.table.Has(table.Floor.Name) && !surveyfile.Own(r.table) {
		return row.Fault("has no floor, and the site has several", "fill in every row, unmerging any merged cells, or give --floor for those that are blank")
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
