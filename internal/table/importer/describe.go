package importer

import (
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/placetable"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// noteTimes says where a time was given and not understood, as the warning of drift needs times.
func (r *reader) noteTimes() {
	timeless := func(reading surveys.Reading) bool {
		row := r.origins[reading.Line].row
		return reading.Time.IsZero() && row.Line != 0 && !row.Blank("time")
	}
	first := slices.IndexFunc(r.Readings, timeless)
	if first < 0 {
		return
	}
	count := 0
	for _, reading := range r.Readings[first:] {
		if timeless(reading) {
			count++
		}
	}
	row := r.origins[r.Readings[first].Line].row
	r.Notes = append(r.Notes, fmt.Sprintf("%s: %.40q is not certainly one date and time, which leaves %s without a time; write it as 2026-03-04 10:00:00",
		fault.Where(r.table.File, row.Line), row.Text("time"), words.Count(count, "reading")))
}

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
	r.noteTimes()
	if len(r.site.Floors) > 1 && !t.Has("floor") && r.options.Floor == "" {
		r.Notes = append(r.Notes, fmt.Sprintf("%s names no floor, so its readings are on %q; --floor chooses another", t.File, r.site.Floors[0].Name))
	}
	r.Notes = append(r.Notes, placetable.Strays(r.site, t.File, len(r.Readings), func(i int) (site.Point, int) {
		return r.Readings[i].Place.Point(), r.Readings[i].Line
	})...)
}
