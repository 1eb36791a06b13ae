// Package table is the one reader of tables: CSV, TSV and xlsx, as people save them.
package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/textfile"
)

// The limits of a table.
const (
	MaxBytes         = 256 << 20
	maxUnpackedBytes = 512 << 20
	maxRows          = 2_000_000
	maxColumns       = 16_384
	maxCells         = 40_000_000
	maxTitleRows     = 200 // above the header
)

// Options are the user's say in how a table is read.
type Options struct {
	Columns    map[string]string // a Column's name to the header that holds it
	Sheet      string            // of a workbook, by name or from 1
	Encoding   string            // the code page of text that is not Unicode
	Decimal    string            // "point" or "comma"
	LengthUnit string            // of lengths that name none; metres if empty

	// OverruleHeader makes LengthUnit hold even where a header names another.
	OverruleHeader bool
}

// Table is the rows under a header.
type Table struct {
	File       string
	Header     []string
	HeaderLine int
	Rows       []Row
	Notes      []string // what the user should know about how it was read

	// OpenEnded is set if the last row of a text file has no line end.
	OpenEnded bool

	options   Options
	separator byte // 0 in a workbook
	headings  []heading
	bound     map[string]binding
	lastBound int
	decimals  decimalMarks
}

// Row is one line of a table.
type Row struct {
	Line  int
	Cells []string
	table *Table
}

// Read reads the table that has the required columns.
func Read(path string, columns []Column, options Options) (*Table, error) {
	data, err := textfile.Bytes(path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, columns, options)
}

// Parse is Read for the content of a file.
func Parse(file string, data []byte, columns []Column, options Options) (*Table, error) {
	t := &Table{File: file, options: options, bound: map[string]binding{}}
	wanted, err := newSearch(columns, options.Columns)
	if err != nil {
		return nil, fault.At(file, 0, err.Error(), "correct --column")
	}
	var rows []Row
	if isArchive(data) {
		rows, err = t.readWorkbook(data, wanted)
	} else {
		rows, err = t.readText(data, wanted)
	}
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, fault.At(file, 0, "is empty", "check that it is the right file, and that it was saved")
	}
	at, _ := wanted.header(rows)
	t.Header, t.HeaderLine = rows[at].Cells, rows[at].Line
	for i, cell := range t.Header {
		t.Header[i] = strings.TrimFunc(cell, isPadding)
		t.headings = append(t.headings, parseHeading(t.Header[i]))
	}
	t.keepData(t.takeUnitRow(rows[at+1:]))
	return t, t.bindAll(wanted)
}

// takeUnitRow reads a second header line that holds nothing but units.
func (t *Table) takeUnitRow(rows []Row) []Row {
	if len(rows) == 0 || len(rows[0].Cells) > len(t.Header) {
		return rows
	}
	names := make([]string, len(rows[0].Cells))
	for i, cell := range rows[0].Cells {
		names[i] = unitName(strings.Trim(cell, "()[]- "))
		if _, known := units[names[i]]; !known && names[i] != "" {
			return rows
		}
	}
	for i, name := range names {
		if name != "" {
			t.headings[i].unit = name
		}
	}
	return rows[1:]
}

var summaryWords = []string{"total", "totals", "grand total", "sum", "mean", "average", "median", "rmse", "std dev", "stdev"}

// keepData drops comments, repeats of the header and the sums under a table.
func (t *Table) keepData(rows []Row) {
	t.Rows = rows[:0]
	for i, row := range rows {
		first := strings.TrimFunc(row.Cells[slices.IndexFunc(row.Cells, isFilled)], isPadding)
		isSummary := func(word string) bool { return strings.EqualFold(strings.TrimSuffix(first, ":"), word) }
		switch {
		case strings.HasPrefix(first, "#") && !slices.ContainsFunc(row.Cells, isNumber):
		case slices.EqualFunc(row.Cells, t.Header, func(a, b string) bool { return strings.TrimFunc(a, isPadding) == b }):
		case i >= len(rows)-len(summaryWords) && slices.ContainsFunc(summaryWords, isSummary):
			t.Notes = append(t.Notes, fmt.Sprintf("%s: %q sums up the table, and is left out", fault.Where(t.File, row.Line), first))
		default:
			row.table = t
			t.Rows = append(t.Rows, row)
			continue
		}
		t.OpenEnded = t.OpenEnded && i < len(rows)-1
	}
}

// Has reports whether the table has the column.
func (t *Table) Has(column string) bool {
	_, ok := t.bound[column]
	return ok
}

// HeaderOf returns the header under which a column was found, or "".
func (t *Table) HeaderOf(column string) string {
	if b, ok := t.bound[column]; ok {
		return t.Header[b.at]
	}
	return ""
}

// Others lists the places in Header of the named columns that nothing has claimed.
func (t *Table) Others() []int {
	var others []int
	for i, h := range t.headings {
		if !h.claimed && t.Header[i] != "" {
			others = append(others, i)
		}
	}
	return others
}

// Bind makes the column at a place in Header readable, and returns the name to read it by.
func (t *Table) Bind(at int, unit Unit) (string, error) {
	name := t.Header[at]
	if t.Has(name) {
		name = fmt.Sprintf("%s (column %d)", name, at+1)
	}
	return name, t.bind(name, at, unit)
}

// Fault returns an error that names the table's file and header line.
func (t *Table) Fault(cause, next string) error { return fault.At(t.File, t.HeaderLine, cause, next) }

// Fault returns an error that names the row's file and line.
func (r Row) Fault(cause, next string) error { return fault.At(r.table.File, r.Line, cause, next) }

// budget counts rows and cells against the limits.
type budget struct{ rows, cells int }

func (b *budget) spend(file string, line, cells int) error {
	b.rows, b.cells = b.rows+1, b.cells+cells
	if b.rows > maxRows || cells > maxColumns || b.cells > maxCells {
		return fault.At(file, line, fmt.Sprintf("the table is beyond the limit of %d rows, %d columns or %d cells", maxRows, maxColumns, maxCells),
			"check that it is the right file, or split it")
	}
	return nil
}
