package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// These words mean a storey as often as they mean a signal's level.
var storeyWords = setOf("level|lvl|niveau|nivel")

const lowestStorey, highestStorey = -9, 200

// MayBeStorey reports whether the header at a place is a word such as "Level", with no unit.
func (t *Table) MayBeStorey(at int) bool {
	return storeyWords[t.headings[at].whole] && t.headings[at].unit == ""
}

// checkNotStoreys refuses a column of storeys that was taken for the levels, while the levels are in another.
func (t *Table) checkNotStoreys(w wantedColumn) error {
	b, bound := t.bound[w.Name]
	if !bound || w.Unit != DBm || w.mapped != "" || !t.MayBeStorey(b.at) {
		return nil
	}
	var storeys []string
	for _, row := range t.Rows {
		if row.Blank(w.Name) {
			continue
		}
		value, mark, err := row.Level(w.Name)
		if mark == Below || err == nil && (value != math.Trunc(value) || value < lowestStorey || value > highestStorey) {
			return nil
		}
		if cell := fmt.Sprintf("%.20s", row.Text(w.Name)); len(storeys) < 3 && !slices.Contains(storeys, cell) {
			storeys = append(storeys, cell)
		}
	}
	rival := slices.IndexFunc(t.headings, func(h heading) bool { return !h.claimed && units[h.unit].kind == DBm })
	for _, at := range t.Others() {
		if rival < 0 && slices.ContainsFunc(t.Rows, func(row Row) bool { value, _ := ParseNumber(row.cell(at)); return value < lowestStorey }) {
			rival = at
		}
	}
	if len(storeys) == 0 || rival < 0 {
		return nil
	}
	return t.Fault(fmt.Sprintf("column %q holds %s, which look like storeys and not dBm", t.Header[b.at], strings.Join(storeys, ", ")),
		fmt.Sprintf("say where the levels are, as in --column %q, and the storeys with --column %q", w.Name+"="+t.Header[rival], "floor="+t.Header[b.at]))
}

var degreeWords = setOf("lat|latitude|lon|lng|long|longitude|breitengrad|längengrad|latitud|longitud")

// A walk spans far less than this many degrees, and far more than this many metres. Under a header that says
// "latitude" less evidence is needed.
const widestDegrees, widestNamedDegrees = 0.02, 1

// CheckMetres refuses columns x and y that hold degrees of longitude and latitude.
func (t *Table) CheckMetres() error {
	named := slices.ContainsFunc([]string{X.Name, Y.Name}, func(axis string) bool {
		return t.Has(axis) && slices.ContainsFunc(t.Words(t.bound[axis].at), func(word string) bool { return degreeWords[word] })
	})
	if !named && t.UnitOf(X.Name) != "" {
		return nil
	}
	span, places := 0.0, 0
	var firstX, firstY float64
	for _, row := range t.Rows {
		x, xErr := row.Number(X.Name)
		y, yErr := row.Number(Y.Name)
		if xErr != nil || yErr != nil || x == 0 && y == 0 { // a receiver with no fix writes zeros
			continue
		}
		if places++; places == 1 {
			firstX, firstY = x, y
		}
		if span = max(span, math.Abs(x-firstX), math.Abs(y-firstY)); span >= widestNamedDegrees || max(math.Abs(x), math.Abs(y)) > 180 {
			return nil
		}
	}
	next := "wallfit needs metres on the floor plan, so convert them"
	switch {
	case named && places > 0:
	case span > 0 && span < widestDegrees:
		next += "; if they are metres, give --length-unit m"
	default:
		return nil
	}
	return t.Fault(fmt.Sprintf("%q and %q look like degrees of longitude and latitude, as in (%.10g, %.10g)", t.HeaderOf(X.Name), t.HeaderOf(Y.Name), firstX, firstY), next)
}
