// Package surveyfile is the layout of a survey file: its columns, and how a row becomes a record and back.
package surveyfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/wallfit/wallfit/internal/table"
)

// Header is that of the files that wallfit writes. The id comes first and the end mark last, so a row that was cut
// short has the one without the other, even after a spreadsheet has padded it.
var Header = []string{"id", "point", "tx", "x", "y", "z", "floor", "level_dbm", "below_floor", "antenna_gain_dbi", "cable_loss_db",
	"time", "samples", "spread_db", "instrument", "settings", "simulated", "replaces", "row_end"}

const endMark = "ok"

// Columns are those that a survey may have.
var Columns = []table.Column{
	table.Tx, table.X, table.Y, table.Level, table.Point, table.Z, table.Floor, table.BelowFloor, table.Frequency,
	{Name: "antenna_gain_dbi", Unit: table.DB, Synonyms: []string{"rx antenna gain", "rx gain"}},
	{Name: "cable_loss_db", Unit: table.DB},
	{Name: "time", Label: true, Synonyms: []string{"timestamp", "date time", "ts", "time utc", "utc"}},
	{Name: "date", Label: true},
	{Name: "samples", Unit: table.Plain, Label: true},
	{Name: "spread_db", Unit: table.DB, Label: true},
	{Name: "instrument", Label: true}, {Name: "settings", Label: true}, {Name: "simulated", Label: true},
	{Name: "id", Label: true}, {Name: "replaces", Label: true}, {Name: "row_end", Label: true},
}

// Record is one row of a survey.
type Record struct {
	ID, Point, Tx, Floor string
	X, Y                 float64
	Z                    *float64
	LevelDBm             float64
	BelowFloor           bool
	FrequencyMHz         float64 // 0 if not known; see Tuned

	AntennaGainDBi, CableLossDB float64
	UplinkDBm, VoiceQuality     *float64 // of an acceptance test

	Time                 time.Time
	Samples              int
	SpreadDB             float64
	Instrument, Settings string
	Simulated            bool

	Replaces   string // the id of a reading that no longer stands
	Withdrawal bool   // the row does nothing else, and has no level
	Line       int
}

// Cells returns the record as a row under Header.
func (r Record) Cells() []string {
	unlessZero := func(value float64) string {
		if value == 0 {
			return ""
		}
		return table.FormatNumber(value)
	}
	z, level, when := "", "", ""
	if r.Z != nil {
		z = table.FormatNumber(*r.Z)
	}
	if !r.Withdrawal {
		level = table.FormatNumber(r.LevelDBm)
	}
	if !r.Time.IsZero() {
		when = r.Time.Format(time.RFC3339Nano)
	}
	return []string{shield(r.ID), r.Point, r.Tx, table.FormatNumber(r.X), table.FormatNumber(r.Y), z, r.Floor, level, strconv.FormatBool(r.BelowFloor),
		unlessZero(r.AntennaGainDBi), unlessZero(r.CableLossDB), when, unlessZero(float64(r.Samples)), unlessZero(r.SpreadDB),
		r.Instrument, r.Settings, strconv.FormatBool(r.Simulated), shield(r.Replaces), endMark}
}

// shield puts an underscore before an id that a spreadsheet might rewrite as a number or a date.
func shield(id string) string {
	if id != "" && (id[0] > unicode.MaxASCII || !unicode.IsLetter(rune(id[0]))) {
		return "_" + id
	}
	return id
}

// The bounds of what can be measured indoors.
const (
	lowestDBm   = -200
	highestDBm  = 40
	farthestM   = 1e8
	highestM    = 1000
	mostChainDB = 100
)

// Impossible says why the record cannot be a reading, or returns "".
func (r Record) Impossible() string {
	within := func(value, bound float64) bool { return math.Abs(value) <= bound }
	switch {
	case table.OneLine(r.Tx) == "":
		return "tx is empty"
	case !(r.LevelDBm >= lowestDBm && r.LevelDBm <= highestDBm):
		return fmt.Sprintf("a level of %g dBm is impossible", r.LevelDBm)
	case !within(r.X, farthestM) || !within(r.Y, farthestM):
		return fmt.Sprintf("the position (%g, %g) is impossible", r.X, r.Y)
	case r.Z != nil && !within(*r.Z, highestM):
		return fmt.Sprintf("a height of %g m is impossible", *r.Z)
	case !within(r.AntennaGainDBi, mostChainDB) || !within(r.CableLossDB, mostChainDB) || !within(r.SpreadDB, math.MaxFloat64):
		return "the antenna gain, cable loss or spread is impossible"
	}
	return ImpossibleScores(r.UplinkDBm, r.VoiceQuality)
}

// Averaged reports whether the level is a mean of samples that differed, and so is no mark for "no value".
func (r Record) Averaged() bool { return r.SpreadDB > 0 }

// Own reports whether wallfit wrote the table. Only then do its ids mean anything.
func Own(t *table.Table) bool { return t.Has("row_end") && t.Has("id") }

// Torn says how a row of a file that wallfit wrote is cut short, or returns "".
func Torn(t *table.Table, row table.Row) string {
	switch {
	case !Own(t) || strings.EqualFold(row.Text("row_end"), endMark):
	case row.Text("id") != "":
		return "the row was cut short while it was being written (if you typed it, empty its id)"
	case t.OpenEnded && row.Line == t.Rows[len(t.Rows)-1].Line && len(row.Cells) < len(t.Header):
		return "the last row may be cut short (if it is whole, end it with a line break)"
	}
	return ""
}

// Parse reads a row whose level is in the column named. A row that is incomplete gets a reason to leave it out; one
// that cannot be understood gets an error. The caller checks Impossible, once the record has its transmitter.
// noiseFloorDBm may be nil.
func Parse(t *table.Table, row table.Row, levelColumn string, noiseFloorDBm *float64) (r Record, leftOut string, err error) {
	if torn := Torn(t, row); torn != "" {
		return r, torn, nil
	}
	if r, err = ParseContext(t, row); err != nil {
		return r, "", err
	}
	if r.Withdrawal = r.Replaces != "" && row.Text(levelColumn) == ""; r.Withdrawal {
		return r, "", nil
	}
	m, err := row.Measurement(levelColumn, noiseFloorDBm)
	if err != nil || m.LeftOut != "" {
		return r, m.LeftOut, err
	}
	r.LevelDBm, r.BelowFloor = m.LevelDBm, m.BelowFloor
	return r, Unplaced(row), nil
}

// Unplaced says which coordinate a row lacks, or returns "".
func Unplaced(row table.Row) string {
	for _, axis := range []string{"x", "y"} {
		if row.Blank(axis) {
			return "it has no " + axis
		}
	}
	return ""
}

// ParseContext reads all of a row but its level.
func ParseContext(t *table.Table, row table.Row) (r Record, err error) {
	r = Record{Point: row.Text("point"), Tx: row.Text("tx"), Floor: row.Text("floor"), Time: timeOf(row),
		Instrument: row.Text("instrument"), Settings: row.Text("settings"), FrequencyMHz: row.FrequencyMHz(), Line: row.Line}.Tuned()
	if Own(t) {
		r.ID, r.Replaces = strings.TrimPrefix(row.Text("id"), "_"), strings.TrimPrefix(row.Text("replaces"), "_")
	}
	// These three describe a reading and may mean something else in a foreign table, so they never stop it.
	r.Simulated, _ = row.Flag("simulated")
	r.SpreadDB, _ = numberOrZero(row, "spread_db")
	samples, _ := numberOrZero(row, "samples")
	r.Samples = int(min(max(samples, 0), math.MaxInt32))

	for _, field := range []struct {
		column string
		value  *float64
	}{{"x", &r.X}, {"y", &r.Y}, {"antenna_gain_dbi", &r.AntennaGainDBi}, {"cable_loss_db", &r.CableLossDB}} {
		if *field.value, err = numberOrZero(row, field.column); err != nil {
			return r, err
		}
	}
	if r.Z, err = row.OptionalNumber("z"); err != nil {
		return r, err
	}
	if r.UplinkDBm, r.VoiceQuality, err = ParseScores(row); err != nil {
		return r, err
	}
	r.BelowFloor, err = row.Flag("below_floor")
	return r, err
}

// timeOf reads a time whose date may be in a column of its own.
func timeOf(row table.Row) time.Time {
	if when := row.Time("time"); !when.IsZero() || row.Blank("date") || row.Blank("time") && !strings.Contains(row.Text("date"), ":") {
		return when
	}
	// A workbook holds days, and a share of a day.
	days, isDays := table.ParseNumber(row.Text("date"))
	if share, isShare := table.ParseNumber(row.Text("time")); isDays && isShare && share < 1 {
		return table.ParseTime(table.FormatNumber(days + share))
	}
	return table.ParseTime(strings.TrimSpace(row.Text("date") + " " + row.Text("time")))
}

func numberOrZero(row table.Row, column string) (float64, error) {
	if row.Blank(column) {
		return 0, nil
	}
	return row.Number(column)
}
