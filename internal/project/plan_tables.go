package project

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/placetable"
	"github.com/wallfit/wallfit/planner"
)

// ReadAntennas reads a design from a table with x, y and eirp_dbm, and perhaps id, floor and z.
func (p *Project) ReadAntennas(path string, options table.Options) (antennas []planner.Antenna, notes []string, err error) {
	const most = 5000
	t, err := placetable.Read(path, p.Site, "", options,
		table.Column{Name: "eirp_dbm", Synonyms: []string{"eirp", "power"}, Unit: table.DBm, Required: true},
		table.Column{Name: "id", Synonyms: []string{"antenna", "name"}},
	)
	if err != nil {
		return nil, nil, err
	}
	if len(t.Rows) == 0 || len(t.Rows) > most {
		return nil, nil, fault.At(path, 0, fmt.Sprintf("has %d antennas", len(t.Rows)), fmt.Sprintf("list from 1 to %d, a row each", most))
	}
	antennas, lines := make([]planner.Antenna, len(t.Rows)), map[string]int{}
	for i, row := range t.Rows {
		a := &antennas[i]
		a.Place = t.Places[i]
		if a.EIRPDBm, err = row.Number("eirp_dbm"); err != nil {
			return nil, nil, err
		}
		if math.Abs(a.EIRPDBm) > 100 {
			return nil, nil, row.Fault(fmt.Sprintf("an EIRP of %g dBm is not possible indoors", a.EIRPDBm), "give it in dBm, or put its unit in the header")
		}
		if a.ID = cmp.Or(row.Text("id"), fmt.Sprintf("D%d", i+1)); lines[a.ID] != 0 {
			return nil, nil, row.Fault(fmt.Sprintf("antenna %q is on line %d too", a.ID, lines[a.ID]), "give each its own id")
		}
		lines[a.ID] = row.Line
	}
	for _, at := range t.Others() {
		if words := t.Words(at); !strings.Contains(strings.ToLower(t.HeaderOf("eirp_dbm")), "eirp") && (slices.Contains(words, "gain") || slices.Contains(words, "loss")) {
			t.Notes = append(t.Notes, fmt.Sprintf("%s: %q is taken as the EIRP, and %q is not applied to it; if it should be, add a column eirp_dbm with the sum",
				path, t.HeaderOf("eirp_dbm"), t.Header[at]))
		}
	}
	return antennas, t.Notes, nil
}

// ReadServedPoints reads the places to report on from a table with x and y, and perhaps point, floor and z.
// A place without a name gets its number.
func (p *Project) ReadServedPoints(path string, options table.Options) (names []string, t *placetable.Table, err error) {
	point := table.Point
	point.Synonyms = append([]string{"id"}, point.Synonyms...)
	if t, err = placetable.Read(path, p.Site, "", options, point); err != nil {
		return nil, nil, err
	}
	if len(t.Rows) == 0 {
		return nil, nil, fault.At(path, 0, "has no points", "list them under the header, a row each")
	}
	for i, row := range t.Rows {
		names = append(names, cmp.Or(row.Text("point"), fmt.Sprint(i+1)))
	}
	return names, t, nil
}
