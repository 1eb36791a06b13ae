// Package placetable reads tables that list places in a site: routes, points and antennas.
package placetable

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/extent"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

// maxHeightM is far above any ceiling, and below the height of a hand in millimetres.
const maxHeightM = 500

// Table has a place for each of its rows.
type Table struct {
	*table.Table
	Places []site.Place
}

// Read reads x, y and, if the table has them, z and floor, beside more columns of the caller's. A row that names
// no floor is on usualFloor, which a site of several floors needs.
func Read(path string, s *site.Site, usualFloor string, options table.Options, more ...table.Column) (*Table, error) {
	rows, err := table.Read(path, append([]table.Column{table.X, table.Y, table.Z, table.Floor}, more...), options)
	if err != nil {
		return nil, err
	}
	if err := rows.CheckMetres(); err != nil {
		return nil, err
	}
	t, floors := &Table{rows, make([]site.Place, len(rows.Rows))}, table.NamesOf(s.Floors, func(floor site.Floor) string { return floor.Name })
	for i, row := range t.Rows {
		if t.Places[i], err = positionOf(row); err != nil {
			return nil, err
		}
		floor, _ := floors.Find(cmp.Or(row.Text("floor"), usualFloor))
		if floor == "" && len(s.Floors) > 1 {
			return nil, row.Fault("has no floor, and the site has several", "name it in a column called floor")
		}
		_, err := s.FloorIndex(floor)
		if unknown, ok := errors.AsType[*fault.Error](err); ok {
			return nil, row.Fault(unknown.Cause, unknown.Next)
		}
		t.Places[i].Floor = floor
	}
	t.Notes = append(t.Notes, Strays(s, path, len(t.Places), func(i int) (site.Point, int) { return t.Places[i].Point(), t.Rows[i].Line })...)
	return t, nil
}

func positionOf(row table.Row) (place site.Place, err error) {
	var errs [3]error
	place.X, errs[0] = row.Number("x")
	place.Y, errs[1] = row.Number("y")
	place.Z, errs[2] = row.OptionalNumber("z")
	switch err := cmp.Or(errs[:]...); {
	case err != nil:
		return place, err
	case !geom.Point(place.Point()).OnAPlan():
		return place, row.Fault(fmt.Sprintf("(%g, %g) is not on any plan", place.X, place.Y), "give positions in metres")
	case place.Z != nil && math.Abs(*place.Z) > maxHeightM:
		return place, row.Fault(fmt.Sprintf("a height of %g m is not in any room", *place.Z), "give z in metres above the floor, or put its unit in the header")
	}
	return place, nil
}

// Strays returns a warning if any of a file's count places is far outside the building. That catches a wrong unit or
// origin, which would otherwise give sound-looking numbers for other places.
func Strays(s *site.Site, file string, count int, place func(i int) (at site.Point, line int)) []string {
	building, strays, first := extent.Of(s.Floors...), 0, 0
	for i := range count {
		if at, _ := place(i); building.FarOutside(at) {
			if strays++; strays == 1 {
				first = i
			}
		}
	}
	if strays == 0 {
		return nil
	}
	at, line := place(first)
	return []string{fmt.Sprintf("%s: (%g, %g) lies far outside the building (%d of %d rows do); check the origin, or give --length-unit",
		fault.Where(file, line), at.X, at.Y, strays, count)}
}
