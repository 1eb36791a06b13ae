// Package placetable reads tables that list places in a site: routes, points and antennas.
package placetable

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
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
	t.noteStrays(s)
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

// noteStrays catches a wrong unit or origin, which would otherwise give sound-looking numbers for other places.
func (t *Table) noteStrays(s *site.Site) {
	var segments []geom.Segment
	for i := range s.Floors {
		for _, wall := range s.Floors[i].Walls {
			segments = append(segments, geom.Segment{A: geom.Point(wall.A), B: geom.Point(wall.B)})
		}
	}
	if len(segments) == 0 {
		return
	}
	box := geom.BoxOf(segments)
	near := box.Pad(max(box.Size().X, box.Size().Y, 20))
	strays, first := 0, 0
	for i, place := range t.Places {
		if !near.Contains(geom.Point(place.Point())) {
			if strays++; strays == 1 {
				first = i
			}
		}
	}
	if strays > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("%s: (%g, %g) lies far outside the building (%d of %d rows do); check the origin, or give --length-unit",
			fault.Where(t.File, t.Rows[first].Line), t.Places[first].X, t.Places[first].Y, strays, len(t.Rows)))
	}
}
