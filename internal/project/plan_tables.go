package project

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/placetable"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

var inRadians = regexp.MustCompile(`(?i)(^|[^\pL])rad`)

// ReadAntennas reads a design from a table with x, y and eirp_dbm, and perhaps id, floor, z, type, azimuth_deg,
// tilt_deg and locked.
func (p *Project) ReadAntennas(path string, options table.Options) (antennas []planner.Antenna, notes []string, err error) {
	const most = 5000
	t, err := placetable.Read(path, p.Site, "", options,
		table.Column{Name: "eirp_dbm", Synonyms: []string{"eirp", "power"}, Unit: table.DBm, Required: true},
		table.Column{Name: "id", Synonyms: []string{"antenna", "name"}},
		table.Column{Name: "type", Synonyms: []string{"antenna_type"}},
		table.Column{Name: "azimuth_deg", Synonyms: []string{"azimuth", "az", "bearing"}},
		table.Column{Name: "tilt_deg", Synonyms: []string{"tilt", "downtilt"}},
		table.Column{Name: "locked"},
	)
	if err != nil {
		return nil, nil, err
	}
	if len(t.Rows) == 0 || len(t.Rows) > most {
		return nil, nil, fault.At(path, 0, fmt.Sprintf("has %d antennas", len(t.Rows)), fmt.Sprintf("list from 1 to %d, a row each", most))
	}
	antennas, taken := make([]planner.Antenna, len(t.Rows)), map[string]string{}
	for _, column := range []string{"azimuth_deg", "tilt_deg"} {
		if header := t.HeaderOf(column); t.Has(column) && inRadians.MatchString(header) {
			return nil, nil, t.Fault(fmt.Sprintf("column %q is not in degrees", header), "convert it")
		}
	}
	aims := aimReader{site: p.Site}
	for i, row := range t.Rows {
		a := &antennas[i]
		a.ID, a.Place = cmp.Or(row.Text("id"), fmt.Sprintf("D%d", i+1)), t.Places[i]
		if a.EIRPDBm, err = row.Number("eirp_dbm"); err != nil {
			return nil, nil, err
		}
		if a.Aim, err = aims.read(row, a.ID); err != nil {
			return nil, nil, err
		}
		if a.Locked, err = row.Flag("locked"); err != nil {
			return nil, nil, err
		}
		if cause, next := p.antennaFault(*a, taken); cause != "" {
			return nil, nil, row.Fault(cause, next)
		}
		taken[a.ID] = fmt.Sprintf("on line %d", row.Line)
	}
	return antennas, slices.Concat(t.Notes, aims.notes(t.Table), unusedColumnNotes(t.Table)), nil
}

// aimReader reads types and directions, and remembers what it could not use.
type aimReader struct {
	site    *site.Site
	unused  []string // columns
	unaimed []string // directional antennas with no azimuth
}

func (r *aimReader) read(row table.Row, id string) (aim site.Aim, err error) {
	if !row.Blank("type") && len(r.site.AntennaTypes) > 0 {
		aim.Type, _ = table.NewNames(slices.Collect(maps.Keys(r.site.AntennaTypes))).Find(row.Text("type"))
	}
	if aim.Type == "" {
		for _, column := range []string{"type", "azimuth_deg", "tilt_deg"} {
			if !row.Blank(column) && row.Text(column) != "0" && !slices.Contains(r.unused, column) {
				r.unused = append(r.unused, column)
			}
		}
		return aim, nil
	}
	if antenna, listed := r.site.AntennaTypes[aim.Type]; listed && antenna.Directional() && row.Blank("azimuth_deg") {
		r.unaimed = append(r.unaimed, id)
	}
	if aim.AzimuthDeg, err = degreesIn(row, "azimuth_deg"); err != nil {
		return aim, err
	}
	aim.TiltDeg, err = degreesIn(row, "tilt_deg")
	return aim, err
}

// degreesIn reads an angle, which may carry its sign for degrees. A blank is 0.
func degreesIn(row table.Row, column string) (float64, error) {
	if row.Blank(column) {
		return 0, nil
	}
	degrees, ok := table.ParseNumber(strings.TrimSuffix(strings.TrimRight(row.Text(column), "°º "), "deg"))
	if !ok {
		return 0, row.Fault(fmt.Sprintf("%s is %.60q, which is not a number of degrees", column, row.Text(column)), "give the azimuth clockwise from +y, and the tilt downward")
	}
	return degrees, nil
}

func (r *aimReader) notes(t *table.Table) (notes []string) {
	const named = 3
	var headers []string
	for _, column := range r.unused {
		headers = append(headers, strconv.Quote(t.HeaderOf(column)))
	}
	if len(headers) > 0 {
		notes = append(notes, fmt.Sprintf("%s: %s %s not used for an antenna without a type from site.yaml, which sends alike in all directions; list its type under antenna_types: and name it in a column called type",
			t.File, words.List(headers), words.Agree(len(headers), "is", "are")))
	}
	if len(r.unaimed) > 0 {
		notes = append(notes, fmt.Sprintf("%s: %s %s directional and %s no azimuth_deg, so 0 is taken, toward +y",
			t.File, words.First(named, r.unaimed), words.Agree(len(r.unaimed), "is", "are"), words.Agree(len(r.unaimed), "has", "have")))
	}
	return notes
}

// unusedColumnNotes names the columns that look as if they change an antenna's levels, and do not.
func unusedColumnNotes(t *table.Table) (notes []string) {
	var shaping []string
	for _, at := range t.Others() {
		says := func(wanted ...string) bool {
			return slices.ContainsFunc(t.Words(at), func(word string) bool { return slices.Contains(wanted, word) })
		}
		switch {
		case says("azimuth", "az", "bearing", "direction", "heading", "orientation", "tilt", "downtilt", "beamwidth", "beam", "hpbw", "pattern", "type", "model", "frequency", "freq", "band"):
			shaping = append(shaping, strconv.Quote(t.Header[at]))
		case says("gain", "loss") && !strings.Contains(strings.ToLower(t.HeaderOf("eirp_dbm")), "eirp"):
			notes = append(notes, fmt.Sprintf("%s: %q is taken as the EIRP, and %q is not applied to it; if it should be, add a column eirp_dbm with the sum",
				t.File, t.HeaderOf("eirp_dbm"), t.Header[at]))
		}
	}
	if len(shaping) > 0 {
		notes = append(notes, fmt.Sprintf("%s: %s %s not used: an antenna's pattern comes from its type in site.yaml, and it serves the site's bands",
			t.File, words.List(shaping), words.Agree(len(shaping), "is", "are")))
	}
	return notes
}

// CheckAntennas refuses a design that did not come from a table for the faults that ReadAntennas refuses.
// Antennas need no id.
func (p *Project) CheckAntennas(antennas []planner.Antenna, most int) error {
	if len(antennas) == 0 || len(antennas) > most {
		return fault.At("", 0, "the design has "+words.Count(len(antennas), "antenna"), fmt.Sprintf("give from 1 to %d antennas", most))
	}
	taken := map[string]string{}
	for i, a := range antennas {
		if cause, next := p.antennaFault(a, taken); cause != "" {
			return fault.At("", 0, fmt.Sprintf("number %d of the design: %s", i+1, cause), next)
		}
		taken[a.ID] = fmt.Sprintf("number %d", i+1)
	}
	return nil
}

// antennaFault says what is wrong with one antenna of a design, if anything. taken says where each id so far stands.
func (p *Project) antennaFault(a planner.Antenna, taken map[string]string) (cause, next string) {
	const greatestEIRPDBm = 100 // ten megawatts: anything beyond is in another unit
	_, err := p.Site.FloorIndex(a.Floor)
	unknown, notOfSite := errors.AsType[*fault.Error](cmp.Or(err, p.Site.CheckAim(a.Aim)))
	switch {
	case notOfSite:
		return unknown.Cause, unknown.Next
	case !geom.Point(a.Point()).OnAPlan():
		return fmt.Sprintf("(%g, %g) is not on any plan", a.X, a.Y), "give positions in metres"
	case !(math.Abs(a.EIRPDBm) <= greatestEIRPDBm):
		return fmt.Sprintf("an EIRP of %g dBm is not possible indoors", a.EIRPDBm), "give it in dBm, or put its unit in the header"
	case a.ID != "" && taken[a.ID] != "":
		return fmt.Sprintf("antenna %q is %s too", a.ID, taken[a.ID]), "give each its own id"
	}
	return "", ""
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
